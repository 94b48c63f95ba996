// Builds the summary of `audit`, which lists the binaries of each archive.
import type { AuditedArchive, AuditedBinary, AuditReport, Stage } from "../../model/reports/audit.js";
import type { SignatureReport } from "../../model/reports/report.js";
import { count } from "../../model/text.js";
import { styled, table } from "../text/lines.js";
import type { Line, Piece } from "../text/lines.js";
import { statusPiece } from "./signatures.js";

export const MAX_BINARIES_SHOWN = 5000;

const STAGE_NAMES: Readonly<Record<Stage, string>> = {
  unsigned: "unsigned (before signing)",
  signed: "signed",
};

function withInner(signature: SignatureReport): SignatureReport[] {
  return [signature, ...signature.nested.flatMap(withInner)];
}

/** Returns the signatures in an archive, including nested signatures. */
export function signaturesIn({ signatures }: AuditReport, archive: string): SignatureReport[] {
  return signatures.filter(({ input }) => input === archive).flatMap(withInner);
}

function binaryRow({ path, type, architectures, list, status }: AuditedBinary, stage: Stage): Piece[] {
  const state = stage === "unsigned" ? [] : [status ? statusPiece(status) : styled("faint", "-")];
  return [path, type, architectures.join(" "), ...state, list ?? (stage === "unsigned" ? "in no list" : "")];
}

function archiveLines(archive: AuditedArchive, signatures: readonly SignatureReport[]): Line[] {
  const { name, stage, publishedAs, builder, binaryDetails } = archive;
  const signers = new Set(signatures.flatMap(({ authority }) => authority[0] ?? []));
  const wrappers = signatures.filter(({ slices, kind }) => kind !== "binary" && slices.length === 0);
  const rows = [
    ...wrappers.map(({ path, kind, status }) => [path, kind, "", statusPiece(status)]),
    ...binaryDetails.slice(0, MAX_BINARIES_SHOWN).map((binary) => binaryRow(binary, stage)),
  ];
  const hidden = binaryDetails.length - MAX_BINARIES_SHOWN;
  const fact = (topic: string, text: string) => [styled("faint", `  ${topic}: `), text];
  return [
    [styled("strong", name), `: ${count(binaryDetails.length, "binary", "binaries")}`],
    fact("stage", STAGE_NAMES[stage]),
    ...(publishedAs ? [fact("compared with", builder ? `${publishedAs} of ${builder}` : publishedAs)] : []),
    ...Array.from(signers, (signer) => fact("signer", signer)),
    ...table(rows, "    "),
    ...(hidden > 0 ? [`    and ${hidden} more, which --format json lists`] : []),
  ];
}

export function auditSummary(report: AuditReport): Line[] {
  return report.archives.flatMap((archive, index) => [
    ...(index > 0 ? [""] : []),
    ...archiveLines(archive, signaturesIn(report, archive.name)),
  ]);
}
