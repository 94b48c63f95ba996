// Parses a project.pbxproj. Xcode writes the old NeXTSTEP format of property list, and also reads XML and
// JSON.
import { parsePlist } from "../../apple/plist/plist.js";
import type { PlistDict, PlistValue } from "../../apple/plist/value.js";
import { reasonOf } from "../../apple/support/invalid-code.js";
import { messageOf } from "../../model/errors.js";
import type { SourceFile } from "../../model/source.js";
import { MAX_PROJECT_NESTING } from "../limits.js";
import { errorAt, matchAt } from "../parsing.js";

export interface ProjectFile {
  readonly root: PlistValue;
  /** The offset at which each dictionary starts. Offsets are known only for the NeXTSTEP format. */
  readonly offsets?: ReadonlyMap<PlistDict, number>;
}

const SPACE_OR_COMMENT = /\s+|\/\/[^\r\n]*|\/\*[^]*?\*\//y;
const BARE_STRING = /[^\s"'=;,(){}]+?(?=[\s"'=;,(){}]|\/\*|$)/y;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

function unescape(text: string): string {
  return text.replace(/\\(U[\da-fA-F]{4}|[^])/g, (_, escape: string) =>
    escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
  );
}

function parseNextStep(file: SourceFile): ProjectFile {
  const { text } = file;
  const offsets = new Map<PlistDict, number>();
  let at = 0;

  /** Skips spaces and comments, and returns the next character. */
  function peek(): string | undefined {
    for (let space; (space = matchAt(SPACE_OR_COMMENT, text, at));) at += space.length;
    if (text.startsWith("/*", at)) throw errorAt(file, at, "this comment is never closed");
    return text[at];
  }

  function fail(expected: string): never {
    const lineStart = text.lastIndexOf("\n", at) + 1;
    if (/^(<{7}|={7}|>{7})/.test(text.slice(lineStart, lineStart + 7))) {
      throw errorAt(file, lineStart, "a merge conflict is not resolved");
    }
    const found = at < text.length ? JSON.stringify(text[at]) : "the end of the file";
    throw errorAt(file, at, `expected ${expected}, but found ${found}`);
  }

  function take(character: string): boolean {
    if (peek() !== character) return false;
    at++;
    return true;
  }

  function expect(character: string): void {
    if (!take(character)) fail(`"${character}"`);
  }

  function readString(what: string): string {
    const quote = peek();
    const start = at;
    if (quote !== '"' && quote !== "'") {
      const bare = matchAt(BARE_STRING, text, at);
      if (bare === undefined || bare.startsWith("<<")) fail(what);
      at += bare.length;
      return bare;
    }
    for (at++; text[at] !== quote; at += text[at] === "\\" ? 2 : 1) {
      if (at >= text.length) throw errorAt(file, start, "this string is never closed");
    }
    return unescape(text.slice(start + 1, at++));
  }

  function readValue(depth: number): PlistValue {
    if (depth > MAX_PROJECT_NESTING) {
      throw errorAt(file, at, `values are nested past the limit of ${MAX_PROJECT_NESTING} levels`);
    }
    if (take("(")) {
      const list: PlistValue[] = [];
      while (!take(")")) {
        list.push(readValue(depth + 1));
        if (peek() !== ")") expect(",");
      }
      return list;
    }
    if (!take("{")) return readString("a value");
    const dict: PlistDict = new Map();
    offsets.set(dict, at);
    while (!take("}")) {
      const key = readString('a key or "}"');
      expect("=");
      dict.set(key, readValue(depth + 1));
      expect(";");
    }
    return dict;
  }

  const root = readValue(0);
  if (peek() !== undefined) fail("the end of the file");
  return { root, offsets };
}

function parseJson(file: SourceFile): PlistValue {
  const toDict = (_: string, value: unknown) =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? new Map(Object.entries(value))
      : value;
  try {
    return JSON.parse(file.text, toDict) as PlistValue;
  } catch (error) {
    const [, offset = "0"] = /at position (\d+)/.exec(messageOf(error)) ?? [];
    throw errorAt(file, Number(offset), "not valid JSON");
  }
}

/**
 * Parses a project in any of its formats. Throws an `InputError` with the line when Xcode could not open the
 * file.
 */
export function parseProjectFile(file: SourceFile): ProjectFile {
  if (/^\s*\{\s*"\w+"\s*:/.test(file.text)) return { root: parseJson(file) };
  if (!/^\s*<[?!p]/.test(file.text)) return parseNextStep(file);
  try {
    return { root: parsePlist("the project", Buffer.from(file.text)) };
  } catch (error) {
    throw errorAt(file, 0, reasonOf(error));
  }
}
