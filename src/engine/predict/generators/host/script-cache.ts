// Reads and parses each script of a checkout once.
import { SourceError } from "../../../../model/errors.js";
import type { SourceFile } from "../../../../model/source.js";
import { decodeText, type TextEncoding } from "../../../../model/text.js";
import { MAX_SCRIPT_BYTES } from "../../../../python/limits.js";
import type { Script } from "../../../../python/syntax/ast.js";
import { parsePython, type Parse } from "../../../../python/syntax/parse.js";
import { ParseCache } from "../../../../tree/parse-cache.js";
import { resolve, type FileTree } from "../../../../tree/tree.js";

/** The scripts of one checkout. Paths are relative to the GN root. */
export interface ScriptCache {
  readonly tree: FileTree;
  /** The files that the change under review removes. */
  readonly removedFiles: ReadonlySet<string>;
  /** Returns a script's text, or undefined when the file is absent or larger than `MAX_SCRIPT_BYTES`. */
  source(path: string): SourceFile | undefined;
  /**
   * Returns a parsed script, or undefined when the file is absent or is JavaScript before `loadJavaScript` is
   * called. Throws `SourceError`.
   */
  script(path: string): Script | undefined;
  /**
   * Returns the path by which a script was requested, which the script sees as its own. `script.file.path` has
   * links resolved.
   */
  pathOf(script: Script): string;
  loadJavaScript(): Promise<void>;
  sources(): SourceFile[];
}

export interface StoredScript {
  readonly file: SourceFile;
  readonly encoding: TextEncoding | "too large";
  parsed?: Script | SourceError;
}

export const JAVASCRIPT = /\.[cm]?[jt]s$/;
const CODING_LINE = /^(?:.*\r?\n)?[ \t]*#.*coding[:=]/;

export function openScriptCache(
  tree: FileTree,
  parseCache = new ParseCache<StoredScript>(),
  removedFiles: ReadonlySet<string> = new Set(),
): ScriptCache {
  let parseJavaScript: Parse | undefined;
  const stored = new Map<string, StoredScript | undefined>();

  function load(path: string): StoredScript | undefined {
    const real = resolve(tree, path);
    if (real === undefined || tree.kind(real) !== "file") return undefined;
    if (tree.size(real) > MAX_SCRIPT_BYTES) return { file: { path: real, text: "" }, encoding: "too large" };
    const { text, encoding } = decodeText(tree.read(real));
    return parseCache.get([path, real, encoding].join("\0"), text, () => ({
      file: { path: real, text },
      encoding,
    }));
  }

  function get(path: string): StoredScript | undefined {
    if (!stored.has(path)) stored.set(path, load(path));
    return stored.get(path);
  }

  function parseStored({ file, encoding }: StoredScript, parse: Parse): Script | SourceError {
    const unreadable = (what: string, help?: string) =>
      new SourceError(`${file.path} ${what}`, { file, start: 0, end: 0 }, help);
    if (encoding === "too large")
      return unreadable(`is past the limit of ${MAX_SCRIPT_BYTES} bytes for a script`);
    if (encoding === "utf-16")
      return unreadable("is UTF-16, which its interpreter cannot read", "save it as UTF-8");
    if (encoding === "invalid" && !CODING_LINE.test(file.text.slice(0, 1000)))
      return unreadable("is not valid UTF-8", "save it as UTF-8");
    try {
      return parse(file);
    } catch (error) {
      if (error instanceof SourceError) return error;
      throw error;
    }
  }

  return {
    tree,
    removedFiles,
    source: (path) => (get(path)?.encoding === "too large" ? undefined : get(path)?.file),
    pathOf: (script) => [...stored].find(([, it]) => it?.parsed === script)?.[0] ?? script.file.path,
    async loadJavaScript() {
      ({ parseJavaScript } = await import("../../../../javascript/parse.js"));
    },
    script(path) {
      const [found, parse] = [get(path), JAVASCRIPT.test(path) ? parseJavaScript : parsePython];
      const parsed = found && parse && (found.parsed ??= parseStored(found, parse));
      if (parsed instanceof SourceError) throw parsed;
      return parsed;
    },
    sources: () => [...stored.values()].flatMap((it) => it?.file ?? []),
  };
}
