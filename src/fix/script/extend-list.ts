// Proposes edits that add binaries to a signing list of a generator script.
import type { Binary, ListEntry, SigningList } from "../../model/facts/archive.js";
import type { Span } from "../../model/source.js";
import { indentAt, insert, lineEnd, lineStart, replace, textOf } from "../text/edit.js";
import type { Candidate, Edit } from "../text/edit.js";
import { isJavaScript } from "../text/language.js";
import { literalLike, plainText } from "../text/literals.js";
import { besideEntry, listLiteral } from "./entries.js";
import { passDown } from "./pass-down.js";
import { conditionOf, headersAround, linesAfter } from "./syntax.js";

/** Each place is checked by a full lint, so their number is capped. */
const MAX_NEIGHBOURS_TRIED = 3;

export function* extendScriptList(list: SigningList, binaries: readonly Binary[]): Generator<Candidate> {
  const { declaredAt } = list;
  const [first] = binaries;
  if (!declaredAt || !first) return;
  const paths = binaries.map(({ path }) => path).sort();
  const items = paths.map((path) => literalLike(list.entries[0]?.at ?? declaredAt, path));
  const candidate = (edits: Edit[], where = ""): Candidate => ({
    description: `add it to the script's list for ${list.name}${where}`,
    edits,
    lists: paths,
  });

  for (let rank = 0; rank < MAX_NEIGHBOURS_TRIED; rank++) {
    const edits = besideNeighbours(list, paths, rank);
    if (edits) yield candidate(edits);
  }
  const { file, start } = declaredAt;
  const source = textOf(declaredAt);
  if (/^\[\s*\]$/.test(source)) {
    if (isFilledByLoop(declaredAt)) return;
    const literal = listLiteral(items, indentAt(file, start), start - lineStart(file, start));
    yield candidate([replace(declaredAt, literal)]);
  }
  if (/^(''|"")$/.test(source))
    yield candidate([replace(declaredAt, literalLike(declaredAt, paths.join("\n")))]);
  const last = list.entries.at(-1);
  if (last?.at && !source.startsWith("[") && plainText(textOf(last.at)) === last.text)
    yield candidate([replace(last.at, literalLike(last.at, [last.text, ...paths].join("\n")))]);

  const variable = variableOf(declaredAt);
  if (variable === undefined || !source.startsWith("[") || isJavaScript(file)) return;
  const conditions = conditionsFor(declaredAt, first);
  // Two builds may differ in only one of the flags that a binary needs, so all the conditions together are tried first.
  for (const some of [...(conditions.length > 1 ? [conditions] : []), ...conditions.map((it) => [it])]) {
    const owners = new Set(some.flatMap((it) => /^(\w+)\.\w+$/.exec(it)?.[1] ?? []));
    const passed = [...owners].flatMap((owner) => passDown(owner, declaredAt) ?? []);
    const where = `, if ${some.join(" and ")}${passed.length > 0 ? ", and pass the flags down to that function" : ""}`;
    yield candidate([extendUnder(some, variable, declaredAt, items), ...passed], where);
  }
}

/**
 * Separates two adjacent literals that Python has joined into one entry. Each boundary is its own candidate, since an
 * entry may be meant to span several literals.
 */
