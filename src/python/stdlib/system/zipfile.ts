// Models `zipfile`.
import {
  Builtin,
  classOf,
  guardOf,
  harmlessNative,
  itemsOf,
  mapItems,
  Native,
  unpack,
  type Call,
} from "../../eval/api.js";
import { concat, hole, Str, str } from "../../values/str.js";
import {
  Instance,
  list,
  Names,
  withGuard,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../../values/values.js";
import { requirePath, newTempPath, walk } from "./file-operations.js";
import { openedPath, reader, writer } from "./files.js";
import { absolute, cwd, joinPaths, normalize, pathArgument } from "./os-path.js";

const FILE_TYPE_OF_LINK = 0o12;

function newInfo(call: Call, filename: Value, attributes: Value = 0): Instance {
  const names = new Names(
    new Map([
      ["filename", filename],
      ["external_attr", attributes],
    ]),
  );
  names.incomplete = call.cause();
  return new Instance(classOf("ZipInfo", [], { is_dir: (it) => it.asText(filename).endsWith("/") }), names);
}

/** Returns a field of a `ZipInfo` that was passed in place of a name, and undefined for a plain name. */
function fieldOf(given: Value, name: string): Value | undefined {
  return given instanceof Instance ? given.names.data.get(name) : undefined;
}

function nameOf(call: Call, given: Value): Str {
  return call.asStr(fieldOf(given, "filename") ?? given);
}

/** Returns the methods that read a zip. They extract it to a temporary folder and read its files from there. */
function readMembers(opening: Call, path: Str): Native["members"] {
  const { system } = opening.m;
  const unpacked = (call: Call) => {
    const folder = newTempPath(call.with([]));
    system.unzip(call, path, folder);
    return folder;
  };
  const member = (call: Call) =>
    requirePath(call, absolute(call, nameOf(call, call.value(0, "name")), unpacked(call)));
  const names = (call: Call): Item[] => {
    const folder = unpacked(call);
    return [...walk(call, folder, true, false)].flatMap((row) => {
      const [top = null, , files = null] = unpack(call, valueOf(row), 3);
      const inZip = (file: Value) =>
        joinPaths(call, [call.asStr(top), call.asStr(file)]).slice(folder.text.length + 1);
      return mapItems(call, itemsOf(call, files), inZip).map((name) => withGuard(name, guardOf(row)));
    });
  };
  const folderAt = (call: Call, index: number) =>
    call.optional(index, "path") === undefined ? cwd(call) : pathArgument(call, index, "path");
  const extract = (call: Call, folder: Str) => {
    const target = absolute(call, nameOf(call, call.value(0, "name")), folder);
    system.copy(call, member(call), target, { keepLinks: false });
    return target;
  };
  return {
    namelist: (call) => list(names(call)),
    infolist: (call) => list(mapItems(call, names(call), (name) => newInfo(call, name, call.unknown()))),
    read: (call) => system.read(call, member(call), true),
    open: (call) => reader(call, member(call), true),
    extract: (call) => extract(call.with([call.value(0, "member")]), folderAt(call, 1)),
    extractall: (call) => {
      const folder = folderAt(call, 0);
      if (call.optional(1, "members") === undefined) system.unzip(call, path, folder);
      else mapItems(call, call.items(1, "members"), (name) => extract(call.with([name]), folder));
      return null;
    },
    testzip: () => null,
    close: () => null,
  };
}

function writeMembers({ m: { system } }: Call, path: Str): Native["members"] {
  const write = (call: Call) => {
    const source = call.str(0, "filename");
    const from = requirePath(call, absolute(call, source));
    const name = call.optional(1, "arcname") === undefined ? source : call.str(1, "arcname");
    // `ZipFile.write` adds a folder without its contents.
    if (system.test(call, from, "isdir") !== true) system.addToZip(call, path, normalize(name), { from });
    return null;
  };
  const writestr = (call: Call) => {
    const [given, data] = [call.value(0, "zinfo_or_arcname"), call.value(1, "data")];
    const text = data instanceof Str ? data : hole(call.cause(data), true);
    const name = nameOf(call, given);
    const attributes = fieldOf(given, "external_attr") ?? 0;
    // When the mode is unknown, a single line of text may be the target of a link, so the entry is unknown.
    if (attributes instanceof UnknownValue && !text.cause && /^.+$/.test(text.text))
      system.addToZip(call, path, name, { from: hole(attributes.cause) });
    else if (typeof attributes === "number" && attributes >>> 28 === FILE_TYPE_OF_LINK)
      system.addToZip(call, path, name, { link: text });
    else if (!name.text.endsWith("/")) system.addToZip(call, path, name, { text });
    return null;
  };
  const open = (call: Call) => {
    if (call.optional(1, "mode") === undefined || call.text(1, "mode") !== "w") return call.unknown();
    const [name, from] = [nameOf(call, call.value(0, "name")), newTempPath(call.with([]))];
    return writer(call, from, { isBytes: true, onClose: () => system.addToZip(call, path, name, { from }) });
  };
  const writepy = (call: Call) => (system.addToZip(call, path, hole(call.cause()), { text: str("") }), null);
  return { write, writestr, open, writepy, mkdir: () => null };
}

function zipFile(opening: Call): Value {
  const path = openedPath(opening.value(0, "file")) ?? pathArgument(opening, 0, "file");
  const mode = opening.optional(1, "mode") === undefined ? "r" : opening.text(1, "mode");
  if (mode === "r") return harmlessNative("ZipFile", readMembers(opening, requirePath(opening, path)));
  opening.m.system.createZip(opening, path, { append: mode === "a" });
  return harmlessNative("ZipFile", { ...readMembers(opening, path), ...writeMembers(opening, path) });
}

export function zipfileModule(): Native {
  return harmlessNative("zipfile", {
    ZIP_STORED: 0,
    ZIP_DEFLATED: 8,
    ZipFile: zipFile,
    ZipInfo: new Builtin("ZipInfo", (call) => newInfo(call, call.given(0, "filename") ?? str("NoName")), {
      from_file: new Builtin("from_file", (call) => {
        const name = normalize(call.asStr(call.optional(1, "arcname") ?? call.value(0, "filename")));
        const isFolder = call.m.system.test(call, pathArgument(call, 0, "filename"), "isdir") === true;
        return newInfo(call, isFolder ? concat([name, str("/")]) : name);
      }),
    }),
  });
}
