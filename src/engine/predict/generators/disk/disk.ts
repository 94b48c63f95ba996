// Models a builder's disk while its scripts run: what the scripts have written is laid over what was there before.
import { posix } from "node:path";
import { SYSTEM_ROOT } from "../../../../gn/index.js";
import { Cell, type Guard } from "../../../../python/values/heap.js";
import { baseName, parentPath } from "../../../../tree/tree.js";
import type { FileNode, FolderNode, Lookup } from "../../files/file-nodes.js";
import { MAX_LINKS_FOLLOWED } from "../../files/folders.js";
import { childOf, joinNodes, withNodeAt } from "../../files/node-edits.js";

/** The absolute path of `//out`, which holds the outputs of builds and generators. */
export const OUT = onDisk("out");
export const TEMP_FOLDER = "/tmp";

/** The written nodes, keyed by absolute path. No key lies below another. An undefined value marks a removed path. */
type Written = Map<string, FileNode | undefined>;

/** Turns a path from the GN root into an absolute path. */
export function onDisk(path: string): string {
  return posix.resolve(SYSTEM_ROOT, path);
}

/** Turns an absolute path into a path from the GN root. Returns undefined for a path outside the root. */
export function fromRoot(path: string): string | undefined {
  return isWithin(path, SYSTEM_ROOT) ? path.slice(SYSTEM_ROOT.length + 1) : undefined;
}

export function isWithin(path: string, folder: string): boolean {
  return (
    path.startsWith(folder) &&
    (path.length === folder.length || path[folder.length] === "/" || folder === "/")
  );
}

export interface Found {
  /** The path with its links resolved, except in the last component. */
  readonly path: string;
  /** The node at the path, which inherits the condition (`maybe`) of the folders above it. */
  readonly node: FileNode | undefined;
}

export class Disk extends Cell<Written> {
  private lastRoot: string | undefined;

  constructor(
    private readonly before: Lookup,
    /** The folders that exist even if `before` lacks them, such as the builds' out folders. */
    private readonly folders: readonly string[] = [],
    written: Written = new Map(),
  ) {
    super(written);
  }

  /** Returns an independent copy of this disk. */
  fork(): Disk {
    return new Disk(this.before, this.folders, this.copy());
  }

  copy(): Written {
    return new Map(this.data);
  }

  join(guard: Guard, yes: Written, no: Written): Written {
    const [a, b] = [new Disk(this.before, this.folders, yes), new Disk(this.before, this.folders, no)];
    const paths = new Set([...yes.keys(), ...no.keys()]);
    const tops = [...paths].filter((path) => rootOf(paths, parentPath(path)) === undefined);
    return new Map(tops.map((path) => [path, joinNodes(guard, a.find(path).node, b.find(path).node)]));
  }

  /** Returns whether a script has written the path or a folder above it. */
  isWritten(path: string): boolean {
    return this.rootOf(path) !== undefined;
  }

  /**
   * Returns the key of `data` at or above `path`. The last result is tried first, because a script mostly works in
   * one folder, and a search upwards takes a lookup for each component.
   */
  private rootOf(path: string): string | undefined {
    const { lastRoot, data } = this;
    if (lastRoot !== undefined && isWithin(path, lastRoot) && data.has(lastRoot)) return lastRoot;
    const root = rootOf(data, path);
    this.lastRoot = root ?? lastRoot;
    return root;
  }

  /** Looks up a path. A link in the last component is not followed. */
  find(path: string, linksLeft = MAX_LINKS_FOLLOWED): Found {
    const root = this.rootOf(path);
    if (root === undefined) return { path, node: this.findUnwritten(path) };
    let node = this.data.get(root);
    let end = root.length;
    const names = path.slice(root.length).split("/");
    for (let i = 1, name; (name = names[i]) !== undefined; i++) {
      if (node?.kind === "link") {
        const target = posix.resolve(parentPath(path.slice(0, end)), node.target) + path.slice(end);
        return linksLeft > 0 ? this.find(target, linksLeft - 1) : { path, node: undefined };
      }
      node = node && childOf(node, name);
      end += name.length + 1;
    }
    return { path, node };
  }

  /** Looks up a path and follows every link. */
  follow(path: string): Found {
    let found = this.find(path);
    for (let links = 0; found.node?.kind === "link"; links++) {
      if (links === MAX_LINKS_FOLLOWED) return { path, node: undefined };
      found = this.find(posix.resolve(parentPath(found.path), found.node.target));
    }
    return found;
  }

  /** Writes or removes a path, and creates the folders above it. The caller must first make `data` editable. */
  set(given: string, node: FileNode | undefined): void {
    const path = this.isWritten(given) ? this.find(given).path : given;
    const root = this.rootOf(path);
    if (root !== undefined) {
      this.data.set(root, withNodeAt(this.data.get(root), path.slice(root.length).split("/").slice(1), node));
      return;
    }
    // Recording the removal of an absent path would make its folder seem to exist.
    if (!node && !this.findUnwritten(path, true)) return;
    const parent = parentPath(path);
    // A new folder is stored as one node, so that listing it needs no search.
    if (node && parent !== "" && !this.findUnwritten(parent, true)) {
      return this.set(parent, { kind: "folder", children: new Map([[baseName(path), node]]) });
    }
    for (const other of this.data.keys()) if (isWithin(other, path)) this.data.delete(other);
    this.data.set(path, node);
  }

  /**
   * Looks up a path that is not written itself, though paths below it may be. `shallow` skips listing a known
   * folder.
   */
  private findUnwritten(path: string, shallow = false): FileNode | undefined {
    const inner = [...this.data.keys()].filter((other) => isWithin(other, path));
    const relative = fromRoot(path);
    const names = [SYSTEM_ROOT, TEMP_FOLDER, ...this.folders].filter((folder) => isWithin(folder, path));
    const isFolder = names.length > 0 || inner.length > 0;
    if (shallow && isFolder) return EMPTY;
    let node =
      relative !== undefined
        ? this.before(relative)
        : isWithin(path, TEMP_FOLDER)
          ? undefined
          : outsideCheckout(path);
    if (!node && isFolder) node = this.listing(path, names);
    for (const other of inner)
      node = withNodeAt(
        node,
        other
          .slice(path === "/" ? 0 : path.length)
          .split("/")
          .slice(1),
        this.data.get(other),
      );
    return node;
  }

  /** Returns a folder whose descendants lead to each of `folders`. Their contents are looked up only on use. */
  private listing(path: string, folders: readonly string[]): FolderNode {
    const names = folders.flatMap((folder) => folder.slice(path.length).split("/")[1] ?? []);
    const inside = (name: string): FolderNode => {
      const find = () => this.findUnwritten(`${path}/${name}`);
      return {
        kind: "folder",
        get children() {
          const node = find();
          return node?.kind === "folder" ? node.children : new Map();
        },
      };
    };
    return { kind: "folder", children: new Map(names.map((name) => [name, inside(name)])) };
  }
}

const EMPTY: FolderNode = { kind: "folder", children: new Map() };

function outsideCheckout(path: string): FileNode {
  return { kind: "opaque", cause: { reason: `${path} is outside the checkout` }, expected: false };
}

/** Returns the member of `roots` that is `path` or lies above it. */
function rootOf(roots: { has(path: string): boolean }, path: string): string | undefined {
  for (let at = path; at !== ""; at = parentPath(at)) if (roots.has(at)) return at;
  return undefined;
}