export function* addMissingComma({ at, concatenated }: ListEntry): Generator<Candidate> {
  if (!at) return;
  for (const { index } of textOf(at).matchAll(/(?<=["'])(?=\s+(#.*\s+)*\w*["'])/g))
    yield {
      description: "add the missing comma",
      edits: [insert(at.file, at.start + index, ",")],
      lists: concatenated,
    };
}

/** Puts each path beside the entry that has position `rank` when the entries are sorted by similarity to that path. */
function besideNeighbours(
  { entries }: SigningList,
  paths: readonly string[],
  rank: number,
): Edit[] | undefined {
  const groups = new Map<ListEntry, string[]>();
  for (const path of paths) {
    const neighbour = bySimilarity(entries, path)[rank];
    if (!neighbour) return undefined;
    groups.set(neighbour, [...(groups.get(neighbour) ?? []), path]);
  }
  const edits = [...groups].flatMap(([neighbour, own]) => besideEntry(neighbour, own) ?? [undefined]);
  if (!edits.every((edit) => edit !== undefined)) return undefined;
  // A literal in a loop gives several entries, and so does one copy of it, so identical edits are merged.
  return [...new Map(edits.map((edit) => [`${edit.file.path}:${edit.start}:${edit.text}`, edit])).values()];
}

/** Sorts entries by similarity to `path`. Among equally similar entries, the later comes first. */
function bySimilarity(entries: readonly ListEntry[], path: string): ListEntry[] {
  const names = new Set(path.split("/"));
  const similarity = ({ text }: ListEntry) =>
    text.split("/").reduce((sum, name) => sum + (names.has(name) ? 2 : -1), 0);
  return entries.toReversed().sort((a, b) => similarity(b) - similarity(a));
}

/** Returns one level of the file's indentation. */
function indentStepOf({ file }: Span): string {
  return /:[ \t]*\r?\n([ \t]+)\S/.exec(file.text.slice(Math.max(0, file.text.search(/^def /m))))?.[1] ?? "  ";
}

function variableOf({ file, start }: Span): string | undefined {
  return /^\s*(\w+)\s*(:.*)?=\s*$/.exec(file.text.slice(lineStart(file, start), start))?.[1];
}

/** Returns whether a loop adds to the list. A name that the loop leaves out is then a fault of the loop. */
function isFilledByLoop(list: Span): boolean {
  const { file } = list;
  const variable = variableOf(list);
  if (variable === undefined) return false;
  const adds = new RegExp(String.raw`^${variable}(\.(append|extend)\(|\s*\+=)`);
  return linesAfter(file, list.end, indentAt(file, list.start).length).some(
    ({ text, end }) =>
      adds.test(text) &&
      headersAround({ file, start: end, end }).some(
        (it) => it.start > list.end && it.text.startsWith("for "),
      ),
  );
}

/** Extends the list under some conditions. It reuses each matching `if` between the list and its first use. */
function extendUnder(
  conditions: readonly string[],
  variable: string,
  list: Span,
  items: readonly string[],
): Edit {
  const { file } = list;
  let indent = indentAt(file, list.start);
  let offset = lineEnd(file, list.end);
  let lines = linesAfter(file, list.end, indent.length);
  const isUse = new RegExp(String.raw`\b${variable}\b(?!\.(append|extend|insert)\b|\s*\+=)`);
  const use = lines.findIndex(({ text }) => isUse.test(text));
  if (use >= 0) lines = lines.slice(0, use);

  const missing = new Set(conditions);
  for (const line of lines) {
    const isInBlock = line.indent === indent && (missing.size === conditions.length || line.end <= offset);
    if (!isInBlock || !missing.delete(conditionOf(line) ?? "")) continue;
    const body = linesAfter(file, line.start, indent.length + 1);
    indent = body[0]?.indent ?? indent;
    offset = body.at(-1)?.end ?? offset;
  }
  let text = "";
  for (const condition of missing) {
    text += `\n${indent}if ${condition}:`;
    indent += indentStepOf(list);
  }
  const call = `${indent}${variable}.extend(`;
  return insert(file, offset, `${text}\n${call}${listLiteral(items, indent, call.length + ")".length)})`);
}

/** Returns the conditions under which the script adds a binary, and the flags that its path is named after. */
function conditionsFor(list: Span, { path, addedAt, packedAt }: Binary): string[] {
  const conditionsAround = (span: Span | undefined) =>
    (span ? headersAround(span) : []).reverse().flatMap((header) => conditionOf(header) ?? []);
  const words = path.toLowerCase().split(/[/.]/);
  const flags = Array.from(list.file.text.matchAll(/\bif (\w+\.(\w+))(?=:| else\b)/g)).flatMap(
    ([, flag = "", name = ""]) =>
      words.some((word) => word === name || (word.includes("_") && name.includes(word))) ? flag : [],
  );
  const conditions = new Set([...conditionsAround(addedAt), ...conditionsAround(packedAt), ...flags]);
  for (const known of conditionsAround(list)) conditions.delete(known);
  // A list that depends on which files exist would hide a binary that fails to build.
  return [...conditions].filter((condition) => !/\b(l?exists|is_?file|is_?dir)\(/.test(condition));
}
