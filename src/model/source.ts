/** A text file that findings can point into. */
export interface SourceFile {
  /** Relative to the GN root, or to the audited input, with `/` between names. */
  readonly path: string;
  /** Decoded, with line endings as they are in the file. */
  readonly text: string;
}

/** A range of `file.text`. Cheap to make: lines are counted only when a finding is reported. */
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

/** A place in a file. Lines and columns start at 1; the end is exclusive. */
export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  label: string;
  /** The whole text of `line`. */
  snippet: string;
}

/** Why something cannot be known without building, syncing or running code. */
export interface Unknown {
  /** A clause that reads after "because": "//third_party/dart/args.gni is not in the checkout". */
  readonly reason: string;
  readonly at?: Span | undefined;
  /** How the user can supply what is missing. */
  readonly remedy?: string | undefined;
  /** True when it follows from an error that is reported in its own right. */
  readonly followsError?: boolean | undefined;
  /** The path from the GN root of the file or folder that a `gclient sync` would have brought. */
  readonly unsyncedPath?: string | undefined;
  /** The absent file or module that it follows from. All that follows from one is reported as one finding. */
  readonly absent?: string | undefined;
}

/** The path from the GN root of the file whose absence is the cause, whether or not a sync would bring it. */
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

/** `file:line`, for use inside a sentence. */
export function fileAndLine(span: Span): string {
  return `${span.file.path}:${positionAt(span.file, span.start).line}`;
}

export function sameSpan(a: Span | undefined, b: Span | undefined): boolean {
  return a?.start === b?.start && a?.end === b?.end && a?.file.path === b?.file.path;
}

/** A mark for each span that is known, each place once. */
export function marks(...candidates: [span: Span | undefined, label: string][]): Mark[] {
  const found: Mark[] = [];
  for (const [span, label] of candidates) {
    if (span && !found.some((mark) => sameSpan(mark.span, span))) found.push({ span, label });
  }
  return found;
}
