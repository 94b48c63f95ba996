// Provides the single steps that GN fixes are made of. Each step yields its alternatives, the most suitable first.
import { posix } from "node:path";
import type { Archive, Binary, DepsStep, SigningList } from "../../model/facts/archive.js";
import type { Span } from "../../model/source.js";
import { textOf } from "../text/edit.js";
import type { Edit } from "../text/edit.js";
import { quote } from "../text/literals.js";
import { addToList, appendTo, blankLine, block, listAssignment, sequence, under } from "./style.js";
import type { Code } from "./style.js";
import { assignmentsTo, conditionsAround, declarationAt } from "./syntax.js";
import type { Declaration, ConditionalAssignment } from "./syntax.js";

const DEP_LISTS = ["deps", "public_deps", "data_deps"];

/** Returns the conditions, inside a zip's own declaration, under which the zip packs a binary. */
export function packingConditions(archive: Archive, binary: Binary): string[] {
  const zip = declarationAt(archive.declaredAt);
  return zip ? conditionsAround(binary.packedAt, zip) : [];
}

/**
 * Returns a binary's packing conditions, without those under which its list is packed too and which need no repeating.
 */
export function conditionsWithin(archive: Archive, binary: Binary, { name }: SigningList): string[] {
  const shared = conditionsAround(archive.entries.get(name)?.packedAt);
  return packingConditions(archive, binary).filter((condition) => !shared.includes(condition));
}

/**
 * Returns a binary's path as GN source: as a plain literal and, if the zip interpolates the name, as the zip writes it.
 */
export function spellings({ path, packedAt }: Binary): string[] {
  const written = packedAt ? textOf(packedAt) : "";
  return [quote(path), ...(/^"[^"\n]*\$[^"\n]*"$/.test(written) ? [written] : [])];
}

/**
 * Returns the ways to write a binary's path in a target's block. A block that declares several targets, as in a
 * `foreach`, must give each target the entry of its own file.
 */
export function spellingsIn({ args: [name] }: Declaration, { label }: DepsStep, binary: Binary): string[] {
  const targetName = label.replace(/^.*[:/]/, "");
  const isComputed = name !== undefined && !/^"[^"$]*"$/.test(textOf(name));
  const parts = binary.path.split(targetName);
  if (!isComputed || parts.length !== 2) return spellings(binary);
  const [before = "", after = ""] = parts.map((part) => quote(part).slice(1, -1));
  return [before + after === "" ? "target_name" : `"${before}\${target_name}${after}"`, ...spellings(binary)];
}

/**
 * Returns the targets that a new dep could name to reach the end of `depsPath`, last first and without the zip itself.
 */
export function entryPoints(depsPath: readonly DepsStep[]): DepsStep[] {
  return depsPath
    .slice(1)
    .filter((step, index) => step.declaredAt && (index === 0 || !step.restricted))
    .reverse();
}

/** Writes a label in its shortest form, for a dep in the file of `from`. */
export function depText({ label, toolchain }: DepsStep, from: Span): string {
  const [dir = "", name = posix.basename(dir)] = label.split(":");
  const isLocal = from.file.path === posix.join(dir.slice("//".length), "BUILD.gn");
  const short = isLocal ? `:${name}` : posix.basename(dir) === name ? dir : `${dir}:${name}`;
  return `"${short}${toolchain === undefined ? "" : `(${toolchain})`}"`;
}

/** Adds an item to one of a target's lists, under `conditions`. */
export function* addItem(
  target: Declaration,
  names: readonly string[],
  item: string,
  conditions: readonly string[],
): Generator<Edit[]> {
  const outer = conditionsAround(target.head);
  const wanted = conditions.filter((condition) => !outer.includes(condition));
  const all = names.flatMap((name) => assignmentsTo(name, target.block));
  const isExact = (it: ConditionalAssignment) => it.conditions.join() === wanted.join();
  const extend = (some: ConditionalAssignment[]) =>
    some.map((it) => addToList(it.assignment, item)).filter((edits) => edits !== undefined);

  yield* extend(all.filter(isExact));
  const base = all.find((it) => it.conditions.length === 0)?.assignment.target;
  const unused = names.find((name) => assignmentsTo(name, target.block).length === 0);
  if (base) yield [appendTo(target.block, under(wanted, listAssignment(`${textOf(base)} +=`, [item])))];
  else if (unused) yield [appendTo(target.block, under(wanted, listAssignment(`${unused} =`, [item])))];
  // The conditions may use variables that only the zip has, so lists under other conditions are tried too.
  yield* extend(all.filter((it) => !isExact(it)).sort((a, b) => b.conditions.length - a.conditions.length));
}

export function addDep(target: Declaration, dep: string, conditions: readonly string[]): Generator<Edit[]> {
  return addItem(target, DEP_LISTS, dep, conditions);
}

export function metadataCode(key: string, item: string): Code {
  return block("metadata =", listAssignment(`${key} =`, [item]));
}

/** Adds `item` under a key of a target's metadata. */
export function* addMetadata(target: Declaration, key: string, item: string): Generator<Edit[]> {
  const existing = assignmentsTo("metadata", target.block);
  if (existing.length === 0) yield [appendTo(target.block, sequence(blankLine, metadataCode(key, item)))];
  for (const { value: scope } of existing.map(({ assignment }) => assignment)) {
    if (scope.kind !== "block") continue;
    const lists = assignmentsTo(key, scope);
    if (lists.length === 0) yield [appendTo(scope, listAssignment(`${key} =`, [item]))];
    for (const { assignment } of lists) {
      yield addToList(assignment, item) ?? [appendTo(scope, listAssignment(`${key} +=`, [item]))];
    }
  }
}
