// A builder's files while its scripts run: what they have written, over what was there before.
import { posix } from "node:path";
import { SYSTEM_ROOT } from "../../../../gn/index.js";
import { Cell, type Guard } from "../../../../python/values/heap.js";
import { baseName, parentPath } from "../../../../tree/tree.js";
import type { FileNode, FolderNode, Lookup } from "../../files/file-nodes.js";
import { childOf, joinNodes, withNodeAt } from "../../files/node-edits.js";

export const TEMP_FOLDER = "/tmp";
const MAX_LINKS_FOLLOWED = 40;

/** By absolute path. No path lies below another. Undefined is for what was removed. */
type Written = Map<string, FileNode | undefined>;

/** The absolute path of one that is relative to the GN root. */
export function onDisk(path: string): string {
  return posix.resolve(SYSTEM_ROOT, path);
}

/** Undefined for a path outside the GN root. */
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
  /** With the links before its last name followed. */
  readonly path: string;
  /** It has the `maybe` of the folders above it. */
  readonly node: FileNode | undefined;
}

export class Disk extends Cell<Written> {
  private lastRoot: string | undefined;

  constructor(
    private readonly before: Lookup,
    /** Folders that are there whatever `before` says, such as the builds' out folders. */
    private readonly folders: readonly string[] = [],
    written: Written = new Map(),
  ) {
    super(written);
  }

  /** A disk that starts as this one is now. */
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

  /** Whether scripts have made what is at a path. */
  isWritten(path: string): boolean {
    return this.rootOf(path) !== undefined;
  }

  /** A script mostly works in one folder, and searching upwards from a path takes a lookup for each name. */
  private rootOf(path: string): string | undefined {
    const { lastRoot, data } = this;
    if (lastRoot !== undefined && isWithin(path, lastRoot) && data.has(lastRoot)) return lastRoot;
    const root = rootOf(data, path);
    this.lastRoot = root ?? lastRoot;
    return root;
  }

  /** A link in the last name is not followed. */
  find(path: string, linksLeft = MAX_LINKS_FOLLOWED): Found {
    const root = this.rootOf(path);
    if (root === undefined) return { path, node: this.untouched(path) };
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

  /** What a path leads to once every link is followed. */
  follow(path: string): Found {
    let found = this.find(path);
    for (let links = 0; found.node?.kind === "link"; links++) {
      if (links === MAX_LINKS_FOLLOWED) return { path, node: undefined };
      found = this.find(posix.resolve(parentPath(found.path), found.node.target));
    }
    return found;
  }

  /** Call it on `data` that may be edited. It makes the folders above `path`. */
  set(given: string, node: FileNode | undefined): void {
    const path = this.isWritten(given) ? this.find(given).path : given;
    const root = this.rootOf(path);
    if (root !== undefined) {
      this.data.set(root, withNodeAt(this.data.get(root), path.slice(root.length).split("/").slice(1), node));
      return;
    }
    const parent = parentPath(path);
    // A new folder is kept whole, so that asking what it holds costs no search.
    if (node && parent !== "" && !this.untouched(parent, true)) {
      return this.set(parent, { kind: "folder", children: new Map([[baseName(path), node]]) });
    }
    for (const other of this.data.keys()) if (isWithin(other, path)) this.data.delete(other);
    this.data.set(path, node);
  }

  private untouched(path: string, shallow = false): FileNode | undefined {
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
          : outside(path);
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

  /** A folder that holds the way to each of `folders`, none of which is looked into until it must be. */
  private listing(path: string, folders: readonly string[]): FolderNode {
    const names = folders.flatMap((folder) => folder.slice(path.length).split("/")[1] ?? []);
    const inside = (name: string): FolderNode => {
      const find = () => this.untouched(`${path}/${name}`);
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

function outside(path: string): FileNode {
  return { kind: "opaque", cause: { reason: `${path} is outside the checkout` }, expected: false };
}

/** The one of `roots` that is `path` or lies above it. */
function rootOf(roots: { has(path: string): boolean }, path: string): string | undefined {
  for (let at = path; at !== ""; at = parentPath(at)) if (roots.has(at)) return at;
  return undefined;
}
