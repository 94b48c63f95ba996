// Parses the JSON of a builder file, and keeps the location of each value.
import { parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import { nearest } from "../../model/text.js";
import { validJsonTree } from "./json-tree.js";

/** A string value of a builder file, with its location. */
export interface JsonString {
  readonly text: string;
  readonly at: Span;
}

/** A shorter key is one typo away from too many words, so only its letter case is checked. */
const MIN_LENGTH_FOR_TYPOS = 6;

/** Throws `SourceError` for invalid JSON. A misspelled key is added to `faults` later, when its value is read. */
export function parseJson(file: SourceFile, faults: SourceError[]): Json {
  const errors: ParseError[] = [];
  const invalid = (what: string, start: number, length: number) =>
    new SourceError(`${file.path} is not valid JSON: ${what}`, { file, start, end: start + length });
  let root: Node | undefined;
  try {
    root = validJsonTree(file.text) ?? parseTree(file.text, errors, { disallowComments: true });
  } catch (error) {
    throw error instanceof RangeError ? invalid("it is nested too deeply", 0, 1) : error;
  }
  const [first] = errors;
  if (root && !first) return new Json(file, root, faults);
  const code = first ? printParseErrorCode(first.error) : "ValueExpected";
  throw invalid(code.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase(), first?.offset ?? 0, first?.length ?? 0);
}

/** A JSON value with its location. Reading it as the wrong type throws a `SourceError` at that location. */
export class Json {
  constructor(
    private readonly file: SourceFile,
    private readonly node: Node,
    readonly faults: SourceError[],
  ) {}

  get at(): Span {
    return { file: this.file, start: this.node.offset, end: this.node.offset + this.node.length };
  }

  get isList(): boolean {
    return this.node.type === "array";
  }

  /** Returns the value of a key. A misspelling of the key is recorded in `faults`, and its value is returned. */
  field(name: string): Json | undefined {
    const properties = this.expect("object", "an object").children ?? [];
    const property =
      properties.findLast((it) => it.children?.[0]?.value === name) ?? this.misspelled(name, properties);
    const value = property?.children?.[1];
    return value && value.type !== "null" ? new Json(this.file, value, this.faults) : undefined;
  }

  items(): Json[] {
    return (this.expect("array", "a list").children ?? []).map(
      (item) => new Json(this.file, item, this.faults),
    );
  }

  list(name: string): Json[] {
    return this.field(name)?.items() ?? [];
  }

  string(): JsonString {
    return { text: String(this.expect("string", "a string").value), at: this.at };
  }

  private misspelled(name: string, properties: readonly Node[]): Node | undefined {
    const property = properties.find((it) => {
      const key = String(it.children?.[0]?.value);
      if (name.length < MIN_LENGTH_FOR_TYPOS) return key.toLowerCase() === name;
      // A plural key holds a list or an object. Older builders have a list of `scripts`, which is no typo for `script`.
      const hasExpectedType = (it.children?.[1]?.type === "string") !== name.endsWith("s");
      return hasExpectedType && !key.startsWith("_") && nearest(name, [key]) !== undefined;
    });
    const key = property?.children?.[0];
    if (key) {
      const message = `${this.file.path} has the key "${key.value}", which a builder ignores`;
      this.faults.push(new SourceError(message, new Json(this.file, key, []).at, `did you mean "${name}"?`));
    }
    return property;
  }

  private expect(type: Node["type"], described: string): Node {
    if (this.node.type === type) return this.node;
    throw new SourceError(`${this.file.path} needs ${described} here`, this.at);
  }
}
