// Models `open`, file objects and `io`.
import type { Span } from "../../../model/source.js";
import {
  getAttribute,
  guardOf,
  harmlessNative,
  invoke,
  Native,
  originOf,
  expandOptions,
  type Call,
} from "../../eval/api.js";
import { hole, Str } from "../../values/str.js";
import {
  list,
  Names,
  unknownItems,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../../values/values.js";
import { lines } from "../types/strings.js";
import { requirePath, newTempPath } from "./file-operations.js";
import { FilePosition } from "./file-position.js";
import { pathArgument } from "./os-path.js";
import { WriteBuffer } from "./write-buffer.js";

/** Returns the path of an open file or a file descriptor, and undefined for any other value. */
export function openedPath(value: Value): Str | undefined {
  return value instanceof Native && value.type === "file" ? value.behaviour.path : undefined;
}

export function open(call: Call): Value {
  const path = openedPath(call.value(0, "file")) ?? pathArgument(call, 0, "file");
  if (path.text === "/dev/null") return harmlessNative("file");
  return openPath(call, path, 1, 3);
}

/** Opens a file. `modeIndex` and `encodingIndex` are the positions of those arguments in the call. */
export function openPath(call: Call, path: Str, modeIndex: number, encodingIndex: number): Native {
  const given = call.optional(modeIndex, "mode");
  if (given instanceof UnknownValue) call.m.system.markUnknown(call, [path], given.cause);
  const mode = given === undefined ? "r" : call.asText(given);
  if (mode.includes("r") && !mode.includes("+")) return reader(call, path, mode.includes("b"));
  if (mode.includes("r")) {
    const contents = call.m.system.read(call, requirePath(call, path), mode.includes("b"));
    if (!contents.cause) return updater(call, path, contents);
  }
  return writer(call, path, {
    append: /[ar]/.test(mode),
    isBytes: mode.includes("b"),
    encoding: encodingOf(call, encodingIndex),
    isBuffered: call.optional(modeIndex + 1, "buffering") === undefined,
  });
}

export function encodingOf(call: Call, index: number): string {
  const encoding = call.optional(index, "encoding");
  return encoding instanceof Str ? encoding.text : "utf-8";
}

export function writeText(call: Call, path: Str, value: Value, isBytes: boolean): void {
  const text = value instanceof Str ? value : hole(call.cause(value), isBytes);
  if (text.list) call.m.system.setSourceList(call, path, text.list);
  call.m.system.append(call, path, text);
}

interface WriterOptions {
  readonly isBytes: boolean;
  readonly append?: boolean;
  readonly encoding?: string;
  /** True when written text stays out of the file until it is flushed. */
  readonly isBuffered?: boolean;
  readonly onClose?: () => void;
  readonly members?: Native["members"];
}

export function writer(opening: Call, path: Str, options: WriterOptions): Native {
  const { m } = opening;
  const { isBytes, append = false, encoding = "utf-8" } = options;
  m.system.create(opening, path, { append, encoding });
  const buffer = options.isBuffered && !path.cause ? new WriteBuffer(opening, path) : undefined;
  // An empty list writes nothing that could be traced back to it. So the first list that is read while the file is
  // open is taken as the file's source.
  const watch = (literal: Span) => {
    m.onListRead = undefined;
    m.system.setSourceList(opening, path, literal);
  };
  const stopWatching = () => {
    if (m.onListRead === watch) m.onListRead = undefined;
    return null;
  };
  const close = () => {
    buffer?.close();
    options.onClose?.();
    return stopWatching();
  };
  m.onListRead = watch;
  const file: Native = new Native(
    "file",
    {
      name: path,
      write: (call) => {
        writeText(call, path, call.value(0), isBytes);
        stopWatching();
        return call.unknown();
      },
      writelines: (call) => {
        const origin = originOf(call.value(0));
        if (origin) m.system.setSourceList(call, path, origin);
        for (const item of expandOptions(call.items(0)))
          m.when(guardOf(item) ?? true, () => writeText(call, path, valueOf(item), isBytes));
        return stopWatching();
      },
      flush: () => (buffer?.flush(), null),
      fileno: () => file,
      tell: (call) => call.unknown(),
      close,
      ...options.members,
    },
    {
      path,
      attribute: (name, call) => {
        buffer?.close();
        const reason = `\`${name}\` is not modelled for a file that is written`;
        m.system.append(call, path, hole({ reason, at: call.at }, isBytes));
        return undefined;
      },
      context: { enter: () => (buffer?.enter(), file), exit: () => void close() },
      onAssignedTo: (scope, name) => buffer?.assignTo(scope, name, file),
    },
  );
  return file;
}

/** Opens a file whose contents are known in the mode `r+`. */
function updater(opening: Call, path: Str, contents: Str): Native {
  const { m } = opening;
  const position = new FilePosition(opening, path, contents);
  const members: Native["members"] = {
    read: (call) => position.read(call),
    readlines: (call) => list(lines(call, position.read(call), true, /\n/g)),
    seek: (call) => position.seek(call),
    truncate: (call) => position.truncate(call),
    write: (call) => position.write(call, call.str(0)),
    writelines: (call) => {
      for (const item of expandOptions(call.items(0)))
        m.when(guardOf(item) ?? true, () => position.write(call, call.asStr(valueOf(item))));
      return null;
    },
  };
  return writer(opening, path, { isBytes: contents.isBytes, append: true, isBuffered: true, members });
}

/** Models `io.StringIO` and `io.BytesIO` as temporary files, so that every model that takes a file accepts them. */
function memoryFile(opening: Call, isBytes: boolean): Native {
  const path = newTempPath(opening.with([]));
  const start = opening.optional(0);
  const getvalue = (call: Call) => call.m.system.read(call, path, isBytes);
  const members = { getvalue, getbuffer: getvalue };
  const file = writer(opening, path, { isBytes, members: { ...members, ...readBack(path, isBytes) } });
  if (start === undefined) return file;
  writeText(opening, path, start, isBytes);
  return reader(opening, path, isBytes, members);
}

/** Returns the members with which a script goes back to the start of a stream and reads what it wrote. */
function readBack(path: Str, isBytes: boolean): Native["members"] {
  const state = new Names();
  const unmodelled = (call: Call, what: string) =>
    hole({ reason: `${what} is not modelled for a stream in memory`, at: call.at }, isBytes);
  const forward = (name: string) => (call: Call) => {
    const rewound = call.m.narrow(state.data.get("rewound") ?? null);
    return rewound instanceof Native
      ? invoke(call, getAttribute(call, rewound, name))
      : unmodelled(call, "reading from this position");
  };
  return {
    seek: (call) => {
      const isStart = call.args.every((it) => it === 0);
      call.m.edit(state).set("rewound", isStart ? reader(call, path, isBytes) : null);
      // A later write would replace some of the contents.
      call.m.system.append(call, path, unmodelled(call, "using the whole contents after `seek`"));
      return call.unknown();
    },
    read: forward("read"),
    readline: forward("readline"),
    readlines: forward("readlines"),
  };
}

export function ioModule(): Native {
  return new Native("io", {
    open: (call) => open(call),
    StringIO: (call) => memoryFile(call, false),
    BytesIO: (call) => memoryFile(call, true),
  });
}

/** `streamMembers` are given for a stream in memory, which a script may also write to. */
export function reader(
  opening: Call,
  path: Str,
  asBytes: boolean,
  streamMembers?: Native["members"],
): Native {
  const { m } = opening;
  const whole = m.system.read(opening, requirePath(opening, path), asBytes);
  const state = new Names(new Map([["rest", whole]]));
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
    // Wherever the line breaks of a binary file are, its first line starts with the file's known first bytes.
    if (text.cause && asBytes && text.knownStart !== "" && !text.knownStart.includes("\n"))
      return [text, unknownItems(text.cause)];
    return text.cause ? call.with([new UnknownValue(text.cause)]).items(0) : lines(call, text, true, /\n/g);
  };
  const members: Native["members"] = {
    name: path,
    read: (call) => take(call, call.int(0, "size", -1)),
    readline: (call) => take(call, call.asText(rest(call)).indexOf("\n") + 1 || -1),
    readlines: (call) => list(allLines(call)),
    seek: (call) => (
      m.edit(state).set("rest", call.args.every((it) => it === 0) ? whole : hole(call.cause(), asBytes)),
      null
    ),
    close: () => null,
    ...streamMembers,
  };
  const attribute = (name: string) =>
    streamMembers ? m.stop(`\`${name}\` is not modelled for a stream that starts with contents`) : undefined;
  return new Native("file", members, { items: allLines, attribute, path, harmless: true });
}
