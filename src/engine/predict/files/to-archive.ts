// Flattens a predicted zip into the `Archive` that the rules read.
import { LIST_NAMES } from "../../../model/facts/archive.js";
import type { Archive, Entry, ListEntry, ListName, SigningList } from "../../../model/facts/archive.js";
import type { Unknown } from "../../../model/source.js";
import { childPath } from "../../../tree/tree.js";
import type { FileNode, FolderNode, TextPiece, ZipNode } from "./file-nodes.js";

type Provenance = Pick<Entry, "packedAt" | "addedAt" | "maybe">;
type KnownPiece = Exclude<TextPiece, { unknown: Unknown }>;

/** Returns the entries of a predicted zip, those of nested zips included, and its signing lists. */
export function toArchive(zip: ZipNode, identity: Pick<Archive, "name" | "builder" | "madeBy">): Archive {
  const entries = new Map<string, Entry>();

  function addFolder(folder: FolderNode, at: string, inherited: Provenance): void {
    if (folder.incomplete && at !== "") {
      entries.set(at, { kind: "opaque", path: at, cause: folder.incomplete, expected: false, ...inherited });
    }
    for (const [name, node] of folder.children) {
      const provenance = {
        packedAt: node.packedAt ?? inherited.packedAt,
        addedAt: node.addedAt ?? inherited.addedAt,
        maybe: node.maybe ?? inherited.maybe,
      };
      const path = childPath(at, name);
      if (node.kind !== "folder")
        entries.set(path, entryOf(node, { path, source: node.source, ...provenance }));
      if (node.kind === "folder") addFolder(node, path, provenance);
      else if (node.kind === "zip") addFolder(node.root, path, provenance);
    }
  }
  addFolder(zip.root, "", { packedAt: zip.root.packedAt ?? zip.declaredAt });

  const lists = LIST_NAMES.flatMap((name) => {
    const node = zip.root.children.get(name);
    if (node?.kind === "opaque") entries.set(name, { kind: "file", path: name, packedAt: node.packedAt });
    return node ? [listOf(name, node)] : [];
  });
  return { ...identity, declaredAt: zip.declaredAt, entries, lists, incomplete: zip.root.incomplete };
}

function entryOf(
  node: Exclude<FileNode, FolderNode>,
  base: Provenance & Pick<Entry, "path" | "source">,
): Entry {
  switch (node.kind) {
    case "binary":
      return { ...base, kind: "binary", type: node.type, architectures: node.architectures, leaf: node.leaf };
    case "link":
      return { ...base, kind: "link", target: node.target };
    case "opaque":
      return { ...base, kind: "opaque", cause: node.cause, expected: node.expected };
    case "file":
      return { ...base, kind: "file", presumed: node.presumed };
    case "zip":
      return { ...base, kind: "zip" };
  }
}

function listOf(name: ListName, node: FileNode): SigningList {
  if (node.kind !== "file" || !node.text) {
    const reason = `the text of ${name} is made by a step that is not modelled`;
    const incomplete = node.kind === "opaque" ? node.cause : { reason, at: node.packedAt };
    return { name, entries: [], incomplete, declaredAt: node.packedAt };
  }
  const { entries, incomplete } = readLines(node.text, node.maybe);
  return {
    name,
    entries,
    incomplete,
    declaredAt: node.declaredAt,
    collector: node.collector,
    encoding: node.encoding,
    unflushed: node.unflushed,
  };
}

/** Splits text into lines as the signer does. A line with an unknown part is left out. */
function readLines(text: readonly TextPiece[], maybe: Unknown | undefined) {
  const entries: ListEntry[] = [];
  let incomplete: Unknown | undefined;
  let line: KnownPiece[] = [];
  let lineIsKnown = true;

  function endLine(): void {
    const [first] = line;
    if (first && lineIsKnown) {
      const words = line.map((piece) => piece.text.trim()).filter((word) => word !== "");
      entries.push({
        text: line.map((piece) => piece.text).join(""),
        at: first.at,
        concatenated: words.length > 1 ? words : undefined,
        maybe: line.find((piece) => piece.maybe)?.maybe ?? maybe,
      });
    }
    line = [];
    lineIsKnown = true;
  }

  for (const piece of text) {
    if ("unknown" in piece) {
      incomplete ??= piece.unknown;
      lineIsKnown = false;
      continue;
    }
    for (const [index, part] of piece.text.split(/\r\n?|\n/).entries()) {
      if (index > 0) endLine();
      if (part !== "") line.push({ ...piece, text: part });
    }
  }
  endLine();
  return { entries, incomplete };
}
