// The list of the Mach-O files that the flutter tool puts below bin/cache, which the framework keeps by hand.
import type { SourceFile, Span, Unknown } from "../source.js";
import type { Archive } from "./archive.js";

/** The Dart functions that each give one section of the list. */
export const CACHE_SECTIONS = [
  "binariesWithEntitlements",
  "binariesWithoutEntitlements",
  "unsignedBinaries",
  "signedXcframeworks",
] as const;
export type CacheSectionName = (typeof CACHE_SECTIONS)[number];

export const HOST_CPUS = ["x64", "arm64"] as const;
export type HostCpu = (typeof HOST_CPUS)[number];

export interface CacheEntry {
  /** The path from bin/cache. */
  readonly path: string;
  readonly section: CacheSectionName;
  readonly at: Span;
  /** True when it is written out as one element of a list literal, so that a fix can edit it. */
  readonly isLiteral: boolean;
}

export interface CacheSection {
  readonly name: CacheSectionName;
  readonly declaredAt: Span;
  /** The function's first list literal, with its brackets. */
  readonly literalAt?: Span | undefined;
  readonly entries: readonly CacheEntry[];
  /** Set when the section may hold more than `entries`. */
  readonly incomplete?: Unknown | undefined;
}

/** A zip that the flutter tool unpacks into its cache, on one kind of Mac. */
export interface CachedZip {
  readonly host: HostCpu;
  /** The path from bin/cache. It is empty for the Dart SDK, which is unpacked at the top. */
  readonly folder: string;
  readonly name: string;
  /** The prediction of each builder that publishes it. It is empty for a zip that no Mac makes. */
  readonly archives: readonly Archive[];
  /** True when a Mac may publish it although it has no prediction. */
  readonly isUnpredicted: boolean;
}

export interface CacheFacts {
  readonly file: SourceFile;
  readonly sections: readonly CacheSection[];
  readonly zips: readonly CachedZip[];
  /** The folders into which zips are unpacked whose names could not be followed. */
  readonly unknownFolders: readonly string[];
  /** What could not be followed in the two Dart files. */
  readonly gaps: readonly { readonly question: string; readonly cause: Unknown }[];
}
