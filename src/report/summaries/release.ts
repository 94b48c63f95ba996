// Builds the summary of `release`: the version that was checked, and one row for each zip.
import type { ReleaseDownload, ReleaseReport } from "../../model/reports/audit.js";
import { severityCounts } from "../text/faults.js";
import { styled, table } from "../text/lines.js";
import type { Line, Piece, Style } from "../text/lines.js";
import { signaturesIn } from "./archives.js";

const RESULT_STYLES: Readonly<Record<ReleaseDownload["result"], Style>> = {
  passed: "good",
  failed: "error",
  missing: "warning",
  unchecked: "error",
};

function row({ name, result }: ReleaseDownload, report: ReleaseReport): Piece[] {
  const archive = report.archives.find((it) => it.name === name);
  const signers = signaturesIn(report, name).flatMap(({ teamId, authority }) => teamId ?? authority[0] ?? []);
  const found =
    result === "missing" ? "" : severityCounts(report.findings.filter((it) => it.archive === name));
  return [
    name,
    String(archive?.binaries.length ?? "-"),
    archive?.stage ?? "-",
    [...new Set(signers)].join(", ") || "-",
    styled(RESULT_STYLES[result], found ? `${result} (${found})` : result),
  ];
}

export function releaseSummary(report: ReleaseReport): Line[] {
  const { engine, downloads } = report;
  const heading = ["zip", "binaries", "stage", "signer", "result"].map((text) => styled("strong", text));
  const sums = downloads.flatMap(({ name, sha256 }) => (sha256 ? styled("faint", `${sha256}  ${name}`) : []));
  return [
    ["engine: ", styled("strong", engine.hash), ` (from ${engine.source})`],
    `base URL: ${engine.baseUrl}`,
    "",
    ...table([heading, ...downloads.map((download) => row(download, report))]),
    ...(sums.length > 0 ? ["", styled("strong", "SHA-256"), ...sums] : []),
  ];
}
