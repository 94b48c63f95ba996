// Packs, unpacks and finds predicted zips on the disk.
import type { Str } from "../../../../python/values/str.js";
import { parentPath } from "../../../../tree/tree.js";
import type { FileNode, FolderNode, ZipNode } from "../../files/file-nodes.js";
import { asFolder, folderOf, opaque, overlaid, withNodeAt } from "../../files/node-edits.js";
import type { ZipPlace } from "../../files/scripts-interface.js";
import { fromRoot, type Disk } from "./disk.js";
import type { Effects } from "./effects.js";

export interface Packed {
  /** The file's path in the zip. */
  readonly name: Str;
  readonly node: FileNode;
}

/** Returns a tree that holds only this file, at its path in the zip. */
function placed({ name, node }: Packed, effects: Effects): FileNode {
  const path = name.cause ? parentPath(name.knownStart) : name.text;
  const names = path.split("/").filter((it) => it !== "" && it !== ".");
  const content = name.cause ? { ...folderOf(), incomplete: name.cause } : node;
  // A literal name in the script locates the packing best. For a computed name, or a name from the builder file,
  // the call is better.
  const { site } = effects;
  const isLiteral = names.length > 0 && name.pieces.length === 1 && name.at?.file === site.file;
  return withNodeAt(undefined, names, { ...content, packedAt: isLiteral ? name.at : site }) ?? content;
}

/** Adds files to a zip, which is created if it is absent. Entries with the same names are replaced. */
export function addToZip(effects: Effects, zip: Str, files: readonly Packed[]): void {
  const old = effects.find(zip, true).node;
  let root: FolderNode = old?.kind === "zip" ? old.root : folderOf();
  if (old?.kind === "zip" && old.maybe) root = asFolder({ ...root, maybe: old.maybe });
  for (const file of files) {
    effects.call.m.countSteps(1 + (root.children.size >> 3));
    root = asFolder(overlaid(root, placed(file, effects)));
  }
  effects.add(zip, { kind: "zip", root, declaredAt: old?.kind === "zip" ? old.declaredAt : effects.site });
}

export function unzip(effects: Effects, zip: Str, folder: Str, { keepLinks } = { keepLinks: true }): void {
  const node = effects.need(zip);
  const cause =
    node.kind === "opaque" ? node.cause : { reason: "what the archive holds is not known", at: effects.site };
  effects.makeFolder(folder);
  effects.add(folder, node.kind === "zip" ? unpacked(node.root, keepLinks) : opaque(cause));
}

/** Returns a node as it is after extraction. `packedAt` is cleared, because the files may be packed again. */
function unpacked(node: FileNode, keepLinks: boolean): FileNode {
  if (node.kind === "link" && !keepLinks)
    return { kind: "file", text: [{ text: node.target }], maybe: node.maybe };
  const children =
    node.kind === "folder" &&
    new Map(Array.from(node.children, ([name, child]) => [name, unpacked(child, keepLinks)]));
  return { ...node, ...(children && { children }), packedAt: undefined };
}

function zipsIn(node: FileNode | undefined, seen: Set<FileNode>): ZipNode[] {
  if (!node || seen.has(node)) return [];
  seen.add(node);
  return node.kind === "zip"
    ? [node]
    : node.kind === "folder"
      ? [...node.children.values()].flatMap((child) => zipsIn(child, seen))
      : [];
}

/** Returns the zips that are on the disk `after` and not on the disk `before`. */
export function zipsMade(before: Disk, after: Disk): ZipNode[] {
  const seen = new Set<FileNode>();
  for (const node of before.data.values()) zipsIn(node, seen);
  return [...after.data.values()].flatMap((node) => zipsIn(node, seen));
}

/** Returns every zip that the scripts have written. */
export function zipsOn(disk: Disk): ZipPlace[] {
  const zipsAt = (path: string, node: FileNode | undefined): ZipPlace[] =>
    node?.kind === "zip"
      ? [{ path: fromRoot(path) ?? path, at: node.declaredAt }]
      : [...(node?.kind === "folder" ? node.children : [])].flatMap(([name, child]) =>
          zipsAt(`${path}/${name}`, child),
        );
  return [...disk.data].flatMap(([path, node]) => zipsAt(path, node));
}
