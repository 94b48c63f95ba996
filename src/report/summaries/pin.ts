// Builds the summary of `pin`, which lists the changes to the configuration.
import { relative } from "node:path";
import type { PinChange, PinReport } from "../../model/reports/project.js";
import { count } from "../../model/text.js";
import { styled, table } from "../text/lines.js";
import type { Line, Piece } from "../text/lines.js";
import { shortSigner } from "./project.js";

const CHANGES = ["added", "replaced", "dropped", "kept"] as const;

function requirementText({ teamId, fingerprint, sha256 }: Partial<PinChange>): string {
  const parts = [
    teamId && `team ${teamId}`,
    fingerprint && `certificate ${fingerprint}`,
    sha256 && `digest ${sha256}`,
  ];
  return parts.filter(Boolean).join(" and ");
}

function rowOf(pin: PinChange): Piece[] {
  const { change, path, teamId, signer, previous } = pin;
  const name = signer === undefined ? "" : ` (${shortSigner(signer, teamId)})`;
  const was = previous ? `, was ${requirementText(previous)}` : "";
  return [styled(change === "added" ? "good" : "warning", change), path, requirementText(pin) + name + was];
}

export function pinSummary({ config, written, pins, rules, ignores }: PinReport): Line[] {
  const rows = [
    ...pins.filter(({ change }) => change !== "kept").map(rowOf),
    ...Object.entries(rules).map(([id, severity]) => [styled("good", "set"), id, severity]),
    ...ignores.map(({ rule, path }) => [styled("warning", "ignored"), path, rule]),
  ];
  const totals = CHANGES.flatMap((change) => {
    const total = pins.filter((it) => it.change === change).length;
    return total > 0 ? `${count(total, "pin")} ${change}` : [];
  });
  const file = relative(".", config);
  const outcome = `${written ? `Wrote ${file}` : `Left ${file} as it was`}: ${totals.join(", ") || "no pin added"}.`;
  return [...table(rows), styled("strong", outcome)];
}
