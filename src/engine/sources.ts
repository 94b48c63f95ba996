// The files of the checkout itself, as a zip or a script would find them.
import { describeMachO } from "../apple/macho.js";
import type { Span } from "../model/source.js";
import { decodeText } from "../model/text.js";
import { baseName, childPath, parentPath, resolve } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import type { FileNode, TextPiece } from "./files.js";
import { dataByName, libraryByName } from "./names.js";
import { assemble, lazyFolder } from "./nodes.js";

/** The folders that `gclient sync` fills. */
const SYNCED_FOLDER = /(^|\/)(third_party|prebuilts|buildtools)(\/|$)/;
const MAX_LIST_BYTES = 1024 * 1024;
const ZIP_MAGIC = "PK\x03\x04";

export class Sources {
  private readonly nodes = new Map<string, FileNode | undefined>();
  private readonly unreadZips = new Set<string>();

  constructor(private readonly tree: FileTree) {}

  /** Undefined when nothing is there, and no sync would bring it. */
  at(path: string): FileNode | undefined {
    if (!this.nodes.has(path)) this.nodes.set(path, this.find(path));
    return this.nodes.get(path);
  }

  /**
   * Reads the zips that were met, which cannot be done while evaluating. True when there were any: what was
   * predicted without them must then be predicted again.
   */
  async readZips(): Promise<boolean> {
    const paths = [...this.unreadZips];
    if (paths.length === 0) return false;
    const [{ readContents }, { withInnerZip }] = await Promise.all([
      import("../archive/contents.js"),
      import("../tree/zip.js"),
    ]);
    for (const path of paths) {
      const { entries } = await withInnerZip(this.tree, path, (zip) => readContents(zip, { quick: true }));
      const files = [...entries].flatMap(([name, entry]): [string, FileNode][] =>
        entry.kind === "zip" ? [] : [[name, entry.kind === "file" ? { kind: "file" } : (entry as FileNode)]],
      );
      this.zips.set(path, { kind: "zip", root: assemble(files) });
    }
    this.unreadZips.clear();
    this.nodes.clear();
    return true;
  }

  private readonly zips = new Map<string, FileNode>();

  private find(path: string): FileNode | undefined {
    const folder = resolve(this.tree, parentPath(path));
    const real = folder === undefined || path === "" ? folder : childPath(folder, baseName(path));
    if (real !== undefined && this.tree.kind(real)) return this.read(real);
    if (!SYNCED_FOLDER.test(path)) return undefined;
    const cause = {
      reason: `//${path} is not in the checkout`,
      remedy: `supply it with --mount //${path}=ZIP_OR_DIR`,
    };
    return dataByName(path) ?? libraryByName(path) ?? { kind: "opaque", cause, expected: true };
  }

  private read(path: string): FileNode {
    const { tree } = this;
    const kind = tree.kind(path);
    if (kind === "link") return { kind, target: tree.readLink(path) };
    if (kind === "folder") {
      return lazyFolder(
        () => new Map(tree.list(path).map((name) => [name, this.read(childPath(path, name))])),
      );
    }
    if (path.endsWith(".txt") && tree.size(path) <= MAX_LIST_BYTES) return this.readText(path);

    const start = tree.head(path, 64);
    const binary = describeMachO((length) => (length <= 64 ? start : tree.head(path, length)));
    if (binary) return { kind: "binary", ...binary };
    if (start.toString("latin1", 0, 4) !== ZIP_MAGIC) return { kind: "file" };
    if (!this.zips.has(path)) this.unreadZips.add(path);
    return this.zips.get(path) ?? { kind: "file" };
  }

  /** A checked-in file may be packed as a list. */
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
