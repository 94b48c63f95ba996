// The library's entry point. Everything that is exported here is public API and must stay compatible.
export { audit } from "./jobs/audit/audit.js";
export type { AuditOptions } from "./jobs/audit/audit.js";
export { explain } from "./jobs/explain/explain.js";
export type { ExplainOptions } from "./jobs/explain/input.js";
export { lint } from "./jobs/lint/lint.js";
export type { LintOptions } from "./jobs/lint/lint.js";
export type {
  AuditedArchive,
  AuditedBinary,
  AuditReport,
  ReleaseDownload,
  ReleaseReport,
  Stage,
} from "./model/reports/audit.js";
export type { JobOptions, Progress } from "./jobs/shared/options.js";
export { pin } from "./jobs/pin/pin.js";
export type { PinOptions } from "./jobs/pin/pin.js";
export { release } from "./jobs/release/release.js";
export type { ReleaseOptions } from "./jobs/release/release.js";
export { verify } from "./jobs/verify/verify.js";
export type { VerifyOptions } from "./jobs/verify/verify.js";
export type { BinaryType, ListName } from "./model/facts/archive.js";
export { InputError } from "./model/errors.js";
export type { Finding } from "./model/reports/finding.js";
export type { BinaryChange, ExplainReport, Explanation, Fix, LintReport } from "./model/reports/lint.js";
export type {
  DependencyPin,
  DependencyReport,
  PinChange,
  PinReport,
  VerifyReport,
} from "./model/reports/project.js";
export type {
  ArchiveReport,
  BinaryReport,
  Failure,
  Report,
  SignatureReport,
} from "./model/reports/report.js";
export type { Severity } from "./model/rule.js";
export type { Location } from "./model/source.js";
