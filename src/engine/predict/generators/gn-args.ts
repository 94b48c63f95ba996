// Turns a build's flags into GN args by evaluating the checkout's own flutter/tools/gn.
import { posix } from "node:path";
import type { BuildOptions, Override } from "../../../gn/index.js";
import type { Span, Unknown } from "../../../model/source.js";
import { HOLE, str, type Str } from "../../../python/values/str.js";
import type { FileTree } from "../../../tree/tree.js";
import type { BuildSpec, JsonString } from "../../builders/builder-file.js";
import type { FileNode } from "../files/file-nodes.js";
import { lazyFolder } from "../files/folders.js";
import { Disk, onDisk } from "./disk/disk.js";
import { writtenText } from "./disk/text.js";
import { failureOf, runPython } from "./host/run-python.js";
import type { ScriptCache } from "./host/script-cache.js";

const SCRIPT = "flutter/tools/gn";
const ARGS_FLAG = "--args=";
const PREBUILTS = /^flutter\/prebuilts(\/|$)/;
const SYNCED_FOLDER = /(^|\/)(third_party|buildtools)(\/|$)/;
const ASSIGNMENT = /(?<![\w\uFFFF])([a-z_]\w*)\s*=\s*("(?:[^"\\]|\\[^])*"|\[[^\]]*\]|\S+)/gi;

export type Args = Pick<BuildOptions, "args" | "overrides">;
/** The checkout's files. Unlike that of a `FileTree`, this `kind` follows links. */
export type SyncedFiles = Pick<FileTree, "kind" | "list">;

/** Returns the node at `path` as a builder would see it after `gclient sync`. */
function syncedNode(tree: SyncedFiles, path: string): FileNode | undefined {
  const kind = tree.kind(path);
  if (kind === "file") return { kind };
  const cause = { reason: `//${path} is not in the checkout` };
  if (PREBUILTS.test(path)) return { kind: "folder", children: new Map(), incomplete: cause };
  if (!kind) return SYNCED_FOLDER.test(path) ? { kind: "opaque", cause, expected: true } : undefined;
  return lazyFolder(
    () =>
      new Map(tree.list(path).map((name) => [name, syncedNode(tree, `${path}/${name}`) ?? { kind: "file" }])),
  );
}

/** Returns the text of `args.gn` in the out folder, which gn reads when it is not given `--args`. */
function argsFile(disk: Disk, words: readonly Str[]): Str | undefined {
  const folder = words.slice(1).find(({ text }) => text !== "gen" && !text.startsWith("-"));
  const file = folder && disk.find(posix.resolve(onDisk(""), folder.text, "args.gn")).node;
  return file?.kind === "file" && file.text && !file.maybe ? writtenText(file.text) : undefined;
}

export function gnArgs(
  scriptCache: ScriptCache,
  files: SyncedFiles,
  flags: readonly JsonString[],
  at: Span,
  hostCpu: BuildSpec["hostCpu"],
): Args | Unknown {
  if (/^#!(?!.*python)/.test(scriptCache.source(SCRIPT)?.text ?? ""))
    return { reason: `//${SCRIPT} is not Python`, at };
  const script = scriptCache.script(SCRIPT);
  if (!script) return { reason: `//${SCRIPT} is not in the checkout`, at };
  const given: Str[] = [];
  const disk = new Disk((path) => syncedNode(files, path));
  const intercept = (words: readonly Str[]) => {
    if (!words.some(({ text }) => text === "gen")) return false;
    const index = words.findIndex(({ text }) => text.startsWith(ARGS_FLAG) || text === "--args");
    const word = words[index];
    if (word)
      given.push(word.text === "--args" ? (words[index + 1] ?? str("")) : word.slice(ARGS_FLAG.length));
    const written = word ? undefined : argsFile(disk, words);
    if (written) given.push(written);
    return (word ?? written) !== undefined;
  };
  const args = flags.map((flag) => str(flag.text, flag.at));
  const { ending } = runPython({ scriptCache, hostCpu, disk, intercept }, script, args, onDisk(""));

  const [first, ...others] = given.map(readArgs);
  const read = first && others.reduce(mergeArgs, first);
  if (read) return "reason" in read ? read : { args: read.args, overrides: read.overrides };
  if (ending.kind === "stopped") return ending.cause;
  if (ending.kind === "finished")
    return { reason: `//${SCRIPT} cannot be followed to its call of \`gn gen\``, at };
  // A file that is missing from this checkout may exist on a builder, so the failure is not an error.
  const error = failureOf(ending.error, SCRIPT, at);
  if (ending.error.missing) return { reason: error.message, at: ending.error.at };
  throw error;
}

interface ParsedArgs extends Args {
  readonly known: ReadonlyMap<string, string>;
}

function unknownArg(name: string, cause: Unknown): Override {
  return { unknown: { ...cause, remedy: `supply it with --gn-arg ${name}=VALUE` } };
}

/**
 * Parses the text of the args. An unknown or conditional assignment is removed from the text and becomes an unknown
 * override.
 */
function readArgs({ pieces }: Str): ParsedArgs | Unknown {
  let text = "";
  const uncertainRanges: { start: number; end: number; cause: Unknown }[] = [];
  pieces.forEach((piece) => {
    const cause = piece.unknown ?? piece.maybe;
    if (cause && piece.text.trim() !== "")
      uncertainRanges.push({ start: text.length, end: text.length + piece.text.length, cause });
    text += piece.text;
  });
  const known = new Map<string, string>();
  const unknown = new Map<string, Override>();
  let next = 0;
  const args = text.replace(ASSIGNMENT, (whole, name: string, value: string, start: number) => {
    while ((uncertainRanges[next]?.end ?? Infinity) <= start) next++;
    const uncertain =
      (uncertainRanges[next]?.start ?? Infinity) < start + whole.length ? uncertainRanges[next] : undefined;
    (uncertain ? known : unknown).delete(name);
    if (uncertain) unknown.set(name, unknownArg(name, uncertain.cause));
    else known.set(name, value);
    return uncertain ? "" : whole;
  });
  const [first] = uncertainRanges;
  if (first && args.includes(HOLE))
    return uncertainRanges.findLast(({ start }) => text[start] === HOLE)?.cause ?? first.cause;
  return { args, overrides: Object.fromEntries(unknown), known };
}

/**
 * Merges the args of two calls of gn on the branches of an unknown condition. An arg that differs becomes unknown.
 */
function mergeArgs(a: ParsedArgs | Unknown, b: ParsedArgs | Unknown): ParsedArgs | Unknown {
  if ("reason" in a) return a;
  if ("reason" in b) return b;
  const cause = { reason: `//${SCRIPT} gives it under a condition that is not known` };
  const differing = [...a.known.keys(), ...b.known.keys()].filter(
    (name) => a.known.get(name) !== b.known.get(name),
  );
  const overrides = Object.fromEntries(differing.map((name) => [name, unknownArg(name, cause)]));
  return { ...a, overrides: { ...overrides, ...a.overrides, ...b.overrides } };
}
