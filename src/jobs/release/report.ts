// The report stage of `release`, which adds the engine version and a result for each zip to an audit report.
import { withoutCredentials } from "../../io/url.js";
import type { AuditReport, ReleaseDownload, ReleaseReport } from "../../model/reports/audit.js";
import { auditReport } from "../audit/report.js";
import type { ReleaseInput, ReleaseOptions } from "./input.js";
import type { ZipResult } from "./run-rules.js";

function downloadOf(
  { zip, sha256, isMissing }: ZipResult,
  { findings, failures }: AuditReport,
): ReleaseDownload {
  const { name, builder, url } = zip;
  const hasError = findings.some(({ archive, severity }) => archive === name && severity === "error");
  const isUnchecked = failures.some(({ input }) => input === name);
  const result = isMissing ? "missing" : isUnchecked ? "unchecked" : hasError ? "failed" : "passed";
  return { name, builder, url: withoutCredentials(url), sha256, result };
}

export function releaseReport(
  { checkout, config, engine, diagnostics }: ReleaseInput,
  results: readonly ZipResult[],
  options: ReleaseOptions,
): ReleaseReport {
  for (const result of results) {
    diagnostics.raised.push(...result.diagnostics.raised);
    diagnostics.failures.push(...result.diagnostics.failures);
  }
  const audited = results.flatMap((result) => result.audited ?? []);
  const code = audited.flatMap(({ verified }) => verified?.code ?? []);
  const hasSigner = code.some(({ signature }) => signature.slices.some(({ signer }) => signer));
  if (options.stage === undefined && code.length > 0 && !hasSigner) {
    diagnostics.assumed.push(
      "this version is a signed release; for a build of the master branch, pass --stage unsigned",
    );
  }
  const report = auditReport(audited, diagnostics, config);
  return {
    ...report,
    sourceRoot: checkout.root,
    engine,
    downloads: results.map((result) => downloadOf(result, report)),
  };
}
