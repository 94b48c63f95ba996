// Arranges the flat list of an archive's entries into folders, and rejects the entries that cannot be unpacked
// safely.
import { InputError } from "../../model/errors.js";
import { compareText } from "../../model/text.js";
import { baseName, parentPath } from "../tree.js";
import type { FileTree, NodeKind } from "../tree.js";
import { addUsage, nameMemoryBytes } from "./nesting.js";
import type { Nesting } from "./nesting.js";

export interface Member {
  /** The name as it is stored, decoded but not normalized. */
  readonly name: string;
  /** A `special` file is a pipe, a socket or a device. */
  readonly kind: NodeKind | "special";
  readonly size: number;
  readonly isExecutable: boolean;
}

/** An entry that is left out of the tree, because tools disagree on where it goes or unpack it outside the target. */
export interface RejectedEntry {
  /** The name as it is stored. */
  readonly name: string;
  readonly why: "absolute" | "climbs" | "nameless" | "duplicate" | "below-file";
}

/** An archive of any format, as it would unpack. */
export interface ArchiveTree extends FileTree {
  readonly rejected: readonly RejectedEntry[];
  /** Returns the tree's own copy of the string `path`, so that a caller that keeps every path needs no second copy. */
  internPath(path: string): string;
  /**
   * Empties the tree, and closes its temporary file if it has one. Dropping the caller's reference alone does not
   * free its index before the rules run.
   */
  dispose(): void;
}

/** The methods of an archive's tree that read no file. */
type Listing = Omit<ArchiveTree, "readLink" | "read" | "head" | "open">;

export function isArchiveTree(tree: FileTree): tree is ArchiveTree {
  return "rejected" in tree;
}

/** Returns the path that a stored name unpacks to. The name must have passed `whyOutside`. */
export function pathOf(name: string): string {
  if (!/(^|\/)\.?(\/|$)/.test(name)) return name;
  return name
    .split("/")
    .filter((part) => part !== "" && part !== ".")
    .join("/");
}

export function whyOutside(name: string): "absolute" | "climbs" | undefined {
  if (/^([/\\]|[A-Za-z]:[/\\])/.test(name)) return "absolute";
  return /(^|[/\\])\.\.([/\\]|$)/.test(name) ? "climbs" : undefined;
}

function arrange<M extends Member>(members: readonly M[], nesting: Nesting) {
  const files = new Map<string, M>();
  const folders = new Map<string, string[]>([["", []]]);
  const specialFiles = new Map<string, string[]>();
  const rejected: RejectedEntry[] = [];

  function place(member: M): RejectedEntry["why"] | undefined {
    const path = pathOf(member.name);
    if (member.kind === "folder" && folders.has(path)) return undefined;
    if (path === "" || path.includes("\0")) return "nameless";
    if (files.has(path) || folders.has(path)) return "duplicate";

    const missing: string[] = [];
    for (let folder = parentPath(path); !folders.has(folder); folder = parentPath(folder)) {
      if (files.has(folder)) return "below-file";
      // One deep name implies thousands of folders, each with a path of its own.
      addUsage(nesting, "totalNameBytes", folder.length);
      missing.push(folder);
    }
    addUsage(nesting, "entries", missing.length);
    for (const folder of missing) folders.set(folder, []);
    for (const folder of missing) folders.get(parentPath(folder))?.push(baseName(folder));
    if (member.kind === "folder") folders.set(path, []);
    else files.set(path, member);
    const parent = parentPath(path);
    if (member.kind === "special" && !specialFiles.has(parent)) specialFiles.set(parent, []);
    (member.kind === "special" ? specialFiles : folders).get(parent)?.push(baseName(path));
    return undefined;
  }

  for (const member of members) {
    const why = whyOutside(member.name) ?? place(member);
    if (why) rejected.push({ name: member.name, why });
  }
  for (const names of folders.values()) names.sort(compareText);
  return { files, folders, specialFiles, rejected };
}

export function listMembers<M extends Member>(
  members: readonly M[],
  nesting: Nesting,
): { listing: Listing; memberAt: (path: string, kind: "file" | "link") => M } {
  addUsage(nesting, "totalNameBytes", members.length * nameMemoryBytes(nesting.prefix));
  const { files, folders, specialFiles, rejected } = arrange(members, nesting);

  function memberAt(path: string, kind: "file" | "link"): M {
    const member = files.get(path);
    if (member?.kind !== kind)
      throw new InputError(`cannot read ${nesting.location}/${path}: no such ${kind}`);
    return member;
  }

  const listing: Listing = {
    rejected,
    internPath(path) {
      const name = files.get(path)?.name;
      return name === path ? name : path;
    },
    dispose() {
      for (const index of [files, folders, specialFiles]) index.clear();
    },
    kind(path) {
      const kind = folders.has(path) ? "folder" : files.get(path)?.kind;
      return kind === "special" ? undefined : kind;
    },
    list: (folder) => folders.get(folder) ?? [],
    size: (path) => memberAt(path, "file").size,
    isExecutable: (path) => memberAt(path, "file").isExecutable,
    specialFiles: (folder) => specialFiles.get(folder) ?? [],
  };
  return { listing, memberAt };
}
