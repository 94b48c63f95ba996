import type { Severity } from "../rule.js";
import type { Location } from "../source.js";

/** One fault, in one archive and at one path. */
export interface Finding {
  rule: string;
  severity: Severity;
  message: string;
  help: string;
  /** Stays the same when lines move. */
  fingerprint: string;
  builder?: string;
  archive?: string;
  /** Inside the archive or the verified input. */
  path?: string;
  /** The line to change comes first. */
  locations: Location[];
  /** Further facts, each as "topic: text". */
  notes: string[];
}
