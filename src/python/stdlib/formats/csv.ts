// Models `csv`, for reading rows that have no quotes.
import { dictOf, Native, type Call } from "../../eval/api.js";
import type { Str } from "../../values/str.js";
import { list, Seq, type Value } from "../../values/values.js";

function rowsOf(call: Call): Str[][] {
  const isPlain = call.args.length === 1 && [...call.keywords.keys()].every((name) => name === "delimiter");
  if (!isPlain) throw call.unmodelled();
  const delimiter = call.optional(-1, "delimiter") === undefined ? "," : call.text(-1, "delimiter");
  return call.certain(call.items(0)).map((line) => {
    const text = call.asText(line).replace(/\r?\n$/, "");
    if (text.includes('"')) throw call.unmodelled();
    let start = 0;
    return (text === "" ? [] : text.split(delimiter)).map((field) => {
      const cell = call.asStr(line).slice(start, start + field.length);
      start += field.length + 1;
      return cell;
    });
  });
}

function dictReader(call: Call): Value {
  const [header = [], ...rest] = rowsOf(call);
  const rows = rest.filter((row) => row.length > 0);
  if (rows.some((row) => row.length > header.length)) throw call.unmodelled();
  const named = (row: Str[]) => header.map(({ text }, index): [string, Value] => [text, row[index] ?? null]);
  return new Seq(
    "iterator",
    rows.map((row) => dictOf(call, named(row))),
  );
}

export function csvModule(): Native {
  return new Native("csv", {
    reader: (call) =>
      new Seq(
        "iterator",
        rowsOf(call).map((row) => list(row)),
      ),
    DictReader: dictReader,
  });
}
