// Builds the summary of `verify` for a project, with one row for each dependency.
import type { DependencyPin, DependencyReport, VerifyReport } from "../../model/reports/project.js";
import { styled, table } from "../text/lines.js";
import type { Line, Piece } from "../text/lines.js";
import { signatureTree, statusPiece } from "./signatures.js";

const HEADINGS = ["Dependency", "Signer", "Team", "Status", "Pinned by"];

/**
 * Returns "Example Inc." for "Apple Distribution: Example Inc. (ABCDE12345)". A name without a team is not from an
 * Apple certificate, and is left unchanged.
 */
export function shortSigner(signer: string, teamId: string | undefined): string {
  return teamId === undefined ? signer : signer.replace(/^[^:]*: /, "").replace(` (${teamId})`, "");
}

function pinName({ source, teamId, sha256 }: DependencyPin): string {
  if (source === "xcode") return "Xcode";
  if (source === "swiftpm") return "Package.swift";
  if (source === "flag") return teamId ? "--team-id" : "--fingerprint";
  return `config (${sha256 ? "digest" : teamId ? "team" : "certificate"})`;
}

function rowOf(dependency: DependencyReport, name: string): Piece[] {
  const { status, signer = "-", teamId, pins, severity } = dependency;
  return [
    name,
    shortSigner(signer, teamId),
    teamId ?? "-",
    statusPiece(status),
    [...new Set(pins.map(pinName))].join(", ") || "-",
    severity === "error" || severity === "warning" ? styled(severity, severity) : "",
  ];
}

/** Returns the table, followed by the signatures of the dependencies that have an error or a warning. */
export function projectSummary({ dependencies = [], signatures }: VerifyReport): Line[] {
  if (dependencies.length === 0) return [];
  const hasManyInputs = dependencies.some(({ input }) => input !== dependencies[0]?.input);
  const nameOf = ({ target, input, path }: DependencyReport) => {
    if (target !== undefined) return path === `${target}.xcframework` ? path : `${path} (${target})`;
    return hasManyInputs ? `${path} in ${input}` : path;
  };
  const rows = dependencies.map((it) => rowOf(it, nameOf(it)));
  const faulty = signatures.filter((_, index) => /error|warning/.test(dependencies[index]?.severity ?? ""));
  const detail = faulty.length > 0 ? ["", ...signatureTree(faulty)] : [];
  return [...table([HEADINGS.map((it) => styled("faint", it)), ...rows]), ...detail];
}
