// Defines the reports of `audit` and `release`, and the facts that their rules check.
import type { Archive } from "../facts/archive.js";
import type { Signature, SignatureStatus } from "../facts/signature.js";
import type { Span } from "../source.js";
import type { ArchiveReport, BinaryReport, Report } from "./report.js";

/** An `unsigned` archive has not been to the signer yet, and a `signed` archive has come back from it. */
export const STAGES = ["unsigned", "signed"] as const;
/** Whether an archive is from before signing (`unsigned`) or after it (`signed`). */
export type Stage = (typeof STAGES)[number];

/** The result of `audit`. */
export interface AuditReport extends Report {
  archives: AuditedArchive[];
}

/** An archive or folder that `audit` has read. */
export interface AuditedArchive extends ArchiveReport {
  /** The stage that the archive was checked for. */
  stage: Stage;
  /**
   * The published name of the predicted zip that the archive was compared with. It is absent when there was no
   * comparison.
   */
  publishedAs?: string;
  binaryDetails: AuditedBinary[];
}

/**
 * A Mach-O file in an audited archive. In a signed archive, `list` is the signing list that the file was expected to
 * be signed by.
 */
export interface AuditedBinary extends BinaryReport {
  /**
   * The status of the file's signature, or of the bundle whose executable it is. It is absent when the file was not
   * verified.
   */
  status?: SignatureStatus;
}

/** The result of `release`. */
export interface ReleaseReport extends AuditReport {
  /** The engine version that was checked. */
  engine: {
    /** The hash that names the version in the storage bucket. */
    hash: string;
    /** Where the hash came from, such as "bin/internal/engine.version". */
    source: string;
    /** The URL of the bucket's folder that holds every version. */
    baseUrl: string;
  };
  /** Every zip that was looked for. Those that could be read are in `archives` too. */
  downloads: ReleaseDownload[];
}

/** A published zip that `release` tried to download. */
export interface ReleaseDownload {
  /** The zip's published name. */
  name: string;
  /** The name of the builder file that publishes the zip. */
  builder: string;
  url: string;
  /** The SHA-256 of the zip, in hex. It is absent when the download failed. */
  sha256?: string;
  /**
   * The zip is `failed` when it has a finding of severity error, `missing` when the server does not have it, and
   * `unchecked` when it is among the report's `failures`.
   */
  result: "passed" | "failed" | "missing" | "unchecked";
}

/** What an archive should hold. */
export interface Expectation {
  readonly archive: Archive;
  /** Where the expectation comes from, as the subject of a sentence, such as "the checkout". */
  readonly source: string;
}

/** The facts for comparing a real archive with what it should hold. */
export interface DriftFacts {
  readonly archive: Archive;
  readonly stage: Stage;
  readonly expected: Expectation;
}

/** The facts for comparing the entitlements of signed code with what the signing lists ask for. */
export interface EntitlementFacts {
  readonly archive: Archive;
  readonly expected: Expectation;
  /** The outermost bundles and binaries. */
  readonly signatures: readonly Signature[];
  /** The keys that a binary in `entitlements.txt` is signed with. The default is the keys of Flutter's signer. */
  readonly keys?: readonly string[] | undefined;
}

/** A zip that a builder publishes and that was not found at `url`. */
export interface MissingArchive {
  readonly name: string;
  readonly builder: string;
  readonly publishedAt: Span;
  /** Why the builder may not have run, as a clause such as "it runs only on master". */
  readonly restriction?: string | undefined;
  readonly url: string;
}
