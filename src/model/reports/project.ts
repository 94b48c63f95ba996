// What `verify` and `pin` add to the report.
import type { SignatureStatus } from "../facts/signature.js";
import type { Severity } from "../rule.js";
import type { Report } from "./report.js";

export interface VerifyReport extends Report {
  /** One for each of `signatures`, in the same order. Only when an input is a folder of code or a manifest. */
  dependencies?: DependencyReport[];
}

export interface DependencyReport {
  path: string;
  /** As in `signatures`. For a binary target, its path or URL. */
  input: string;
  /** The name of the binary target that it belongs to. */
  target?: string;
  status: SignatureStatus;
  /** The name of the signer's certificate. */
  signer?: string;
  /** Only when the status is `valid`. */
  teamId?: string;
  /** Every pin that applies to it, whether or not it holds. */
  pins: DependencyPin[];
  /** The severity of its worst finding. Absent when it has none. */
  severity?: Severity;
}

export interface DependencyPin {
  source: "flag" | "config" | "xcode" | "swiftpm";
  teamId?: string;
  fingerprint?: string;
  sha256?: string;
  /** Where it is written. Absent for a flag. */
  file?: string;
  line?: number;
}

/** Its findings are those that `verify` gives with the new configuration. */
export interface PinReport extends Report {
  /** The absolute path of the configuration file. */
  config: string;
  /** Whether that file was changed or created. */
  written: boolean;
  pins: PinChange[];
  /** The severities that this run set, by rule id. */
  rules: Record<string, Severity>;
  /** The entries that this run added to `ignore`, for warnings that pinned code already had. */
  ignores: { rule: string; path: string; reason: string }[];
}

/** An entry of `signers`, as it now is. One that was dropped is as it was. */
export interface PinChange {
  change: "added" | "replaced" | "dropped" | "kept";
  path: string;
  teamId?: string;
  fingerprint?: string;
  sha256?: string;
  /** The name of the certificate that signed the code. */
  signer?: string;
  /** What a pin that was replaced asked for. */
  previous?: Pick<PinChange, "teamId" | "fingerprint" | "sha256">;
}
