// Defines what an archive holds, in one form for predicted and real archives.
import type { SourceFile, Span, Unknown } from "../source.js";

export const LIST_NAMES = ["entitlements.txt", "without_entitlements.txt", "unsigned_binaries.txt"] as const;
/** The file name of a signing list, which tells Flutter's signer how to sign the binaries that it names. */
export type ListName = (typeof LIST_NAMES)[number];

/** The metadata keys that Flutter uses. They are only a convention, as the signer goes by a list's name in the zip. */
export const STANDARD_KEYS: Readonly<Record<ListName, string>> = {
  "entitlements.txt": "entitlement_file_path",
  "without_entitlements.txt": "without_entitlement_file_path",
  "unsigned_binaries.txt": "unsigned_file_path",
};

export function isListName(name: string): name is ListName {
  return (LIST_NAMES as readonly string[]).includes(name);
}

/** The Mach-O file type. `other` is any type not named here, or one that a prediction cannot tell. */
export type BinaryType = "executable" | "dylib" | "bundle" | "dsym" | "object" | "other";

/** One GN target on a path through deps. */
export interface DepsStep {
  readonly label: string;
  readonly declaredAt?: Span | undefined;
  /** The files of the templates through which the target is declared. */
  readonly templates?: readonly string[] | undefined;
  /**
   * The target's toolchain as a dep would name it, which is `$host_toolchain` or a label. It is set only when it
   * differs from the toolchain of the first step.
   */
  readonly toolchain?: string | undefined;
  /** True when `visibility` or `testonly` limits which targets may depend on this target. */
  readonly restricted?: boolean | undefined;
}

/** The GN target that links a binary. */
export interface Leaf extends DepsStep {
  /** The chain of deps from the target that makes the zip, or that the builder names, down to the leaf. */
  readonly depsPath: readonly DepsStep[];
  /** The metadata strings of the leaf, and of the other targets that make and pack files beside its binary. */
  readonly metadata: readonly LeafMetadata[];
}

export interface LeafMetadata {
  readonly target: string;
  readonly key: string;
  readonly value: string;
  readonly at: Span;
  /** The chain of deps down to `target`. */
  readonly depsPath: readonly DepsStep[];
}

interface EntryBase {
  /** The path from the root of the outer zip. A file in a nested zip has the path `inner.zip/path`. */
  readonly path: string;
  /** Where a build file or script puts the entry into the zip. */
  readonly packedAt?: Span | undefined;
  /** Where a script creates the entry, or puts it into the folder that is packed. */
  readonly addedAt?: Span | undefined;
  /** Set when the entry is packed only under a condition that is unknown. */
  readonly maybe?: Unknown | undefined;
  /** The path from the GN root of the file that the entry is copied from, when no build makes it. */
  readonly source?: string | undefined;
}

export interface Binary extends EntryBase {
  readonly kind: "binary";
  readonly type: BinaryType;
  /** Apple's names of the architectures, such as `arm64` and `x86_64`. The list is empty when they are not known. */
  readonly architectures: readonly string[];
  readonly leaf?: Leaf | undefined;
  /** Set when the binary lies in an opaque folder, and is known only because another list names it. */
  readonly evidence?: Evidence | undefined;
}

/** What shows that a binary is in an opaque folder. */
export interface Evidence {
  /** The signing list that the binary belongs in. */
  readonly list: ListName;
  /** A clause that reads after "cause:". */
  readonly reason: string;
}

/** A file or link in an archive. Folders follow from the paths. */
export type Entry =
  | Binary
  /**
   * `presumed` is set when only the name suggests that the file is not Mach-O, so a list that names it may be right.
   */
  | (EntryBase & { readonly kind: "file" | "zip"; readonly presumed?: boolean | undefined })
  | (EntryBase & { readonly kind: "link"; readonly target: string })
  | Opaque;

/** A file or folder whose contents are not known. Anything may lie at or below its path. */
export interface Opaque extends EntryBase {
  readonly kind: "opaque";
  readonly cause: Unknown;
  /**
   * True when the contents are normally missing from an unsynced checkout, as those of a prebuilt folder are. List
   * entries below such a folder are assumed to be correct.
   */
  readonly expected: boolean;
}

/** One non-empty line of a signing list, exactly as the signer reads it. */
export interface ListEntry {
  readonly text: string;
  /** The string literal that the entry comes from or, in a real archive, the entry's line in the list. */
  readonly at?: Span | undefined;
  /** The separate entries, when the line consists of several that were written with no newline between them. */
  readonly concatenated?: readonly string[] | undefined;
  /** Set when the entry is written only under a condition that is unknown. */
  readonly maybe?: Unknown | undefined;
}

/** The GN `generated_file` that writes a list. */
export interface Collector extends DepsStep {
  /** The metadata keys that the target collects. The list is empty when the target has literal `contents`. */
  readonly dataKeys: readonly string[];
  /** The targets whose metadata is collected, as a map from each label without its toolchain to its BUILD.gn. */
  readonly reached: ReadonlyMap<string, string>;
  /** Set when the collector depends on build files that were not given, which may list the binaries that they build. */
  readonly unreadDep?: Unknown | undefined;
}

export interface SigningList {
  readonly name: ListName;
  readonly entries: readonly ListEntry[];
  /** Set when the list may hold more than `entries`. */
  readonly incomplete?: Unknown | undefined;
  /** Where the collector is declared, or where the script defines or writes the list. */
  readonly declaredAt?: Span | undefined;
  readonly collector?: Collector | undefined;
  /** The call that opened the list's file, when the script packs the file before flushing what it wrote. */
  readonly unflushed?: Span | undefined;
  /** The list's own text, in a real archive. */
  readonly file?: SourceFile | undefined;
  /** Set when the list is not plain UTF-8. `entries` then holds what the author meant. */
  readonly encoding?: "utf-8-bom" | "utf-16" | "invalid" | undefined;
}

/** What a zip holds, predicted from a checkout or read from the zip. The archive rules cannot tell which. */
export interface Archive {
  /** The archive's published name or, in `audit`, the input as it was given. */
  readonly name: string;
  /** The builder file's name below `flutter/ci/builders`. */
  readonly builder?: string | undefined;
  readonly madeBy: "gn" | "generator" | "input";
  /** Where the zip target is declared, or where the script calls `zip`. */
  readonly declaredAt?: Span | undefined;
  /** The entries by path, including the files of the signing lists. */
  readonly entries: ReadonlyMap<string, Entry>;
  /** The lists at the root of the outer zip. */
  readonly lists: readonly SigningList[];
  /** Set when the zip may hold files at unknown paths, which may include signing lists. */
  readonly incomplete?: Unknown | undefined;
}

export function binariesOf(archive: Archive): Binary[] {
  return [...archive.entries.values()].filter((entry) => entry.kind === "binary");
}
