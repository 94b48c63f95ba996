// `open`, and the file that it gives.
import type { Span } from "../../model/source.js";
import type { Call } from "../call.js";
import { guardOf, originOf, unfold } from "../items.js";
import { hole, Str } from "../str.js";
import { list, Names, Native, UnknownValue, valueOf, type Item, type Value } from "../values.js";
import { pathArgument } from "./os-path.js";
import { must } from "./os.js";
import { lines } from "./strings.js";
import { inert } from "./sys.js";

export function open(call: Call): Value {
  const path = pathArgument(call, 0, "file");
  if (path.text === "/dev/null") return inert("file");
  return openPath(call, path, 1, 3);
}

/** The indices say where the call has its mode and encoding. */
export function openPath(call: Call, path: Str, modeIndex: number, encodingIndex: number): Native {
  const given = call.optional(modeIndex, "mode");
  if (given instanceof UnknownValue) call.m.system.touch(call, [path], given.cause);
  const mode = given === undefined ? "r" : call.asText(given);
  if (mode.includes("r") && !mode.includes("+")) return reader(call, path, mode.includes("b"));
  return writer(call, path, /[ar]/.test(mode), encodingOf(call, encodingIndex));
}

export function encodingOf(call: Call, index: number): string {
  const encoding = call.optional(index, "encoding");
  return encoding instanceof Str ? encoding.text : "utf-8";
}

export function writeText(call: Call, path: Str, value: Value): void {
  const text = value instanceof Str ? value : hole(call.cause(value));
  if (text.list) call.m.system.describe(call, path, text.list);
  call.m.system.append(call, path, text);
}

export function writer(opening: Call, path: Str, append: boolean, encoding: string): Native {
  const { m } = opening;
  m.system.create(opening, path, { append, encoding });
  // An empty list writes nothing, so the list that a file is made from is the first one read while it is open.
  const watch = (literal: Span) => {
    m.onListRead = undefined;
    m.system.describe(opening, path, literal);
  };
  const close = () => {
    if (m.onListRead === watch) m.onListRead = undefined;
    return null;
  };
  m.onListRead = watch;
  const file: Native = new Native(
    "file",
    {
      name: path,
      write: (call) => {
        writeText(call, path, call.value(0));
        close();
        return call.unknown();
      },
      writelines: (call) => {
        const origin = originOf(call.value(0));
        if (origin) m.system.describe(call, path, origin);
        for (const item of unfold(call.items(0)))
          m.when(guardOf(item) ?? true, () => writeText(call, path, valueOf(item)));
        return close();
      },
      flush: () => null,
      close,
    },
    {
      path,
      attribute: (name, call) => {
        m.system.append(
          call,
          path,
          hole({ reason: `\`${name}\` is not modelled for a file that is written`, at: call.at }),
        );
        return undefined;
      },
      enter: (body) => {
        const outcome = m.attempt(() => body(file));
        close();
        return outcome;
      },
    },
  );
  return file;
}

function reader(opening: Call, path: Str, asBytes: boolean): Native {
  const { m } = opening;
  const state = new Names(new Map([["rest", m.system.read(opening, must(opening, path), asBytes)]]));
  const rest = (call: Call) => call.asStr(m.narrow(state.data.get("rest") ?? null));
  const take = (call: Call, size: number): Str => {
    const text = rest(call);
    const isKnown = !text.cause || size < 0 || size <= text.knownStart.length;
    const end = size < 0 ? text.text.length : size;
    m.edit(state).set("rest", isKnown || !text.cause ? text.slice(end) : hole(text.cause, asBytes));
    return isKnown ? text.slice(0, end) : text.slice(0, text.knownStart.length + 1);
  };
  const allLines = (call: Call): Item[] => {
    const text = take(call, -1);
    return text.cause ? call.with([new UnknownValue(text.cause)]).items(0) : lines(call, text, true, /\n/g);
  };
  const members: Native["members"] = {
    name: path,
    read: (call) => take(call, call.int(0, "size", -1)),
    readline: (call) => take(call, call.asText(rest(call)).indexOf("\n") + 1 || -1),
    readlines: (call) => list(allLines(call)),
    seek: (call) => (m.edit(state).set("rest", hole(call.cause(), asBytes)), null),
    close: () => null,
  };
  return new Native("file", members, { items: allLines, harmless: true });
}
