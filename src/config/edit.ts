// Edits the text of a configuration, and keeps its layout and comments. jsonc-parser's own editor reformats the lines
// around an edit and drops the comments beside a removed value, so only its parser is used.
import { createScanner, findNodeAtLocation, parseTree } from "jsonc-parser";
import type { JSONPath, Node } from "jsonc-parser";

function nodeAt(text: string, path: JSONPath): Node | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  return root && findNodeAtLocation(root, path);
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

function splice(text: string, start: number, end: number, inserted = ""): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

/** Returns the offset of the comma after a member of a list or object, if there is one. */
function commaAfter(text: string, member: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(member));
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

function lineStart(text: string, offset: number): number {
  return text.slice(0, offset).lastIndexOf("\n") + 1;
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? "";
}

/** Appends members, given as text, to a list or object, in the layout of its existing members. */
function append(text: string, container: Node, members: readonly string[]): string {
  const last = container.children?.at(-1);
  const close = endOf(container) - 1;
  if (last && !text.slice(endOf(last), close).includes("\n")) {
    const isOneLine = lineStart(text, last.offset) <= container.offset;
    const gap = isOneLine ? " " : lineBreak(text) + indentAt(text, last.offset);
    return splice(text, endOf(last), endOf(last), members.map((it) => `,${gap}${it}`).join(""));
  }
  const outer = indentAt(text, container.offset);
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const indent =
    last && lineStart(text, last.offset) > container.offset ? indentAt(text, last.offset) : outer + step;
  // New members go after any comments, so that a comment stays with the member that it follows.
  const end = text.slice(0, close).trimEnd().length;
  const hasTrailingComma = last !== undefined && commaAfter(text, last) !== undefined;
  const added = members.map((it) => lineBreak(text) + indent + it).join(",") + (hasTrailingComma ? "," : "");
  const extended = text.slice(end, close).includes("\n")
    ? splice(text, end, end, added)
    : splice(text, end, close, added + lineBreak(text) + outer);
  return last && !hasTrailingComma ? splice(extended, endOf(last), endOf(last), ",") : extended;
}

function lineBreak(text: string): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}

/** Sets a property to `json`, and creates the object that holds it if that is absent. */
export function setProperty(text: string, path: JSONPath, json: string): string {
  const existing = nodeAt(text, path);
  if (existing) return splice(text, existing.offset, endOf(existing), json);
  const parent = nodeAt(text, path.slice(0, -1));
  if (!parent) return setProperty(setProperty(text, path.slice(0, -1), "{}"), path, json);
  return append(text, parent, [`${JSON.stringify(path.at(-1))}: ${json}`]);
}

/** Appends items, given as JSON, to a list, and creates the list if it is absent. */
export function appendItems(text: string, path: JSONPath, items: readonly string[]): string {
  if (items.length === 0) return text;
  const list = nodeAt(text, path);
  return list ? append(text, list, items) : appendItems(setProperty(text, path, "[]"), path, items);
}

/** Removes a property or an item, with its comma. Its line is removed too if nothing else is on it. */
export function remove(text: string, path: JSONPath): string {
  const value = nodeAt(text, path);
  const member = value?.parent?.type === "property" ? value.parent : value;
  if (!member) return text;
  const siblings = member.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(member) - 1];
  const ownComma = commaAfter(text, member);
  const withoutComma = ownComma === undefined ? text : splice(text, ownComma, ownComma + 1);
  const before = text.slice(lineStart(text, member.offset), member.offset);
  const [after = "", ending] = /^[ \t]*(\r?\n)?/.exec(withoutComma.slice(endOf(member))) ?? [];
  const startsLine = before.trim() === "";
  const start =
    startsLine && !ending ? member.offset : member.offset - (before.length - before.trimEnd().length);
  const removed = splice(withoutComma, start, endOf(member) + (startsLine ? after.length : 0));
  // The last member has no comma of its own, so the comma before it is removed.
  const previousComma = ownComma === undefined && previous ? commaAfter(text, previous) : undefined;
  return previousComma === undefined ? removed : splice(removed, previousComma, previousComma + 1);
}
