// Represents and applies text edits, and finds the lines and indentation around them.
import type { SourceFile, Span } from "../../model/source.js";

/** A replacement of a span. Lines in `text` end in `\n`, whatever line ending the file uses. */
export interface Edit extends Span {
  readonly text: string;
}

/** A set of edits that might fix some findings. It is kept only if a second lint shows that it does. */
export interface Candidate {
  /** What the edits do, as a clause such as "add it to ...". */
  readonly description: string;
  readonly edits: readonly Edit[];
  /** The paths in the archive that must be newly listed after the edits, when there are more than the finding's own. */
  readonly lists?: readonly string[] | undefined;
  /** Is true when a finding that remains after these edits should have its new candidates tried on top of them. */
  readonly isFirstStep?: boolean | undefined;
}

export function replace({ file, start, end }: Span, text: string): Edit {
  return { file, start, end, text };
}

export function insert(file: SourceFile, at: number, text: string): Edit {
  return { file, start: at, end: at, text };
}

export function textOf({ file, start, end }: Span): string {
  return file.text.slice(start, end);
}

export function lineStart({ text }: SourceFile, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** Returns the offset at which the line ends, before its `\n` or `\r\n`. */
export function lineEnd({ text }: SourceFile, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : text[end - 1] === "\r" ? end - 1 : end;
}

export function indentAt(file: SourceFile, offset: number): string {
  return /^[ \t]*/.exec(file.text.slice(lineStart(file, offset), offset + 1))?.[0] ?? "";
}

export function startsItsLine({ file, start }: Span): boolean {
  return lineStart(file, start) + indentAt(file, start).length === start;
}

/** Returns the offset at which a span's line starts, or at which the comment lines directly above it start. */
export function aboveComments({ file, start }: Span): number {
  let top = lineStart(file, start);
  while (top > 0 && /^\s*(#|\/\/)/.test(file.text.slice(lineStart(file, top - 1), top)))
    top = lineStart(file, top - 1);
  return top;
}

/** Returns the new text of each file by its path, or undefined when two edits overlap. */
export function applyEdits(edits: readonly Edit[]): Map<string, string> | undefined {
  const texts = new Map<string, string>();
  for (const { file } of edits) {
    if (texts.has(file.path)) continue;
    const ending = /\r?\n/.exec(file.text)?.[0] ?? "\n";
    const own = edits.filter((edit) => edit.file.path === file.path).sort((a, b) => a.start - b.start);
    let text = "";
    let done = 0;
    for (const edit of own) {
      if (edit.start < done) return undefined;
      text += file.text.slice(done, edit.start) + edit.text.replace(/\r?\n/g, ending);
      done = edit.end;
    }
    texts.set(file.path, text + file.text.slice(done));
  }
  return texts;
}
