// Defines the facts about an engine checkout that the source rules check.
import type { SourceError } from "../errors.js";
import type { Span, Unknown } from "../source.js";
import type { Archive } from "./archive.js";

/** A zip that a builder publishes and that nothing makes. */
export interface UnproducedArchive {
  readonly builder: string;
  readonly archive: string;
  /** The path that the builder uploads. */
  readonly source: string;
  readonly publishedAt: Span;
  /** The zips that are made instead, with the target or call that makes each. */
  readonly made: readonly { readonly path: string; readonly at?: Span | undefined }[];
  /** Why nothing makes the zip, if that is known. The reason reads after "because". */
  readonly cause?: Unknown | undefined;
  /** The other zips that are not made for the same cause. */
  readonly others?: readonly string[] | undefined;
}

/** A build's output that a generator reads and that the builder does not build. */
export interface UnbuiltInput {
  readonly builder: string;
  readonly script: string;
  readonly path: string;
  readonly readAt?: Span | undefined;
  readonly taskAt: Span;
  /** The build that owns the out folder, if any does. */
  readonly build?: { readonly name: string; readonly targetsAt: Span } | undefined;
  /** A similar path that is built, and that the script probably means. */
  readonly meant?: string | undefined;
}

interface DeclaredTarget {
  readonly label: string;
  readonly at: Span;
}

/** A file that a GN zip packs from an out folder and that none of its deps makes. */
export interface UnbuiltPackedFile {
  readonly builder?: string | undefined;
  readonly archive?: string | undefined;
  readonly path: string;
  readonly packedAt: Span;
  readonly zip: DeclaredTarget;
  /** The target that makes the file. */
  readonly producer?: DeclaredTarget | undefined;
  /** A dep whose output the zip does not pack. That output is probably the same file under another name. */
  readonly instead?: (DeclaredTarget & { readonly path: string }) | undefined;
}

/** Something that could not be evaluated, outside any predicted archive. */
export interface Gap {
  readonly builder?: string | undefined;
  readonly archive?: string | undefined;
  /** What is not known, as a clause that reads after "cannot tell", such as "what ios/artifacts.zip holds". */
  readonly question: string;
  readonly cause: Unknown;
}

export interface MetadataKey {
  readonly key: string;
  readonly at: Span;
}

/** What is known about a checkout after its builders have been evaluated. */
export interface CheckoutFacts {
  readonly archives: readonly Archive[];
  readonly errors: readonly { readonly error: SourceError; readonly builder?: string | undefined }[];
  readonly unproduced: readonly UnproducedArchive[];
  readonly unbuilt: readonly (UnbuiltInput | UnbuiltPackedFile)[];
  /** The files that belong in the checkout and are not there. */
  readonly absent?:
    | {
        /** Maps each absent file to its outermost absent folder, or to itself if its folder is present. */
        readonly folderOf: ReadonlyMap<string, string>;
        /** The values of `folderOf` that an error names. */
        readonly reported: ReadonlySet<string>;
      }
    | undefined;
  readonly gaps: readonly Gap[];
  /** The keys that the collectors of signing lists read. */
  readonly signingKeys: ReadonlySet<string>;
  /** The keys that targets set and that no `generated_file` collects. */
  readonly uncollectedKeys: readonly MetadataKey[];
}
