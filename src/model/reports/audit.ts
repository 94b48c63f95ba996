import type { Archive } from "../facts/archive.js";
import type { Signature, SignatureStatus } from "../facts/signature.js";
import type { Span } from "../source.js";
import type { ArchiveReport, BinaryReport, Report } from "./report.js";

/** Whether an archive is on its way to the signer, or has come back. */
export const STAGES = ["unsigned", "signed"] as const;
export type Stage = (typeof STAGES)[number];

export interface AuditReport extends Report {
  archives: AuditedArchive[];
}

export interface AuditedArchive extends ArchiveReport {
  stage: Stage;
  /** The name of the checkout's zip that it was compared with. */
  publishedAs?: string;
  binaryDetails: AuditedBinary[];
}

/** Once signed, its `list` is the one that it was expected to be signed by. */
export interface AuditedBinary extends BinaryReport {
  /** Of its signature, or of the bundle whose executable it is. Absent when it was not verified. */
  status?: SignatureStatus;
}

export interface ReleaseReport extends AuditReport {
  engine: {
    hash: string;
    /** Where the hash came from, such as "bin/internal/engine.version". */
    source: string;
    /** The folder of the bucket that holds every version. */
    baseUrl: string;
  };
  /** Every zip that was looked for. Those that could be read are in `archives` too. */
  downloads: ReleaseDownload[];
}

export interface ReleaseDownload {
  name: string;
  builder: string;
  url: string;
  /** In hex. Absent when the download failed. */
  sha256?: string;
  /** `failed`: it has a finding of severity error. `unchecked`: it is among the report's `failures`. */
  result: "passed" | "failed" | "missing" | "unchecked";
}

/** What an archive should hold. */
export interface Expectation {
  readonly archive: Archive;
  /** Where that is known from, as the subject of a sentence: "the checkout". */
  readonly source: string;
}

export interface DriftFacts {
  readonly archive: Archive;
  readonly stage: Stage;
  readonly expected: Expectation;
}

export interface EntitlementFacts {
  readonly archive: Archive;
  readonly expected: Expectation;
  /** The outermost bundles and binaries. */
  readonly signatures: readonly Signature[];
  /** What `entitlements.txt` stands for. Unset: what it does for Flutter's signer. */
  readonly keys?: readonly string[] | undefined;
}

/** A zip that a builder publishes, and where it was looked for in vain. */
export interface MissingArchive {
  readonly name: string;
  readonly builder: string;
  readonly publishedAt: Span;
  /** Why its builder need not have run: a clause such as "it runs only on master". */
  readonly restriction?: string | undefined;
  readonly url: string;
}
