// The folders that a checkout's DEPS file pins.
import { SourceError } from "../../model/errors.js";
import type { SourceFile } from "../../model/source.js";
import { parsePython } from "../../python/syntax/parse.js";
import { parentPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { readPins } from "./deps-file.js";
import type { Pin } from "./deps-file.js";
import { MONOREPO_DEPS_FILE, readSource } from "./top-files.js";

/** Where DEPS may be, with the GN root's path from the top of the gclient checkout. */
const PLACES = new Map([
  [MONOREPO_DEPS_FILE, "engine/src"],
  ["flutter/DEPS", "src"],
  ["DEPS", "src"],
]);

export const DEPS_FILES: readonly string[] = [...PLACES.keys()];

export function isAtOrBelow(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

/** Most lints need no pin, so the file is parsed on first use. */
export class Pins {
  private parsed: readonly Pin[] | SourceError | undefined;

  constructor(readonly file: SourceFile | undefined) {}

  /** Empty when there is no DEPS file, or when it does not parse. */
  get all(): readonly Pin[] {
    const pins = this.read();
    return pins instanceof SourceError ? [] : pins;
  }

  /** Why the file does not parse. */
  get error(): SourceError | undefined {
    const pins = this.read();
    return pins instanceof SourceError ? pins : undefined;
  }

  at(folder: string): Pin | undefined {
    return this.all.find((pin) => pin.folder === folder);
  }

  /** The innermost pin whose folder is or holds `path`. */
  covering(path: string): Pin | undefined {
    const pins = this.all.filter(({ folder }) => isAtOrBelow(path, folder));
    return pins.sort((a, b) => b.folder.length - a.folder.length)[0];
  }

  /** The pins whose folders lie inside `folder`. */
  inside(folder: string): Pin[] {
    if (!this.file?.text.includes(`${folder}/`)) return [];
    return this.all.filter((pin) => pin.folder.startsWith(`${folder}/`));
  }

  /** Whether the text of the file names `path` or a folder above it. Asking this first often spares the parse. */
  mayCover(path: string): boolean {
    return this.keyOffset(path) >= 0;
  }

  /** Whether the text that follows that name says CIPD. It is not parsed, so this is good only for a hint. */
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
      return (this.parsed ??= file ? readPins(parsePython(file), PLACES.get(file.path) ?? "") : []);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      return (this.parsed = error);
    }
  }
}

export function pinsOf(tree: FileTree): Pins {
  const [file] = DEPS_FILES.flatMap((path) => readSource(tree, path) ?? []);
  return new Pins(file);
}
