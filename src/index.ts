// The library. Whatever is exported here is a promise to its users.
export { audit } from "./jobs/audit.js";
export type { AuditOptions } from "./jobs/audit.js";
export { explain } from "./jobs/explain.js";
export type { ExplainOptions } from "./jobs/explain.js";
export { lint } from "./jobs/lint.js";
export type { LintOptions } from "./jobs/lint.js";
export type {
  AuditedArchive,
  AuditedBinary,
  AuditReport,
  ReleaseDownload,
  ReleaseReport,
  Stage,
} from "./model/audit.js";
export type { JobOptions, Progress } from "./jobs/options.js";
export { pin } from "./jobs/pin/pin.js";
export type { PinOptions } from "./jobs/pin/pin.js";
export { release } from "./jobs/release.js";
export type { ReleaseOptions } from "./jobs/release.js";
export { verify } from "./jobs/verify.js";
export type { VerifyOptions } from "./jobs/verify.js";
export type { BinaryType, ListName } from "./model/archive.js";
export { InputError } from "./model/errors.js";
export type { Finding } from "./model/finding.js";
export type { BinaryChange, ExplainReport, Explanation, Fix, LintReport } from "./model/lint.js";
export type {
  DependencyPin,
  DependencyReport,
  PinChange,
  PinReport,
  VerifyReport,
} from "./model/project-report.js";
export type { ArchiveReport, BinaryReport, Failure, Report, SignatureReport } from "./model/report.js";
export type { Severity } from "./model/rule.js";
export type { Location } from "./model/source.js";
