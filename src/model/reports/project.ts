// Defines the reports of `verify` and `pin`.
import type { SignatureStatus } from "../facts/signature.js";
import type { Severity } from "../rule.js";
import type { Report } from "./report.js";

/** The result of `verify`. */
export interface VerifyReport extends Report {
  /**
   * One entry for each of `signatures`, in the same order. It is present only when an input is a folder of code or a
   * package manifest.
   */
  dependencies?: DependencyReport[];
}

/** One outermost bundle or binary of a project, with the pins that apply to it. */
export interface DependencyReport {
  path: string;
  /** The input that holds the code, as in `signatures`. For a SwiftPM binary target, it is the target's path or URL. */
  input: string;
  /** The name of the SwiftPM binary target that the code belongs to. */
  target?: string;
  status: SignatureStatus;
  /** The name of the signer's certificate. */
  signer?: string;
  /** The signer's Apple team. It is present only when the status is `valid`. */
  teamId?: string;
  /** Every pin that applies to the code, whether or not the code matches it. */
  pins: DependencyPin[];
  /** The severity of the code's worst finding. It is absent when there is no finding. */
  severity?: Severity;
}

/** A requirement on who signed a dependency, or on its contents. */
export interface DependencyPin {
  /** The origin of the pin: an option of `verify`, the configuration, an Xcode project or a `Package.swift`. */
  source: "flag" | "config" | "xcode" | "swiftpm";
  /** The Apple team that must have signed the code. */
  teamId?: string;
  /** The SHA-256 of the certificate that must have signed the code, in hex. */
  fingerprint?: string;
  /** The SHA-256 digest that the contents must have, in hex. */
  sha256?: string;
  /** The file in which the pin is written, at `line`. Both are absent for a flag. */
  file?: string;
  line?: number;
}

/** The result of `pin`. Its findings are those that `verify` gives with the new configuration. */
export interface PinReport extends Report {
  /** The absolute path of the configuration file. */
  config: string;
  /** Whether the configuration file was changed or created. */
  written: boolean;
  pins: PinChange[];
  /** The severities that this run set, by rule id. */
  rules: Record<string, Severity>;
  /** The entries that this run added to `ignore`, for warnings that pinned code already had. */
  ignores: { rule: string; path: string; reason: string }[];
}

/** An entry of `signers` after the run, and what the run did to it. A dropped entry is given as it was before. */
export interface PinChange {
  change: "added" | "replaced" | "dropped" | "kept";
  path: string;
  teamId?: string;
  fingerprint?: string;
  sha256?: string;
  /** The name of the certificate that signed the code. */
  signer?: string;
  /** What the pin required before it was replaced. */
  previous?: Pick<PinChange, "teamId" | "fingerprint" | "sha256">;
}
