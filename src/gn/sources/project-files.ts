// This file reads and parses the files of a checkout, once for all builds.
import { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import { compareText, decodeText, nearest } from "../../model/text.js";
import type { ParseCache } from "../../tree/parse-cache.js";
import { childPath, readIfPresent, resolve, resolvedKind, walk } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { caught } from "../errors.js";
import type { ParsedFile } from "../syntax/ast.js";
import { parse } from "../syntax/parser.js";
import { joinPath } from "../values/path.js";
import type { Cause } from "../values/value.js";

const SYNC_REMEDY = "lint a synced checkout";
const THIRD_PARTY = /\/(?:third[_-]party|vendor|prebuilts?|buildtools)\//;

export function notInCheckout(path: string, at?: Span): Cause {
  return { reason: `${path} is not in the checkout`, at, remedy: SYNC_REMEDY };
}

export class ProjectFiles {
  /** The `secondary_source` folder, which holds build files for folders that have none. */
  secondary: string | undefined;
  private readonly parsedFiles = new Map<string, ParsedFile | SourceError | undefined>();
  private readonly texts = new Map<string, SourceFile | undefined>();
  private readonly corrections = new Map<string, string | undefined>();

  constructor(
    private readonly tree: FileTree,
    private readonly cache: ParseCache<ParsedFile | SourceError>,
  ) {}

  private read(path: string): ReturnType<typeof decodeText> | undefined {
    const bytes = path.startsWith("//") ? readIfPresent(this.tree, path.slice(2)) : undefined;
    return bytes && decodeText(bytes);
  }

  text(path: string): SourceFile | undefined {
    if (!this.texts.has(path)) {
      const decoded = this.read(path);
      this.texts.set(path, decoded && { path: path.slice(2), text: decoded.text });
    }
    return this.texts.get(path);
  }

  parsed(path: string): ParsedFile | SourceError | undefined {
    const known = this.parsedFiles.get(path);
    if (known || this.parsedFiles.has(path)) return known;
    const fallback = this.secondary && path.startsWith("//") && joinPath(this.secondary, path.slice(2));
    const parsed = this.load(path) ?? (fallback ? this.load(fallback) : undefined);
    this.parsedFiles.set(path, parsed);
    return parsed;
  }

  files(): SourceFile[] {
    return [...this.parsedFiles.values()].flatMap((parsed) =>
      parsed instanceof SourceError ? parsed.at.file : (parsed?.file ?? []),
    );
  }

  private load(path: string): ParsedFile | SourceError | undefined {
    const decoded = this.read(path);
    if (!decoded) return undefined;
    const file = { path: path.slice(2), text: decoded.text };
    if (decoded.encoding !== "utf-16" && decoded.encoding !== "utf-8-bom")
      return this.cache.get(path, file.text, () => caught(() => parse(file)));
    const cause = decoded.encoding === "utf-16" ? "is saved as UTF-16" : "starts with a byte-order mark";
    const help = "save it as UTF-8 with no byte-order mark";
    return new SourceError(`this file ${cause}, which gn does not accept`, { file, start: 0, end: 0 }, help);
  }

  exists(path: string): boolean {
    return path.startsWith("//") && resolvedKind(this.tree, path.slice(2)) !== undefined;
  }

  /** Returns the sorted `//` paths of the files in a folder, or undefined when the folder is absent. */
  filesIn(dir: string, recursive: boolean): string[] | undefined {
    const { tree } = this;
    const folder = dir.startsWith("//") ? resolve(tree, dir.slice(2)) : undefined;
    if (folder === undefined || tree.kind(folder) !== "folder") return undefined;
    const paths = recursive
      ? Array.from(walk(tree, folder), ({ path }) => path)
      : tree.list(folder).map((name) => childPath(folder, name));
    return paths
      .filter((path) => resolvedKind(tree, path) === "file")
      .map((path) => joinPath(dir, path.slice(childPath(folder, "").length)))
      .sort(compareText);
  }

  /**
   * Returns an existing file whose path differs from the missing `path` by a typo in one name. Without such a
   * file, the missing one is assumed to be fetched or generated, because hooks write `.gni` files even into
   * folders that are checked in. Third-party folders hold many similar names, so a path in one is never
   * treated as a typo.
   */
  typoCorrection(path: string): string | undefined {
    if (!this.corrections.has(path)) this.corrections.set(path, this.findTypo(path));
    return this.corrections.get(path);
  }

  private findTypo(path: string): string | undefined {
    if (!path.startsWith("//")) return undefined;
    const names = path.slice(2).split("/");
    let folder = "";
    for (const [index, name] of names.entries()) {
      const next = childPath(folder, name);
      if (resolve(this.tree, next) !== undefined) {
        folder = next;
        continue;
      }
      if (THIRD_PARTY.test(`/${next}/`)) return undefined;
      const whole = (other: string) => [childPath(folder, other), ...names.slice(index + 1)].join("/");
      const siblings = this.tree.list(resolve(this.tree, folder) ?? folder);
      const near = nearest(
        name,
        siblings.filter((other) => resolvedKind(this.tree, whole(other)) === "file"),
      );
      return near && `//${whole(near)}`;
    }
    return undefined;
  }
}
