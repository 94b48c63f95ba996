// Defines positions in source files, and the reasons why a value may be unknown.

/** A text file that findings can point into. */
export interface SourceFile {
  /** The path from the GN root or from the audited input, with `/` between names. */
  readonly path: string;
  /** The decoded text, with line endings as they are in the file. */
  readonly text: string;
}

/** A range of `file.text`. A span is cheap to make, because lines are counted only when a finding is reported. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** A span with the few words that say what happens there, such as "packed here". */
export interface Mark {
  readonly span: Span;
  readonly label: string;
}

/** A range of text in a file. Lines and columns start at 1, and columns count UTF-16 code units. */
export interface Location {
  /**
   * The file's path, with `/` between names. It is relative to the report's `sourceRoot`, if there is one. For a
   * signing list inside an audited archive, it is the list's name.
   */
  file: string;
  line: number;
  column: number;
  endLine: number;
  /** The column just after the last character of the range. */
  endColumn: number;
  /** A few words that say what happens at this place, such as "packed here". The label may be empty. */
  label: string;
  /** The whole text of the range's first line. */
  snippet: string;
}

/** Why something cannot be known without building, syncing or running code. */
export interface Unknown {
  /** A clause that reads after "because": "//third_party/dart/args.gni is not in the checkout". */
  readonly reason: string;
  readonly at?: Span | undefined;
  /** How the user can supply what is missing. */
  readonly remedy?: string | undefined;
  /** True when the cause is an error that is reported as a finding of its own. */
  readonly followsError?: boolean | undefined;
  /** The path from the GN root of the file or folder that a `gclient sync` would have brought. */
  readonly unsyncedPath?: string | undefined;
  /** The absent file or module that is the cause. Everything with the same cause is reported as one finding. */
  readonly absent?: string | undefined;
}

/** Returns the path from the GN root of the file whose absence is the cause, whether or not a sync would bring it. */
export function pathNotInCheckout({ reason }: Unknown): string | undefined {
  return /\/\/(\S+) is not in the checkout/.exec(reason)?.[1];
}

const lineStartsOf = new WeakMap<SourceFile, number[]>();

function lineStarts(file: SourceFile): number[] {
  let starts = lineStartsOf.get(file);
  if (!starts) {
    starts = [0];
    for (let at = file.text.indexOf("\n"); at >= 0; at = file.text.indexOf("\n", at + 1)) starts.push(at + 1);
    lineStartsOf.set(file, starts);
  }
  return starts;
}

export function positionAt(file: SourceFile, offset: number): { line: number; column: number } {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
}

export function lineText(file: SourceFile, line: number): string {
  const starts = lineStarts(file);
  return file.text.slice(starts[line - 1], starts[line]).replace(/\r?\n$/, "");
}

export function locate({ span, label }: Mark): Location {
  const { line, column } = positionAt(span.file, span.start);
  const end = positionAt(span.file, span.end);
  const snippet = lineText(span.file, line);
  return { file: span.file.path, line, column, endLine: end.line, endColumn: end.column, label, snippet };
}

/** Returns `file:line`, for use inside a sentence. */
export function fileAndLine(span: Span): string {
  return `${span.file.path}:${positionAt(span.file, span.start).line}`;
}

export function sameSpan(a: Span | undefined, b: Span | undefined): boolean {
  return a?.start === b?.start && a?.end === b?.end && a?.file.path === b?.file.path;
}

/** Returns a mark for each span that is defined. If several spans are the same, only the first is kept. */
export function marks(...candidates: [span: Span | undefined, label: string][]): Mark[] {
  const found: Mark[] = [];
  for (const [span, label] of candidates) {
    if (span && !found.some((mark) => sameSpan(mark.span, span))) found.push({ span, label });
  }
  return found;
}
