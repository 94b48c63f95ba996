// Finds a checkout's DEPS file, and looks up the folders that it pins.
import { SourceError } from "../../model/errors.js";
import type { SourceFile } from "../../model/source.js";
import { parsePython } from "../../python/syntax/parse.js";
import { isWithin, parentPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { readPins } from "./deps-file.js";
import type { Pin } from "./deps-file.js";
import { MONOREPO_DEPS_FILE, readSource } from "./top-files.js";

/** Maps each possible path of DEPS to the GN root's path from the top of the gclient checkout. */
const DEPS_LOCATIONS = new Map([
  [MONOREPO_DEPS_FILE, "engine/src"],
  ["flutter/DEPS", "src"],
  ["DEPS", "src"],
]);

/** The pins of a DEPS file. Most lints need none of them, so the file is parsed on first use. */
export class Pins {
  private parsed: readonly Pin[] | SourceError | undefined;

  constructor(readonly file: SourceFile | undefined) {}

  /** Every pin. The list is empty when there is no DEPS file, or when the file does not parse. */
  get all(): readonly Pin[] {
    const pins = this.read();
    return pins instanceof SourceError ? [] : pins;
  }

  /** The file's syntax error, if it has one. */
  get error(): SourceError | undefined {
    const pins = this.read();
    return pins instanceof SourceError ? pins : undefined;
  }

  at(folder: string): Pin | undefined {
    return this.all.find((pin) => pin.folder === folder);
  }

  /** Returns the innermost pin whose folder is `path` or contains it. */
  covering(path: string): Pin | undefined {
    const pins = this.all.filter(({ folder }) => isWithin(path, folder));
    return pins.sort((a, b) => b.folder.length - a.folder.length)[0];
  }

  /** Returns the pins whose folders are inside `folder`. */
  inside(folder: string): Pin[] {
    if (!this.file?.text.includes(`${folder}/`)) return [];
    return this.all.filter((pin) => pin.folder.startsWith(`${folder}/`));
  }

  /** Returns whether the file's text names `path` or a folder above it. This check often avoids parsing the file. */
  mayCover(path: string): boolean {
    return this.keyOffset(path) >= 0;
  }

  /**
   * Guesses from the unparsed text whether a CIPD package supplies `path`. The answer is only good enough for a hint.
   */
  seemsPackaged(path: string): boolean {
    const offset = this.keyOffset(path);
    return offset >= 0 && /^[^:]*:\s*\{[^\]]*["']packages["']/.test(this.file?.text.slice(offset) ?? "");
  }

  private keyOffset(path: string): number {
    const text = this.file?.text ?? "";
    for (let folder = path; folder !== ""; folder = parentPath(folder)) {
      const offset = Math.max(...["':", '":', "' :", '" :'].map((end) => text.indexOf(folder + end)));
      if (offset >= 0) return offset;
    }
    return -1;
  }

  private read(): readonly Pin[] | SourceError {
    const { file } = this;
    try {
      return (this.parsed ??= file ? readPins(parsePython(file), DEPS_LOCATIONS.get(file.path) ?? "") : []);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      return (this.parsed = error);
    }
  }
}

export function pinsOf(tree: FileTree): Pins {
  const [file] = [...DEPS_LOCATIONS.keys()].flatMap((path) => readSource(tree, path) ?? []);
  return new Pins(file);
}
