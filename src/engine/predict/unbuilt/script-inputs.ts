// The inputs that generators read and no build makes. Each is replaced by a file of unknown contents, so that the
// scripts can be followed to the other faults of their zips.
import type { Span, Unknown } from "../../../model/source.js";
import { nearest } from "../../../model/text.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { Task } from "../../builders/builder-file.js";
import { OUT } from "../../builders/task-parameters.js";
import type { BuiltFiles, FileNode } from "../files/file-nodes.js";
import { folderOf, opaque } from "../files/node-edits.js";
import type { Generated } from "../files/scripts-interface.js";
import { fromRoot, isWithin, onDisk } from "../generators/disk/disk.js";
import type { Disk } from "../generators/disk/disk.js";

/** Such a replacement is a folder, so that a script which asks whether it is one goes on. */
const BUNDLE = /\.(app|bundle|dSYM|framework|xcframework)$/;

/** An absolute path that a script asked for in vain. */
export interface MissingInput {
  readonly path: string;
  readonly at: Span | undefined;
}

export class UnbuiltInputs {
  readonly found: Generated["unbuilt"][number][] = [];
  /** The cause of the last file read that is unknown because something is absent. The caller clears it. */
  lastRead: Unknown | undefined;
  /** By path from the GN root. */
  private readonly replacements = new Map<string, Unknown>();

  constructor(private readonly built: BuiltFiles) {}

  lookup(path: string): FileNode | undefined {
    for (const [replaced, cause] of this.replacements) {
      if (!isWithin(path, replaced)) continue;
      this.lastRead = cause;
      return BUNDLE.test(path) ? { ...folderOf(), incomplete: cause } : opaque(cause);
    }
    const node = this.built.lookup(path);
    if (node?.kind === "opaque" && node.cause.absent !== undefined) this.lastRead = node.cause;
    return node;
  }

  /** Whether a build would make it. A script that has read an unknown file may also miss what it makes from that. */
  isInput({ path }: MissingInput, disk: Disk): boolean {
    const folders = this.lastRead ? this.built.outFolders.map(onDisk) : [OUT];
    return folders.some((folder) => isWithin(path, folder)) && !disk.isWritten(path);
  }

  /** Gives the input's path from the GN root. */
  record(input: MissingInput, task: Task, meant?: string): string {
    const path = fromRoot(input.path) ?? input.path;
    this.found.push({ path, at: input.at, task, meant });
    return path;
  }

  /** The whole of an absent folder is replaced, as the other files in it have the same cause. */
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

/** A zip that was made from an absent file, with that as the cause of all that is unknown in it. */
export function withCause<T extends FileNode>(node: T, cause: Unknown): T {
  const changed: T = { ...node, maybe: node.maybe && { ...node.maybe, absent: cause.absent } };
  if (node.kind === "opaque") return node.expected ? changed : { ...changed, cause };
  if (node.kind === "zip") return { ...changed, root: withCause(node.root, cause) };
  if (node.kind !== "folder") return changed;
  const children = new Map(Array.from(node.children, ([name, child]) => [name, withCause(child, cause)]));
  return { ...changed, children, incomplete: node.incomplete && cause };
}
