// `zipfile`.
import type { Call } from "../call.js";
import { hole, Str, str } from "../str.js";
import { Builtin, Class, Instance, Names, Native, UnknownValue, type Value } from "../values.js";
import { absolute, cwd, normal, pathArgument } from "./os-path.js";
import { must } from "./os.js";
import { inert } from "./sys.js";

const INFO = new Class("ZipInfo");
const FILE_TYPE_OF_LINK = 0o12;

function newInfo(filename: Value): Instance {
  return new Instance(
    INFO,
    new Names(
      new Map([
        ["filename", filename],
        ["external_attr", 0],
      ]),
    ),
  );
}

function zipFile(opening: Call): Value {
  const { system } = opening.m;
  const path = pathArgument(opening, 0, "file");
  const mode = opening.optional(1, "mode") === undefined ? "r" : opening.text(1, "mode");
  if (mode === "r") {
    must(opening, path);
    const extractall = (call: Call) => {
      system.unzip(
        call,
        path,
        call.optional(0, "path") === undefined ? cwd(call) : pathArgument(call, 0, "path"),
      );
      return null;
    };
    return new Native("ZipFile", { extractall, close: () => null });
  }

  system.createZip(opening, path, { append: mode === "a" });
  const write = (call: Call) => {
    const source = call.str(0, "filename");
    const from = must(call, absolute(call, source));
    const name = call.optional(1, "arcname") === undefined ? source : call.str(1, "arcname");
    // A folder is added without what it holds.
    if (system.test(call, from, "isdir") !== true) system.addToZip(call, path, normal(name), { from });
    return null;
  };
  const writestr = (call: Call) => {
    const [given, data] = [call.value(0, "zinfo_or_arcname"), call.value(1, "data")];
    const text = data instanceof Str ? data : hole(call.cause(data));
    const field = (name: string) =>
      given instanceof Instance ? (given.names.data.get(name) ?? null) : undefined;
    const name = call.asStr(field("filename") ?? given);
    const attributes = field("external_attr") ?? 0;
    if (attributes instanceof UnknownValue)
      system.addToZip(call, path, name, { from: hole(attributes.cause) });
    else if (typeof attributes === "number" && attributes >>> 28 === FILE_TYPE_OF_LINK)
      system.addToZip(call, path, name, { link: text });
    else if (!name.text.endsWith("/")) system.addToZip(call, path, name, { text });
    return null;
  };
  const attribute = (name: string, call: Call) => {
    if (/^(open|mkdir|writepy)$/.test(name))
      system.addToZip(call, path, hole(call.cause()), { text: str("") });
    return undefined;
  };
  return new Native("ZipFile", { write, writestr, close: () => null }, { attribute, harmless: true });
}

export function zipfileModule(): Native {
  return inert("zipfile", {
    ZIP_STORED: 0,
    ZIP_DEFLATED: 8,
    ZipFile: zipFile,
    ZipInfo: new Builtin("ZipInfo", (call) => newInfo(call.given(0, "filename") ?? str("NoName")), {
      from_file: new Builtin("from_file", (call) =>
        newInfo(call.optional(1, "arcname") ?? call.value(0, "filename")),
      ),
    }),
  });
}
