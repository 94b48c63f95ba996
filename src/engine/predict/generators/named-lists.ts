// Finds signing lists by the names of a script's variables, for when evaluation does not reach the script's zip.
import type { ListName } from "../../../model/facts/archive.js";
import type { Span } from "../../../model/source.js";
import { evaluateAssignments } from "../../../python/assignments.js";
import { Func } from "../../../python/eval/code-values.js";
import { originOf } from "../../../python/eval/operations/items.js";
import type { Script } from "../../../python/syntax/ast.js";
import { opposite, type Guard } from "../../../python/values/heap.js";
import { causeOf } from "../../../python/values/inspect.js";
import { concat, hole, Str, str } from "../../../python/values/str.js";
import { Dict, Maybe, Seq, withGuard, UnknownValue, type Item } from "../../../python/values/values.js";
import type { PlainNode, TextPiece, ZipNode } from "../files/file-nodes.js";
import { Disk } from "./disk/disk.js";
import { toPieces } from "./disk/text.js";
import { newRunLog, systemFor } from "./host/run-python.js";
import { JAVASCRIPT, type ScriptCache } from "./host/script-cache.js";
import type { Host } from "./host/system.js";

const NAMES: readonly (readonly [RegExp, ListName])[] = [
  [/with_?entitlements$/i, "entitlements.txt"],
  [/without_?entitlements$/i, "without_entitlements.txt"],
  [/unsigned_?binaries$/i, "unsigned_binaries.txt"],
];

/** The lists of one function, or of a file's top level. */
export interface NamedLists {
  readonly at: Span;
  readonly lists: ReadonlyMap<ListName, PlainNode>;
}

function linesOf(item: Item, at: Span, guard?: Guard): TextPiece[] {
  if (item instanceof Maybe) return linesOf(item.value, at, item.guard);
  if (item instanceof Seq) return item.data.flatMap((inner) => linesOf(withGuard(inner, guard), at));
  if (item instanceof Dict)
    return [...item.data.values()].flatMap(({ key, maybe }) => linesOf(key, at, maybe ?? guard));
  if (item instanceof UnknownValue && item.options) {
    const { guard: choice, yes, no } = item.options;
    return [...linesOf(yes, at, choice), ...linesOf(no, at, opposite(choice))];
  }
  if (item === null) return [];
  const text = item instanceof Str ? item : hole(causeOf(item) ?? { reason: "this is not a string", at });
  return toPieces(
    concat([new Str(text.pieces.map((piece) => ({ ...piece, maybe: piece.maybe ?? guard }))), str("\n")]),
  );
}

/** Returns the lists at the script's top level, followed by those of each function. */
export function namedLists(script: Script, host: Host): NamedLists[] {
  const system = systemFor({ ...host, disk: host.disk.fork() }, script.file, newRunLog());
  return evaluateAssignments(script, system).map(({ at, variables }) => {
    const lists = new Map<ListName, PlainNode>();
    const properties = [...variables.values()].flatMap((value) =>
      value instanceof Dict && value.type === "dict" ? [...value.data.values()] : [],
    );
    const named = properties.flatMap(({ key, value }) =>
      key instanceof Str ? [[key.text, value] as const] : [],
    );
    const seen = new Set<Item>();
    for (const [name, value] of [...variables, ...named]) {
      const list = NAMES.find(([pattern]) => pattern.test(name.replace(/#.*/, "")))?.[1];
      if (!list || typeof value !== "object" || value instanceof Func || seen.has(value)) continue;
      seen.add(value);
      const old = lists.get(list);
      const declaredAt = old?.declaredAt ?? (value instanceof Str ? value.at : originOf(value));
      lists.set(list, { kind: "file", text: [...(old?.text ?? []), ...linesOf(value, at)], declaredAt });
    }
    return { at, lists };
  });
}

/**
 * Returns the lists for one of a script's zips. They are those of the function that names the zip, or else of the
 * only function that has lists. Lists at the top level fill in any that the function lacks.
 */
export function listsFor(
  [top, ...functions]: readonly NamedLists[],
  zipName: string,
): Map<ListName, PlainNode> {
  const withLists = functions.filter(({ lists }) => lists.size > 0);
  const namingZip = withLists.filter(({ at }) => mentions(at.file.text.slice(at.start, at.end), zipName));
  const [chosen, other] = namingZip.length > 0 ? namingZip : withLists;
  return new Map([...(top?.lists ?? []), ...(chosen && !other ? chosen.lists : [])]);
}

/** Returns the zips that a script is assumed to make when no builder file says how it is run. */
export async function declaredZips(scriptCache: ScriptCache, path: string): Promise<ZipNode[]> {
  if (JAVASCRIPT.test(path)) await scriptCache.loadJavaScript();
  const script = scriptCache.script(path);
  const [top, ...functions] = script
    ? namedLists(script, { scriptCache, hostCpu: "arm64", disk: new Disk(() => undefined) })
    : [];
  const withLists = functions.filter(({ lists }) => lists.size > 0);
  return (withLists.length > 0 || !top?.lists.size ? withLists : [top]).map(({ at, lists }) => {
    const children = new Map([...(top?.lists ?? []), ...lists]);
    const declaredAt = [...lists.values()][0]?.declaredAt ?? at;
    const remedy = "run it from a builder file, whose parameters say what it packs";
    const incomplete = { reason: `no builder file runs ${path}`, at: declaredAt, remedy };
    return { kind: "zip", root: { kind: "folder", children, incomplete }, declaredAt };
  });
}

/** Returns whether `text` has `fileName` other than as the end of a longer name. */
export function mentions(text: string, fileName: string): boolean {
  return text
    .split(fileName)
    .some((before, index, all) => index < all.length - 1 && !/[\w.-]$/.test(before.slice(-1)));
}
