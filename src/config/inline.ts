// Finds the comments in GN and Python files that ignore a finding.
import { positionAt } from "../model/source.js";
import type { SourceFile, Span } from "../model/source.js";

/** A `# codesign-audit: ignore[rule, ...] reason` comment. */
export interface InlineIgnore {
  /** The ids of the rules to ignore. The list is empty when the comment is malformed. */
  readonly rules: readonly string[];
  readonly reason: string;
  /**
   * The line that the comment applies to. For a comment on a line of its own, that is the next line that is not a
   * comment.
   */
  readonly line: number;
  readonly at: Span;
}

const MARKER = "codesign-audit:";
const DIRECTIVE = /#\s*codesign-audit:\s*(?:ignore\[([^\]]*)\](.*))?/;
/** Matches GN files and Python scripts, including scripts without an extension such as `tools/gn`. */
const HAS_HASH_COMMENTS = /\.(gni?|py)$|(^|\/)[^./]+$/;

function endOfString(text: string, from: number, quote: string): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === "\\") at += text[at + 1] === "\r" ? 2 : 1;
    else if (text.startsWith(quote, at)) return at + quote.length;
    else if (text[at] === "\n" && quote.length === 1) return at;
  }
  return text.length;
}

/**
 * Yields a file's comments. GN's strings and comments are a subset of Python's, so one scanner serves both, even in a
 * file that does not parse.
 */
function* comments(text: string): Generator<{ start: number; text: string }> {
  const token = /#[^\r\n]*|"""|'''|["']/g;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match[0].startsWith("#")) yield { start: match.index, text: match[0].trimEnd() };
    else token.lastIndex = endOfString(text, token.lastIndex, match[0]);
  }
}

export function inlineIgnores(file: SourceFile): InlineIgnore[] {
  if (!HAS_HASH_COMMENTS.test(file.path) || !file.text.includes(MARKER)) return [];
  const ignores: InlineIgnore[] = [];
  // Comments are visited from last to first, so that each comment in a block gets the line below the block.
  const lineBelow = new Map<number, number>();
  for (const { start, text } of [...comments(file.text)].reverse()) {
    const { line, column } = positionAt(file, start);
    if (file.text.slice(start - column + 1, start).trim() === "") {
      lineBelow.set(line, lineBelow.get(line + 1) ?? line + 1);
    }
    const match = DIRECTIVE.exec(text);
    if (!match) continue;
    const [, rules = "", reason = ""] = match;
    ignores.push({
      rules: rules.split(/[\s,]+/).filter(Boolean),
      reason: reason.trim(),
      line: lineBelow.get(line) ?? line,
      at: { file, start: start + match.index, end: start + text.length },
    });
  }
  return ignores.reverse();
}
