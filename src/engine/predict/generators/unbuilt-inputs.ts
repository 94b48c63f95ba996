// Tracks the inputs that generators read and no build makes. Each input is replaced by a file of unknown contents,
// so that evaluation can go on and find the other faults of the script's zips.
import type { Span, Unknown } from "../../../model/source.js";
import { nearest } from "../../../model/text.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { Task } from "../../builders/builder-file.js";
import type { BuiltFiles, FileNode } from "../files/file-nodes.js";
import { folderOf, opaque } from "../files/node-edits.js";
import type { GeneratorResult } from "../files/scripts-interface.js";
import { fromRoot, isWithin, onDisk, OUT } from "./disk/disk.js";
import type { Disk } from "./disk/disk.js";

/** The replacement for a bundle is a folder, so that a script's test for a folder passes. */
const BUNDLE = /\.(app|bundle|dSYM|framework|xcframework)$/;

/** An absolute path that a script needed and did not find. */
export interface MissingInput {
  readonly path: string;
  readonly at: Span | undefined;
}

export class UnbuiltInputs {
  readonly found: GeneratorResult["unbuilt"][number][] = [];
  /** Set when a script reads a file that is unknown because something is absent. The caller clears it. */
  lastAbsentRead: Unknown | undefined;
  /** The cause for each replaced input, keyed by its path from the GN root. */
  private readonly replacements = new Map<string, Unknown>();

  constructor(private readonly built: BuiltFiles) {}

  lookup(path: string): FileNode | undefined {
    for (const [replaced, cause] of this.replacements) {
      if (!isWithin(path, replaced)) continue;
      this.lastAbsentRead = cause;
      return BUNDLE.test(path) ? { ...folderOf(), incomplete: cause } : opaque(cause);
    }
    const node = this.built.lookup(path);
    if (node?.kind === "opaque" && node.cause.absent !== undefined) this.lastAbsentRead = node.cause;
    return node;
  }

  /**
   * Returns whether a build should have made the path. A script that has read an unknown file may also fail to find
   * what it derives from that file, so then only paths in the builds' out folders count.
   */
  isInput({ path }: MissingInput, disk: Disk): boolean {
    const folders = this.lastAbsentRead ? this.built.outFolders.map(onDisk) : [OUT];
    return folders.some((folder) => isWithin(path, folder)) && !disk.isWritten(path);
  }

  /** Records an unbuilt input, and returns its path from the GN root. */
  record(input: MissingInput, task: Task, meant?: string): string {
    const path = fromRoot(input.path) ?? input.path;
    this.found.push({ path, at: input.at, task, meant });
    return path;
  }

  /**
   * Records and replaces an input. If its folder is absent too, the whole folder is replaced, because the other
   * files in it are absent for the same cause.
   */
  replace(input: MissingInput, task: Task, disk: Disk): Unknown {
    let absent = input.path;
    while (isWithin(parentPath(parentPath(absent)), OUT) && !disk.find(parentPath(absent)).node)
      absent = parentPath(absent);
    const folder = disk.find(parentPath(absent)).node;
    const name = nearest(baseName(absent), folder?.kind === "folder" ? folder.children.keys() : []);
    const near = name && `${parentPath(absent)}/${name}${input.path.slice(absent.length)}`;
    const path = this.record(input, task, near && disk.find(near).node && fromRoot(near));
    const cause = { reason: `${path} is not built`, at: input.at, absent: path };
    this.replacements.set(fromRoot(absent) ?? absent, cause);
    return cause;
  }
}

/** Returns a zip that was made from an absent file, with `cause` as the cause of everything that is unknown in it. */
export function withCause<T extends FileNode>(node: T, cause: Unknown): T {
  const changed: T = { ...node, maybe: node.maybe && { ...node.maybe, absent: cause.absent } };
  if (node.kind === "opaque") return node.expected ? changed : { ...changed, cause };
  if (node.kind === "zip") return { ...changed, root: withCause(node.root, cause) };
  if (node.kind !== "folder") return changed;
  const children = new Map(Array.from(node.children, ([name, child]) => [name, withCause(child, cause)]));
  return { ...changed, children, incomplete: node.incomplete && cause };
}
