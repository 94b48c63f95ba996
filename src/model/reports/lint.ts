// What `lint` and `explain` add to a report.
import type { BinaryType, ListName } from "../facts/archive.js";
import type { Location } from "../source.js";
import type { Report } from "./report.js";

export interface LintReport extends Report {
  /** With `base`. */
  base?: {
    /** The merge base. */
    commit: string;
    changes: BinaryChange[];
    /** How many findings are left out because the base has them too. */
    knownFindings: number;
  };
  /** With `fix`. The findings are those that remain or, in a dry run, all. */
  fixes?: Fix[];
  /** With `fix`: all the fixes, as a unified diff. */
  diff?: string;
}

/** A binary that a change adds to a zip, removes from it, or moves to another list. */
export interface BinaryChange {
  archive: string;
  builder?: string;
  path: string;
  change: "added" | "removed" | "moved";
  /** Its list at the base and now. Each is absent when it is in none. */
  from?: ListName;
  to?: ListName;
}

/** An edit that `--fix` made, or would make. */
export interface Fix {
  /** What the edit does. */
  description: string;
  /** Relative to `sourceRoot`. */
  files: string[];
  /** The binaries that it puts into a list. Those in `entitlements.txt` are granted entitlements. */
  listed: { archive: string; path: string; list: ListName }[];
  /** The fingerprints of the findings that it removes. */
  mends: string[];
}

export interface ExplainReport extends Report {
  explanations: Explanation[];
}

/** How one binary comes to be in one zip, and in its list. */
export interface Explanation {
  archive: string;
  builder?: string;
  path: string;
  /** Absent when only a list tells of it, as it lies in the opaque folder `within`. */
  type?: BinaryType;
  within?: string;
  architectures: string[];
  /** From the zip's target, or the one that the builder names, down to the leaf. An absent one has no location. */
  depsPath: { label: string; location?: Location }[];
  /** Where a script makes it, or puts it into the folder that is packed. */
  addedAt?: Location;
  packedAt?: Location;
  /** Absent when it is in no list. */
  list?: ListName;
  listedAt?: Location;
  /** The `generated_file` that writes its list. */
  collector?: { label: string; location?: Location };
  /** Where the flutter tool puts it below bin/cache. Absent when there is no cache list, or the zip is not cached. */
  cache?: CachePlace[];
  /** For a binary in no list: how to mend that, and the edit that `lint --fix` would make. */
  help?: string;
  diff?: string;
}

/** A binary's place in the framework's cache list. */
export interface CachePlace {
  /** From bin/cache. */
  path: string;
  /** The Dart function that names it, such as `binariesWithEntitlements`. Absent when none does. */
  section?: string;
  listedAt?: Location;
}
