// Presents the checkout's own files as the nodes that a zip or a script would find.
import { describeMachO } from "../../../apple/macho/macho.js";
import type { Entry } from "../../../model/facts/archive.js";
import type { Span } from "../../../model/source.js";
import { decodeText } from "../../../model/text.js";
import { baseName, childPath, isWithin, parentPath, resolve } from "../../../tree/tree.js";
import type { FileTree } from "../../../tree/tree.js";
import type { Pins } from "../../checkout/pins.js";
import type { FileNode, TextPiece } from "./file-nodes.js";
import { assemble, descend, lazyFolder } from "./folders.js";
import { entriesAsFolder } from "./from-entries.js";
import { dataByName, libraryByName } from "./kind-by-name.js";

/** The folders that `gclient sync` fills. */
const SYNCED_FOLDER = /(^|\/)(third_party|prebuilts|buildtools)(\/|$)/;
const MAX_LIST_BYTES = 1024 * 1024;
const ZIP_MAGIC = "PK\x03\x04";

export class CheckoutFiles {
  private readonly nodes = new Map<string, FileNode | undefined>();
  private readonly unreadZips = new Set<string>();
  private readonly zips = new Map<string, FileNode>();
  /** The prebuilts that were read from their registry, keyed by folder. */
  private readonly supplied = new Map<string, FileNode>();

  constructor(
    private readonly tree: FileTree,
    private readonly pins: Pins,
  ) {}

  /** Puts a package's files into a pinned folder. Any prediction made without these files must be repeated. */
  supply(folder: string, entries: readonly Entry[]): void {
    this.supplied.set(folder, entriesAsFolder(entries, folder));
    this.nodes.clear();
  }

  /** Returns whether a pinned folder is synced, mounted or supplied. */
  hasContents(folder: string): boolean {
    return this.supplied.has(folder) || this.tree.list(resolve(this.tree, folder) ?? folder).length > 0;
  }

  /**
   * Returns the node at a path from the GN root, or undefined when the path is absent and no sync would create it.
   */
  at(path: string): FileNode | undefined {
    if (!this.nodes.has(path)) this.nodes.set(path, this.find(path));
    return this.nodes.get(path);
  }

  /**
   * Reads the zips that lookups have found so far. Reading is asynchronous, so it cannot happen during evaluation.
   * Returns true when there were any, and the prediction must then be repeated.
   */
  async readZips(): Promise<boolean> {
    const paths = [...this.unreadZips];
    if (paths.length === 0) return false;
    const [{ readContents }, { withInnerZip }] = await Promise.all([
      import("../../../archive/contents.js"),
      import("../../../tree/archive/zip/zip.js"),
    ]);
    for (const path of paths) {
      const { entries } = await withInnerZip(this.tree, path, (zip) => readContents(zip, { quick: true }));
      this.zips.set(path, { kind: "zip", root: entriesAsFolder([...entries.values()], path) });
    }
    this.unreadZips.clear();
    this.nodes.clear();
    return true;
  }

  private find(path: string): FileNode | undefined {
    const folder = resolve(this.tree, parentPath(path));
    const real = folder === undefined || path === "" ? folder : childPath(folder, baseName(path));
    return real !== undefined && this.tree.kind(real) ? this.read(real, path) : this.unsynced(path);
  }

  /** Returns what `gclient sync` would put at a path that the checkout lacks. */
  private unsynced(path: string): FileNode | undefined {
    for (const [folder, node] of this.supplied)
      if (isWithin(path, folder)) return descend(node, path.slice(folder.length));
    const { pins } = this;
    const inner = pins.inside(path).map(({ folder }) => folder);
    if (inner.length > 0 && !pins.covering(path)) {
      return assemble(
        inner.flatMap((folder) => {
          const node = this.at(folder);
          return node ? [[folder.slice(path.length + 1), node] as const] : [];
        }),
      );
    }

    if (!SYNCED_FOLDER.test(path) && !(pins.mayCover(path) && pins.covering(path))) return undefined;
    const guess = dataByName(path) ?? libraryByName(path);
    if (guess) return { ...guess, source: path };
    const online = pins.seemsPackaged(path) ? "read it with --online, or " : "";
    const cause = {
      reason: `//${path} is not in the checkout`,
      remedy: `${online}supply it with --mount //${path}=PATH`,
      unsyncedPath: path,
    };
    return { kind: "opaque", cause, expected: true, source: path };
  }

  /** `real` is the path with its links resolved, and `path` is the path as the build names it. */
  private read(real: string, path: string): FileNode {
    const { tree } = this;
    const kind = tree.kind(real);
    if (kind === "link") return { kind, target: tree.readLink(real) };
    if (kind !== "folder") return { ...this.readFile(real), source: path };
    // git leaves an empty folder in the place of a submodule.
    const placeholder = this.pins.mayCover(path) && tree.list(real).length === 0 && this.pins.at(path);
    return (placeholder && this.unsynced(path)) || lazyFolder(() => this.childrenOf(real, path));
  }

  private childrenOf(real: string, path: string): Map<string, FileNode> {
    const children = new Map<string, FileNode>();
    for (const name of this.tree.list(real))
      children.set(name, this.read(childPath(real, name), childPath(path, name)));
    for (const { folder } of this.pins.inside(path)) {
      const [name = ""] = folder.slice(path.length + 1).split("/");
      const node = children.get(name) ?? this.at(childPath(path, name));
      if (node) children.set(name, node);
    }
    return children;
  }

  private readFile(path: string): FileNode {
    const { tree } = this;
    if (path.endsWith(".txt") && tree.size(path) <= MAX_LIST_BYTES) return this.readText(path);

    const start = tree.head(path, 64);
    const binary = describeMachO((length) => (length <= 64 ? start : tree.head(path, length)));
    if (binary) return { kind: "binary", ...binary };
    if (start.toString("latin1", 0, 4) !== ZIP_MAGIC) return { kind: "file" };
    if (!this.zips.has(path)) this.unreadZips.add(path);
    return this.zips.get(path) ?? { kind: "file" };
  }

  /** Keeps the position of each line, because a checked-in text file may be packed as a signing list. */
  private readText(path: string): FileNode {
    const { text, encoding } = decodeText(this.tree.read(path));
    const file = { path, text };
    const span = (start: number, length: number): Span => ({ file, start, end: start + length });
    const lines = Array.from(text.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g), (line): TextPiece => ({
      text: line[0],
      at: span(line.index, line[1]?.length ?? 0),
    }));
    return {
      kind: "file",
      text: lines,
      declaredAt: span(0, 0),
      encoding: encoding === "utf-8" ? undefined : encoding,
    };
  }
}
