// Defines the framework's cache list, a hand-written list of the Mach-O files that the flutter tool puts in
// bin/cache.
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
  /** True when the entry is written out as one element of a list literal, so that a fix can edit it. */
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
  /** The zip as predicted for each builder that publishes it. The list is empty for a zip that no Mac makes. */
  readonly archives: readonly Archive[];
  /** True when the zip has no prediction, but a Mac builder may still publish it. */
  readonly isUnpredicted: boolean;
}

export interface CacheFacts {
  readonly file: SourceFile;
  readonly sections: readonly CacheSection[];
  readonly zips: readonly CachedZip[];
  /** The folders that receive zips whose names could not be determined. */
  readonly unknownFolders: readonly string[];
  /** What could not be evaluated in the two Dart files. */
  readonly gaps: readonly { readonly question: string; readonly cause: Unknown }[];
}
