// Models `os.stat`, `os.access` and the module `stat`. A mode gives the type of a file, but its permissions are
// unknown.
import { harmlessNative, type Call, type Native } from "../../eval/api.js";
import type { Str } from "../../values/str.js";
import { fromTruth, UnknownValue, type Truth, type Value } from "../../values/values.js";
import { pathArgument } from "./os-path.js";

const TYPES = { S_IFLNK: 0o120000, S_IFREG: 0o100000, S_IFDIR: 0o40000 };
const TYPE_MASK = 0o170000;

/** Records the file types that each unknown mode may have, so that `S_ISDIR` and its relatives can still answer. */
const typesOfMode = new WeakMap<UnknownValue, ReadonlyMap<number, Truth>>();

export function statOf(call: Call, path: Str, followsLinks: boolean): Native {
  const { system } = call.m;
  const isLink = !followsLinks && system.test(call, path, "islink");
  if (isLink === true) return harmlessNative("os.stat_result", { st_mode: TYPES.S_IFLNK | 0o755 });
  const mode = call.unknown();
  const types = new Map([
    [TYPES.S_IFLNK, isLink],
    [TYPES.S_IFREG, system.test(call, path, "isfile")],
    [TYPES.S_IFDIR, system.test(call, path, "isdir")],
  ]);
  typesOfMode.set(mode, types);
  return harmlessNative("os.stat_result", { st_mode: mode });
}

export const ACCESS_MODES = { F_OK: 0, X_OK: 1, W_OK: 2, R_OK: 4 };

/** Models `os.access`. A builder is assumed to be able to read and write all of its own files. */
export function access(call: Call): Value {
  const { system } = call.m;
  const path = pathArgument(call, 0, "path");
  const asksToRun = call.int(1, "mode") & ACCESS_MODES.X_OK;
  return fromTruth(asksToRun ? system.isExecutable(call, path) : system.test(call, path, "exists"));
}

function isOfType(type: number): (call: Call) => Value {
  return (call) => {
    const mode = call.value(0);
    const known = mode instanceof UnknownValue ? typesOfMode.get(mode)?.get(type) : undefined;
    return known === undefined ? (call.int(0) & TYPE_MASK) === type : fromTruth(known);
  };
}

export function statModule(): Native {
  return harmlessNative("stat", {
    ...TYPES,
    S_IRWXU: 0o700,
    S_IRWXG: 0o70,
    S_IRWXO: 0o7,
    S_ISLNK: isOfType(TYPES.S_IFLNK),
    S_ISREG: isOfType(TYPES.S_IFREG),
    S_ISDIR: isOfType(TYPES.S_IFDIR),
  });
}
