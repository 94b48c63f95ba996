// Puts binaries into a list of a generator script. It goes by lines and brackets, not by a syntax tree: an edit
// that is wrong fails the second lint, and is dropped.
import type { Archive, Binary, SigningList } from "../model/archive.js";
import type { Span } from "../model/source.js";
import { indentAt, insert, lineEnd, lineStart, replace, startsItsLine, textOf } from "./edit.js";
import type { Candidate, Edit } from "./edit.js";
import { literalLike } from "./spelling.js";

/** Trying more places costs a lint each. */
const MAX_NEIGHBOURS_TRIED = 3;
const MAX_WIDTH = 100;

export function* extendScriptList(
  archive: Archive,
  list: SigningList,
  binaries: readonly Binary[],
): Generator<Candidate> {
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

  for (const neighbour of neighboursOf(list, first.path)) yield candidate(afterItem(neighbour, items));
  const source = textOf(declaredAt);
  if (/^\[\s*\]$/.test(source)) yield candidate([replace(declaredAt, listLiteral(declaredAt, items))]);
  if (/^(''|"")$/.test(source))
    yield candidate([replace(declaredAt, literalLike(declaredAt, paths.join("\n")))]);
  const last = list.entries.at(-1)?.at;
  if (last && !source.startsWith("[")) {
    yield candidate([insert(last.file, last.end, ` + ${JSON.stringify(`\n${paths.join("\n")}`)}`)]);
  }

  const variable = variableOf(declaredAt);
  if (variable === undefined || !source.startsWith("[") || /\.[cm]?[jt]s$/.test(declaredAt.file.path)) return;
  for (const condition of new Set(conditionsFor(archive, declaredAt, first))) {
    yield candidate([extendUnder(condition, variable, declaredAt, items)], `, if ${condition}`);
  }
}

/** The list's entries that are items of a list literal, those most like `path` first. */
function neighboursOf({ entries }: SigningList, path: string): Span[] {
  const names = new Set(path.split("/"));
  const shared = (text: string) => text.split("/").filter((name) => names.has(name)).length;
  const isItem = ({ file: { text }, start, end }: Span) =>
    /[[,]\s*((#|\/\/).*\s+)*$/.test(text.slice(Math.max(0, start - 1000), start)) &&
    /^\s*((#|\/\/).*\s+)*[,\]]/.test(text.slice(end, end + 1000));
  return entries
    .toReversed()
    .sort((a, b) => shared(b.text) - shared(a.text))
    .flatMap(({ at }) => (at && isItem(at) ? at : []))
    .slice(0, MAX_NEIGHBOURS_TRIED);
}

function afterItem(item: Span, items: readonly string[]): Edit[] {
  const { file, start, end } = item;
  const rest = /^\s*(,?)\s*((#|\/\/).*)?$/.exec(file.text.slice(end, lineEnd(file, end)));
  if (!rest || !startsItsLine(item)) return [insert(file, end, `, ${items.join(", ")}`)];
  const [, comma] = rest;
  const lines = items.map((it) => `\n${indentAt(file, start)}${it}`).join(",") + comma;
  return [...(comma ? [] : [insert(file, end, ",")]), insert(file, lineEnd(file, end), lines)];
}

/** One level of indentation, as the file has it. */
function stepOf({ file }: Span): string {
  return /:[ \t]*\r?\n([ \t]+)\S/.exec(file.text.slice(Math.max(0, file.text.search(/^def /m))))?.[1] ?? "  ";
}

function listLiteral(at: Span, items: readonly string[], indent = indentAt(at.file, at.start)): string {
  const short = `[${items.join(", ")}]`;
  if (at.start - lineStart(at.file, at.start) + short.length <= MAX_WIDTH) return short;
  return `[\n${items.map((item) => `${indent}    ${item},\n`).join("")}${indent}]`;
}

function variableOf({ file, start }: Span): string | undefined {
  return /^\s*(\w+)\s*(:.*)?=\s*$/.exec(file.text.slice(lineStart(file, start), start))?.[1];
}

function extendUnder(condition: string, variable: string, list: Span, items: readonly string[]): Edit {
  const indent = indentAt(list.file, list.start);
  const inner = indent + stepOf(list);
  const text = `\n${indent}if ${condition}:\n${inner}${variable}.extend(${listLiteral(list, items, inner)})`;
  return insert(list.file, lineEnd(list.file, list.end), text);
}

/** The headers of the blocks around an offset, innermost first. */
function headersAround({ file, start }: Span): string[] {
  const headers: string[] = [];
  let depth = indentAt(file, start).length;
  for (const line of file.text.slice(0, lineStart(file, start)).split(/\r?\n/).reverse()) {
    const indent = line.search(/\S/);
    if (indent < 0 || indent >= depth || /^\s*[#)\]]/.test(line)) continue;
    headers.push(line.trim());
    depth = indent;
  }
  return headers;
}

/** The conditions that add the binary, else the flags named after it, else that it is there. */
function* conditionsFor(archive: Archive, list: Span, binary: Binary): Generator<string> {
  const around = [binary.addedAt, binary.packedAt].flatMap((span) => (span ? headersAround(span) : []));
  yield* around.flatMap((header) => /^if (.+):\s*(#.*)?$/.exec(header)?.[1] ?? []);

  const { text } = list.file;
  for (const [, flag = "", name = ""] of text.matchAll(/\bif (\w+\.(\w+)):/g)) {
    if (binary.path.toLowerCase().includes(name.toLowerCase())) yield flag;
  }

  if (!/^import .*\bos\b/m.test(text)) return;
  const below = text.slice(list.end).split(/^def /m)[0] ?? "";
  for (const [, cwd, joined] of below.matchAll(/\bcwd=([\w.]+)|\bos\.path\.join\(([\w.]+),/g)) {
    yield `os.path.exists(os.path.join(${cwd ?? joined}, ${literalLike(list, topmostUnlisted(archive, binary))}))`;
  }
}

/** The shortest start of a binary's path that no entry shares: the folder that came with it. */
function topmostUnlisted({ lists }: Archive, { path }: Binary): string {
  const listed = lists.flatMap(({ entries }) => entries.map(({ text }) => text));
  const starts = path.split("/").map((_, index, names) => names.slice(0, index + 1).join("/"));
  return starts.find((start) => !listed.some((text) => text.startsWith(`${start}/`))) ?? path;
}
