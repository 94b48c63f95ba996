// Models `os`.
import { Builtin, getAttribute, guardOf, invoke, Native, unknownCode, type Call } from "../../eval/api.js";
import { newGuard } from "../../values/heap.js";
import { hole, str } from "../../values/str.js";
import { either, list, ownEntry, withGuard, UnknownValue, valueOf, type Value } from "../../values/values.js";
import { changeFolder, makeFolder, requirePath, requireAbsent, unlink, walk } from "./file-operations.js";
import { open } from "./files.js";
import { absolute, cwd, joinPaths, osPathModule, pathArgument, testPath } from "./os-path.js";
import { access, ACCESS_MODES, statOf } from "./stat.js";
import { runCommand } from "./subprocess.js";

const EXIT_CODES =
  "USAGE DATAERR NOINPUT NOUSER NOHOST UNAVAILABLE SOFTWARE OSERR OSFILE CANTCREAT IOERR TEMPFAIL PROTOCOL NOPERM CONFIG";
/** These are the values on macOS. */
const OPEN_FLAGS = {
  O_RDONLY: 0,
  O_WRONLY: 1,
  O_RDWR: 2,
  O_APPEND: 8,
  O_CREAT: 0x200,
  O_TRUNC: 0x400,
  O_EXCL: 0x800,
};
/**
 * Returns an environment variable, or null when it is not set. An unknown variable gives the same value each time, so
 * that conditions on it agree.
 */
function variable(call: Call, name: string): Value {
  const { process, system } = call.m;
  const known = ownEntry(system.environment, name);
  let value = process.data.get(name);
  if (value === undefined) {
    const cause = { reason: `the builder's environment variable ${name} is not known`, at: call.at };
    value = known === undefined ? either(newGuard(cause), hole(cause), null) : str(known);
    call.m.edit(process).set(name, value);
  }
  return call.m.narrow(value);
}

function getenv(call: Call): Value {
  return call.m.mapOptions(
    variable(call, call.text(0, "key")),
    (value) => value ?? call.given(1, "default") ?? null,
  );
}

function environment(): Native {
  const members: Native["members"] = { get: getenv, copy: (call) => new UnknownValue(call.cause()) };
  return new Native("os.environ", members, {
    harmless: true,
    index: (key, call) =>
      call.m.mapOptions(variable(call, call.asText(key)), (value) => {
        if (value === null) throw call.error("KeyError", call.asText(key));
        return value;
      }),
    contains: (key, call) => call.m.mapOptions(variable(call, call.asText(key)), (value) => value !== null),
    assign: (key, value, call) => void call.m.edit(call.m.process).set(call.asText(key), value),
  });
}

function scandir(call: Call): Value {
  const folder = call.optional(0, "path") === undefined ? str(".") : call.str(0, "path");
  const entries = call.m.system.list(call, requirePath(call, absolute(call, folder))).map((item) => {
    const name = call.asStr(valueOf(item));
    const path = joinPaths(call, [folder, name]);
    const members: Native["members"] = {
      name,
      path,
      is_dir: (it) => testPath(it, path, "isdir"),
      is_file: (it) => testPath(it, path, "isfile"),
      is_symlink: (it) => testPath(it, path, "islink"),
    };
    return withGuard(new Native("DirEntry", members, { path, harmless: true }), guardOf(item));
  });
  return list(entries);
}

/** Calls a method of the first argument with the remaining arguments. */
function callOn(call: Call, method: string): Value {
  return invoke(call.with(call.args.slice(1)), getAttribute(call, call.value(0), method));
}

export function osModule(): Native {
  const nothing = () => null;
  const unknown = (call: Call) => call.unknown();
  const move = (call: Call) => {
    call.m.system.move(
      call,
      requirePath(call, pathArgument(call, 0, "src"), "lexists"),
      pathArgument(call, 1, "dst"),
    );
    return null;
  };
  const members: Native["members"] = {
    ...Object.fromEntries(EXIT_CODES.split(" ").map((name, index) => [`EX_${name}`, 64 + index])),
    ...Object.fromEntries(
      ["chmod", "chown", "lchmod", "utime", "umask", "putenv", "close", "fsync"].map((name) => [
        name,
        nothing,
      ]),
    ),
    ...Object.fromEntries(["cpu_count", "getpid", "getuid", "uname"].map((name) => [name, unknown])),
    ...ACCESS_MODES,
    access,
    EX_OK: 0,
    SEEK_SET: 0,
    SEEK_END: 2,
    name: str("posix"),
    sep: str("/"),
    linesep: str("\n"),
    pathsep: str(":"),
    curdir: str("."),
    pardir: str(".."),
    devnull: str("/dev/null"),
    path: osPathModule(),
    environ: environment(),
    getenv,
    getcwd: cwd,
    chdir: (call) => changeFolder(call, requirePath(call, pathArgument(call, 0, "path"))),
    fspath: (call) => call.str(0),
    listdir: (call) =>
      list(
        call.m.system.list(
          call,
          requirePath(
            call,
            call.optional(0, "path") === undefined ? cwd(call) : pathArgument(call, 0, "path"),
          ),
        ),
      ),
    scandir,
    stat: (call) => statOf(call, pathArgument(call, 0, "path"), true),
    lstat: (call) => statOf(call, pathArgument(call, 0, "path"), false),
    ...OPEN_FLAGS,
    open: (call) => {
      const flags = call.optional(1, "flags");
      if (typeof flags !== "number") return invoke(call, unknownCode(call, "os.open"));
      const mode = !(flags & (OPEN_FLAGS.O_WRONLY | OPEN_FLAGS.O_RDWR))
        ? "rb"
        : flags & OPEN_FLAGS.O_TRUNC
          ? "wb"
          : "ab";
      return open(call.with([call.value(0, "path"), str(mode), 0]));
    },
    write: (call) => callOn(call, "write"),
    fsencode: (call) => callOn(call.with([call.str(0)]), "encode"),
    fsdecode: (call) => (call.str(0).isBytes ? callOn(call, "decode") : call.str(0)),
    fdopen: (call) => open(call),
    PathLike: new Builtin("PathLike", unknown),
    walk: (call) => {
      const [top, topDown, followLinks] = [
        call.str(0, "top"),
        call.flag(1, "topdown", true),
        call.flag(3, "followlinks"),
      ];
      return new Native(
        "os.walk",
        {},
        { items: (it) => walk(it, top, topDown, followLinks), harmless: true },
      );
    },
    mkdir: (call) => makeFolder(call, pathArgument(call, 0, "path"), false),
    makedirs: (call) => makeFolder(call, pathArgument(call, 0, "name"), call.flag(2, "exist_ok")),
    remove: (call) => unlink(call, pathArgument(call, 0, "path")),
    unlink: (call) => unlink(call, pathArgument(call, 0, "path")),
    rmdir: (call) => (call.m.system.remove(call, pathArgument(call, 0, "path")), null),
    rename: move,
    renames: move,
    replace: move,
    symlink: (call) => (
      call.m.system.link(call, call.str(0, "src"), requireAbsent(call, pathArgument(call, 1, "dst"))),
      null
    ),
    link: (call) => (
      call.m.system.copy(
        call,
        requirePath(call, pathArgument(call, 0, "src")),
        pathArgument(call, 1, "dst"),
        {
          keepLinks: false,
        },
      ),
      null
    ),
    readlink: (call) =>
      call.m.system.readLink(call, requirePath(call, pathArgument(call, 0, "path"), "lexists")),
    system: (call) =>
      runCommand(call.with([call.str(0, "command")], new Map([["shell", true]])), false).status,
  };
  return new Native("os", members);
}
