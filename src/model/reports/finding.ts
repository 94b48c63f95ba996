// Defines a finding as reports give it.
import type { Severity } from "../rule.js";
import type { Location } from "../source.js";

/** One problem that a rule found, in at most one archive and at one path. */
export interface Finding {
  /** The id of the rule, such as `unlisted-binary`. */
  rule: string;
  /** The severity, after the configuration has been applied. */
  severity: Severity;
  /** One line that says what is wrong. The wording may change between releases. */
  message: string;
  /** How to fix the problem. */
  help: string;
  /** Identifies the finding across runs. It stays the same when lines move. */
  fingerprint: string;
  /** The name of the builder file that publishes the archive, such as `mac_host_engine.json`. */
  builder?: string;
  /** The name of the archive or input that has the problem. */
  archive?: string;
  /** The path inside the archive or the verified input. */
  path?: string;
  /** The places in source files that the problem involves, if any. The line to change comes first. */
  locations: Location[];
  /** Further facts, each in the form "topic: text". */
  notes: string[];
}
