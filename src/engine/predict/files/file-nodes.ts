// Defines the nodes that stand for the files that a build or a generator script would make. The zips of GN and of
// generators are both trees of these nodes, and `toArchive` flattens either for the rules.
import type { BinaryType, Collector, Leaf, SigningList } from "../../../model/facts/archive.js";
import type { Span, Unknown } from "../../../model/source.js";

interface NodeBase {
  /** The source text that puts the node into a zip. A folder's contents inherit this. */
  readonly packedAt?: Span | undefined;
  /** The call that makes the node, or puts it into the folder that is packed. A folder's contents inherit this. */
  readonly addedAt?: Span | undefined;
  /** Set when the node exists only under an unknown condition. A folder's contents inherit this. */
  readonly maybe?: Unknown | undefined;
  /** The path from the GN root of the prebuilt file or folder that the node is a copy of, or stands for. */
  readonly source?: string | undefined;
}

export type ApplePlatform = "macos" | "ios" | "ios-simulator";

export interface BinaryNode extends NodeBase {
  readonly kind: "binary";
  readonly type: BinaryType;
  readonly platform?: ApplePlatform | undefined;
  /** The architectures by Apple's names, such as `arm64` and `x86_64`. The list is empty when they are not known. */
  readonly architectures: readonly string[];
  readonly leaf?: Leaf | undefined;
  /** Set when a script wrote the file's bytes, so the file may lack the permissions that a linker gives. */
  readonly modeUnknown?: boolean | undefined;
}

/**
 * A part of a text file, with the literal that it comes from. A list entry is one piece, even when it is built from
 * several literals. A separator is a piece of its own or the end of the piece before it. Two pieces on one line are
 * therefore read as two entries that lack a newline between them.
 */
export type TextPiece =
  | { readonly text: string; readonly at?: Span | undefined; readonly maybe?: Unknown | undefined }
  | { readonly unknown: Unknown };

/** A file that is not Mach-O. */
export interface PlainNode extends NodeBase {
  readonly kind: "file";
  /** The file's text, when a build file or a script determines it. */
  readonly text?: readonly TextPiece[] | undefined;
  /** For a signing list, the list's literal, or else the call that writes the file. */
  readonly declaredAt?: Span | undefined;
  readonly collector?: Collector | undefined;
  readonly encoding?: SigningList["encoding"];
  /** The call that opened the file. It is set when the file is copied or packed before its writes are flushed. */
  readonly unflushed?: Span | undefined;
  /** Set when the file's name is the only evidence that the file is not Mach-O. */
  readonly presumed?: boolean | undefined;
}

export interface FolderNode extends NodeBase {
  readonly kind: "folder";
  readonly children: ReadonlyMap<string, FileNode>;
  /** Set when the folder may hold more than `children`. */
  readonly incomplete?: Unknown | undefined;
}

export interface ZipNode extends NodeBase {
  readonly kind: "zip";
  readonly root: FolderNode;
  /** The zip target, or the script's `zip` call. */
  readonly declaredAt?: Span | undefined;
}

export interface LinkNode extends NodeBase {
  readonly kind: "link";
  readonly target: string;
}

/** A file or folder whose contents are not known. See `Opaque` for `expected`. */
export interface OpaqueNode extends NodeBase {
  readonly kind: "opaque";
  readonly cause: Unknown;
  readonly expected: boolean;
}

export type FileNode = BinaryNode | PlainNode | FolderNode | ZipNode | LinkNode | OpaqueNode;

/** Returns the node at a path from the GN root, or undefined when the path is provably absent. */
export type Lookup = (path: string) => FileNode | undefined;

/** The files of a checkout once the builds of one builder have run. Paths are relative to the GN root. */
export interface BuiltFiles {
  /**
   * Returns the node at `path`, which comes from the build that owns the out folder, from a mount or from the
   * checkout. Returns undefined when the path is provably absent. A link in the last component is not followed.
   * Builds are evaluated on first use, and a folder is returned whole, so ask for the most specific path.
   */
  lookup(path: string): FileNode | undefined;
  /** Each build's out folder, such as `out/ci/host_debug`. */
  readonly outFolders: readonly string[];
}
