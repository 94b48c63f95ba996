// Defines the parse tree, which is plain data, and the functions that read it.
import { SourceError } from "../../../model/errors.js";
import { intern } from "../../../model/intern.js";
import type { Span } from "../../../model/source.js";

export interface Syntax {
  /** The kind of node, such as `if_statement`, `attribute` or `identifier`. */
  readonly type: string;
  readonly at: Span;
  readonly children: Syntax[];
  /** The node's keywords and punctuation, each with the index of the child that follows it. */
  readonly tokens: { readonly text: string; readonly before: number }[];
}

export function textOf({ type, at }: Syntax): string {
  const text = at.file.text.slice(at.start, at.end);
  return type === "identifier" ? intern(text) : text;
}

export function invalid(what: string, at: Span): SourceError {
  return new SourceError(`this is not valid Python: ${what}`, at);
}

/** Returns a child that must exist. A negative index counts from the end. */
export function child(node: Syntax, index: number): Syntax {
  const found = node.children.at(index);
  if (!found) throw invalid("something is missing", node.at);
  return found;
}

export function childOfType(node: Syntax, type: string): Syntax | undefined {
  return node.children.find((it) => it.type === type);
}

/** Returns the child that follows a token. */
export function childAfter(node: Syntax, token: string): Syntax | undefined {
  const found = node.tokens.find(({ text }) => text === token);
  return found && node.children[found.before];
}

export function hasToken(node: Syntax, token: string): boolean {
  return node.tokens.some(({ text }) => text === token);
}
