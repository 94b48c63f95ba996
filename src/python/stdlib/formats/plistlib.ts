// Models `plistlib`. Of a property list that the script writes, only the first bytes are known.
import { dictOf, getAttribute, harmlessNative, invoke, type Call, type Native } from "../../eval/api.js";
import { concat, hole, Str, str } from "../../values/str.js";
import { Float, list, type Value } from "../../values/values.js";

function convert(call: Call, value: unknown): Value {
  call.m.countSteps(1);
  if (typeof value === "string") return str(value);
  if (typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isInteger(value) ? value : new Float(value);
  if (Array.isArray(value)) return list(value.map((item) => convert(call, item)));
  if (!(value instanceof Map)) return call.unknown();
  return dictOf(
    call,
    Array.from(value, ([key, item]): [string, Value] => [key, convert(call, item)]),
  );
}

function parse(call: Call, source: Value): Value {
  const bytes = Buffer.from(call.asText(source), "latin1");
  call.m.countSteps(bytes.length >> 2);
  return convert(call, call.m.system.parsePlist(bytes));
}

function dumps(call: Call): Str {
  const magic = call.optional(-1, "fmt") === undefined ? "<?xml" : "bplist";
  return new Str(concat([str(magic), hole(call.cause())]).pieces, true);
}

export function plistlibModule(): Native {
  return harmlessNative("plistlib", {
    FMT_XML: null,
    loads: (call) => parse(call, call.value(0)),
    load: (call) => parse(call, invoke(call.with([]), getAttribute(call, call.value(0, "fp"), "read"))),
    dumps,
    dump: (call) => invoke(call.with([dumps(call)]), getAttribute(call, call.value(1, "fp"), "write")),
  });
}
