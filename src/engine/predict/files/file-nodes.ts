// The files that a build or a generator script would make. GN zips and generator zips are both told in these
// terms, and `toArchive` flattens either for the rules.
import type { BinaryType, Collector, Leaf, SigningList } from "../../../model/facts/archive.js";
import type { Span, Unknown } from "../../../model/source.js";

interface NodeBase {
  /** Where it is put into a zip. What lies below a folder inherits this. */
  readonly packedAt?: Span | undefined;
  /** Where a script makes it, or puts it into the folder that is packed. Inherited too. */
  readonly addedAt?: Span | undefined;
  /** Set when it is there only under a condition that is unknown. Inherited too. */
  readonly maybe?: Unknown | undefined;
  /** The path from the GN root of the prebuilt file or folder that this is a copy of, or stands for. */
  readonly source?: string | undefined;
}

export type ApplePlatform = "macos" | "ios" | "ios-simulator";

export interface BinaryNode extends NodeBase {
  readonly kind: "binary";
  readonly type: BinaryType;
  readonly platform?: ApplePlatform | undefined;
  /** Apple's names: `arm64`, `x86_64`. Empty when not known. */
  readonly architectures: readonly string[];
  readonly leaf?: Leaf | undefined;
  /** Set when a script wrote its bytes, so that it may lack the permissions that a linker gives. */
  readonly modeUnknown?: boolean | undefined;
}

/**
 * A run of a text file, with the literal that gave it. A list entry that is built from several literals is one
 * piece, and a separator is a piece of its own or the end of the piece before it: two pieces on one line
 * are read as entries with no newline between them.
 */
export type TextPiece =
  | { readonly text: string; readonly at?: Span | undefined; readonly maybe?: Unknown | undefined }
  | { readonly unknown: Unknown };

/** A file that is not Mach-O. */
export interface PlainNode extends NodeBase {
  readonly kind: "file";
  /** Its text, where a build file or script gives it. */
  readonly text?: readonly TextPiece[] | undefined;
  /** For a text that holds a list: the list's literal, or else the call that writes it. */
  readonly declaredAt?: Span | undefined;
  readonly collector?: Collector | undefined;
  readonly encoding?: SigningList["encoding"];
  /** The call that opened it, when it is copied or packed before what was written to it is flushed. */
  readonly unflushed?: Span | undefined;
  /** Set when only its name says that it is not Mach-O. */
  readonly presumed?: boolean | undefined;
}

export interface FolderNode extends NodeBase {
  readonly kind: "folder";
  readonly children: ReadonlyMap<string, FileNode>;
  /** Set when it may hold more than `children`. */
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

/** What is at a path from the GN root. Undefined when provably nothing is there. */
export type Lookup = (path: string) => FileNode | undefined;

/** The files of a checkout once the builds of one builder have run. Paths are relative to the GN root. */
export interface BuiltFiles {
  /**
   * What is at `path`, from the build that owns its out folder, a mount or the checkout. A link in the last
   * name is not followed. Undefined when provably nothing is there. Builds are evaluated on first use, and a
   * folder comes back whole, so ask for the narrowest path that will do.
   */
  lookup(path: string): FileNode | undefined;
  /** Each build's out folder, such as `out/ci/host_debug`. */
  readonly outFolders: readonly string[];
}
