import type { SourceFile, Span, Unknown } from "../source.js";

export const LIST_NAMES = ["entitlements.txt", "without_entitlements.txt", "unsigned_binaries.txt"] as const;
export type ListName = (typeof LIST_NAMES)[number];

/** The metadata keys that Flutter uses. They are a convention only: a list's name in the zip is what counts. */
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
  /** The files of the templates through which it is declared. */
  readonly templates?: readonly string[] | undefined;
  /** As a dep would name it, when it is not that of the first step: `$host_toolchain`, or a label. */
  readonly toolchain?: string | undefined;
  /** True when `visibility` or `testonly` limits which targets may depend on it. */
  readonly restricted?: boolean | undefined;
}

/** The GN target that links a binary. */
export interface Leaf extends DepsStep {
  /** From the target that makes the zip, or that the builder names, down to the leaf. */
  readonly depsPath: readonly DepsStep[];
  /** The metadata strings of the leaf, and of the other targets that make and pack files beside it. */
  readonly metadata: readonly LeafMetadata[];
}

export interface LeafMetadata {
  readonly target: string;
  readonly key: string;
  readonly value: string;
  readonly at: Span;
  /** Down to `target`. */
  readonly depsPath: readonly DepsStep[];
}

interface EntryBase {
  /** From the root of the outer zip. A file of a zip inside it is `inner.zip/path`. */
  readonly path: string;
  /** Where a build file or script puts it into the zip. */
  readonly packedAt?: Span | undefined;
  /** Where a script makes it, or puts it into the folder that is packed. */
  readonly addedAt?: Span | undefined;
  /** Set when it is packed only under a condition that is unknown. */
  readonly maybe?: Unknown | undefined;
  /** The path from the GN root that it is copied from, when no build makes it. */
  readonly source?: string | undefined;
}

export interface Binary extends EntryBase {
  readonly kind: "binary";
  readonly type: BinaryType;
  /** Apple's names: `arm64`, `x86_64`. Empty when not known. */
  readonly architectures: readonly string[];
  readonly leaf?: Leaf | undefined;
  /** Set when it lies in an opaque folder, so that it is known only because another list names it. */
  readonly evidence?: Evidence | undefined;
}

/** What shows that a binary is in an opaque folder. */
export interface Evidence {
  /** The signing list that it belongs in. */
  readonly list: ListName;
  /** A clause that reads after "cause:". */
  readonly reason: string;
}

/** A file or link in an archive. Folders follow from the paths. */
export type Entry =
  | Binary
  /** `presumed` is set when only its name says that it is not Mach-O, so that a list may know better. */
  | (EntryBase & { readonly kind: "file" | "zip"; readonly presumed?: boolean | undefined })
  | (EntryBase & { readonly kind: "link"; readonly target: string })
  /** A file or folder whose contents are not known. Anything may lie at or below its path. */
  | Opaque;

export interface Opaque extends EntryBase {
  readonly kind: "opaque";
  readonly cause: Unknown;
  /**
   * True when a bare checkout is expected not to know it, as with a prebuilt folder. A list that names
   * files below it is then taken at its word.
   */
  readonly expected: boolean;
}

/** One non-empty line of a signing list, exactly as the signer reads it. */
export interface ListEntry {
  readonly text: string;
  /** The literal that gives it or, in a real archive, its line in the list. */
  readonly at?: Span | undefined;
  /** Set when the line is several entries, written with no newline between them. */
  readonly glued?: readonly string[] | undefined;
  /** Set when it is written only under a condition that is unknown. */
  readonly maybe?: Unknown | undefined;
}

/** The GN `generated_file` that writes a list. */
export interface Collector extends DepsStep {
  /** Empty when it has literal `contents`. */
  readonly dataKeys: readonly string[];
  /** The targets whose metadata it collects: from each label, without toolchain, to its BUILD.gn. */
  readonly reached: ReadonlyMap<string, string>;
  /** Set when it depends on build files that were not given, which may list the binaries that they build. */
  readonly unreadDep?: Unknown | undefined;
}

export interface SigningList {
  readonly name: ListName;
  readonly entries: readonly ListEntry[];
  /** Set when the list may hold more than `entries`. */
  readonly incomplete?: Unknown | undefined;
  /** The collector, or the script's list or write call. */
  readonly declaredAt?: Span | undefined;
  readonly collector?: Collector | undefined;
  /** The call that opened its file, when the script packs it before flushing what it wrote. */
  readonly unflushed?: Span | undefined;
  /** The list's own text, in a real archive. */
  readonly file?: SourceFile | undefined;
  /** Set when its bytes are not plain UTF-8. `entries` then holds what the author meant. */
  readonly encoding?: "utf-8-bom" | "utf-16" | "invalid" | undefined;
}

/** What a zip holds, predicted from a checkout or read from the zip. The archive rules cannot tell which. */
export interface Archive {
  /** As published; in `audit`, as given. */
  readonly name: string;
  /** The builder file's name below `flutter/ci/builders`. */
  readonly builder?: string | undefined;
  readonly madeBy: "gn" | "generator" | "input";
  /** The zip target, or the script's `zip` call. */
  readonly declaredAt?: Span | undefined;
  /** By path. It holds the list files too. */
  readonly entries: ReadonlyMap<string, Entry>;
  /** The lists at the root of the outer zip. */
  readonly lists: readonly SigningList[];
  /** Set when the zip may hold files at paths that are not known, its lists among them. */
  readonly incomplete?: Unknown | undefined;
}

export function binariesOf(archive: Archive): Binary[] {
  return [...archive.entries.values()].filter((entry) => entry.kind === "binary");
}
