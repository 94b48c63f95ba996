// Models `shutil`, and the writing of compressed files.
import {
  Builtin,
  passToUnknownCode,
  getAttribute,
  harmlessNative,
  invoke,
  itemsOf,
  Native,
  orUnknown,
  unknownCode,
  type Call,
} from "../../eval/api.js";
import { concat, hole, Str, str } from "../../values/str.js";
import { list, UnknownValue, type Value } from "../../values/values.js";
import { requirePath, requireAbsent, newTempPath } from "./file-operations.js";
import { openedPath } from "./files.js";
import { matchesGlob } from "./glob.js";
import { absolute, basename, cwd, joinPaths, pathArgument } from "./os-path.js";

/** Returns the path that a file gets when it is copied or moved to `to`, which may be a folder. */
export function destinationOf(call: Call, from: Str, to: Str): Str {
  return call.m.system.test(call, to, "isdir") === true ? joinPaths(call, [to, basename(from)]) : to;
}

function copyFile(call: Call, intoFolder: boolean): Value {
  const { system } = call.m;
  const keepLinks = !call.flag(-1, "follow_symlinks", true);
  const from = requirePath(call, pathArgument(call, 0, "src"), keepLinks ? "lexists" : "exists");
  if (!keepLinks && system.test(call, from, "isdir") === true)
    throw call.error("IsADirectoryError", `${from.text} is a folder`);
  const to = intoFolder
    ? destinationOf(call, from, pathArgument(call, 1, "dst"))
    : pathArgument(call, 1, "dst");
  system.copy(call, from, system.realPath(call, to), { keepLinks, dropsMode: !intoFolder });
  return to;
}

function copyTree(call: Call): Value {
  const { system } = call.m;
  const [from, to] = [requirePath(call, pathArgument(call, 0, "src")), pathArgument(call, 1, "dst")];
  if (!call.flag(6, "dirs_exist_ok")) requireAbsent(call, to);
  const filter = call.optional(3, "ignore");
  const ignore = (folder: Str, names: readonly string[]) => {
    const ignored = invoke(call.with([folder, list(names.map((name) => str(name)))]), filter ?? null);
    return new Set(call.certain(itemsOf(call, ignored)).map((name) => call.asText(name)));
  };
  system.copy(call, system.realPath(call, from), to, {
    keepLinks: call.flag(2, "symlinks"),
    ignore: filter ? ignore : undefined,
  });
  return call.value(1, "dst");
}

function removeTree(call: Call): Value {
  const { system } = call.m;
  const path = pathArgument(call, 0, "path");
  const ignoresErrors =
    call.flag(1, "ignore_errors") || call.optional(2, "onerror") !== undefined || call.keywords.has("onexc");
  if (!ignoresErrors) requirePath(call, path, "lexists");
  if (system.test(call, path, "islink") !== true && system.test(call, path, "isfile") !== true)
    system.remove(call, path);
  else if (!ignoresErrors) throw call.error("OSError", `${path.text} is not a folder`);
  return null;
}

function makeArchive(call: Call): Value {
  const { system } = call.m;
  const format = call.text(1, "format");
  const archive = concat([
    pathArgument(call, 0, "base_name"),
    str(`.${format.replace(/^(gz|xz)tar$/, "tar.$1").replace("bztar", "tar.bz2")}`),
  ]);
  if (format.endsWith("tar")) return writeCompressed(call, archive);
  if (format !== "zip") return call.unknown();
  const root = call.optional(2, "root_dir") === undefined ? cwd(call) : pathArgument(call, 2, "root_dir");
  const base = call.optional(3, "base_dir") === undefined ? str(".") : call.str(3, "base_dir");
  const from = requirePath(call, absolute(call, base, root));
  const staged = newTempPath(call);
  system.createZip(call, staged, { append: false });
  system.addToZip(call, staged, base, { from });
  system.move(call, staged, archive);
  return archive;
}

/** Wraps a model so that, when its result is unknown, the files and collections that it was given become unknown. */
function orUnknownEffects(run: (call: Call) => Value): (call: Call) => Value {
  return (call) => {
    const result = orUnknown(() => run(call));
    if (result instanceof UnknownValue) passToUnknownCode(call, result.cause);
    return result;
  };
}

export function shutilModule(): Native {
  const nothing = () => null;
  return new Native("shutil", {
    copyfile: orUnknownEffects((call) => copyFile(call, false)),
    copy: orUnknownEffects((call) => copyFile(call, true)),
    copy2: orUnknownEffects((call) => copyFile(call, true)),
    copytree: orUnknownEffects(copyTree),
    rmtree: orUnknownEffects(removeTree),
    make_archive: orUnknownEffects(makeArchive),
    move: (call) => {
      const from = requirePath(call, pathArgument(call, 0, "src"), "lexists");
      const to = destinationOf(call, from, pathArgument(call, 1, "dst"));
      call.m.system.move(call, from, to);
      return to;
    },
    unpack_archive: (call) => {
      const folder =
        call.optional(1, "extract_dir") === undefined ? cwd(call) : pathArgument(call, 1, "extract_dir");
      call.m.system.unzip(call, requirePath(call, pathArgument(call, 0, "filename")), folder);
      return null;
    },
    copyfileobj: (call) =>
      invoke(
        call.with([invoke(call.with([]), getAttribute(call, call.value(0), "read"))]),
        getAttribute(call, call.value(1), "write"),
      ),
    ignore_patterns: (outer) => {
      const patterns = outer.args.map((pattern) => outer.asText(pattern));
      const isIgnored = (call: Call, name: Value) =>
        patterns.some((pattern) => matchesGlob(pattern, call.asText(name)));
      return new Builtin("ignore_patterns", (call) =>
        list(call.certain(call.items(1)).filter((name) => isIgnored(call, name))),
      );
    },
    which: (call) => concat([str("/usr/bin/"), basename(call.str(0, "cmd"))]),
    copymode: nothing,
    copystat: nothing,
    chown: nothing,
  });
}

/**
 * Models `tarfile`, `gzip` and similar modules. The signer does not look into their files, so a written file is
 * modelled only as a file that is not Mach-O. Reading such a file is not modelled.
 */
export function compressorModule(name: string, type: string): Native {
  const open = (call: Call) => {
    const [path, mode] = [call.optional(0), call.optional(1, "mode")];
    if (
      path === undefined ||
      call.keywords.has("fileobj") ||
      !(mode instanceof Str && /^[wx]/.test(mode.text))
    )
      return invoke(call, unknownCode(call, `${name}.open`));
    writeCompressed(call, openedPath(path) ?? pathArgument(call, 0));
    return harmlessNative(type);
  };
  return new Native(name, { open, [type]: open });
}

function writeCompressed(call: Call, path: Str): Str {
  call.m.system.create(call, path, { append: false, encoding: "utf-8" });
  call.m.system.append(call, path, hole(call.cause()));
  return path;
}
