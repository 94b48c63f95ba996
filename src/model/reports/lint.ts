// Defines the reports of `lint` and `explain`.
import type { BinaryType, ListName } from "../facts/archive.js";
import type { Location } from "../source.js";
import type { Report } from "./report.js";

/** The result of `lint`. */
export interface LintReport extends Report {
  /** The comparison with the merge base. It is present only when the `base` option is given. */
  base?: {
    /** The hash of the merge base. */
    commit: string;
    /** The binaries that were added, removed or moved since the merge base. */
    changes: BinaryChange[];
    /** How many findings are left out because the base has them too. */
    knownFindings: number;
  };
  /**
   * The fixes, present only when the `fix` option is given. `findings` then holds the findings that remain after the
   * fixes or, in a dry run, all findings.
   */
  fixes?: Fix[];
  /** All the fixes as a unified diff, present only when the `fix` option is given. */
  diff?: string;
}

/** A binary that a change adds to a zip, removes from it, or moves to another list. */
export interface BinaryChange {
  archive: string;
  builder?: string;
  path: string;
  change: "added" | "removed" | "moved";
  /** The binary's signing list at the merge base. It is absent when the binary was in no list. */
  from?: ListName;
  /** The binary's signing list now. It is absent when the binary is in no list. */
  to?: ListName;
}

/** An edit that `--fix` made, or would make. */
export interface Fix {
  /** What the edit does. */
  description: string;
  /** The files that the edit changes, relative to the report's `sourceRoot`. */
  files: string[];
  /**
   * The binaries that the edit puts into a signing list. Those put into `entitlements.txt` are granted entitlements.
   */
  listed: { archive: string; path: string; list: ListName }[];
  /** The fingerprints of the findings that the edit removes. */
  mends: string[];
}

/** The result of `explain`. */
export interface ExplainReport extends Report {
  /** One explanation for each matching binary in each zip that holds it. */
  explanations: Explanation[];
}

/** How one binary gets into one zip, and into its signing list. */
export interface Explanation {
  archive: string;
  builder?: string;
  path: string;
  /** The Mach-O file type. It is absent when the binary is known only because a list names it (see `within`). */
  type?: BinaryType;
  /** The folder with unknown contents that holds the binary, when only a list shows that the binary is there. */
  within?: string;
  /** Apple's names of the architectures, such as `arm64`. The list is empty when they are not known. */
  architectures: string[];
  /**
   * The chain of GN deps from the zip's target, or the target that the builder names, down to the leaf, which is the
   * target that links the binary. A target that is not in the checkout has no location.
   */
  depsPath: { label: string; location?: Location }[];
  /** Where a script creates the binary, or puts it into the folder that is packed. */
  addedAt?: Location;
  /** Where a build file or script puts the binary into the zip. */
  packedAt?: Location;
  /** The binary's signing list. It is absent when the binary is in no list. */
  list?: ListName;
  /** Where the binary's entry in that list is written. */
  listedAt?: Location;
  /** The GN `generated_file` target that writes the binary's list. */
  collector?: { label: string; location?: Location };
  /**
   * Where the flutter tool puts the binary below bin/cache. It is absent when the checkout has no cache list, or when
   * the tool does not cache the zip.
   */
  cache?: CachePlace[];
  /**
   * How to add the binary to a list, when it is in none. `diff` is then the edit that `lint --fix` would make, if
   * there is one.
   */
  help?: string;
  diff?: string;
}

/** A binary's place in the framework's cache list. */
export interface CachePlace {
  /** The binary's path from bin/cache. */
  path: string;
  /**
   * The Dart function that lists the binary, such as `binariesWithEntitlements`. It is absent when no function does.
   */
  section?: string;
  listedAt?: Location;
}
