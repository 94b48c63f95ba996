// Chooses the severities and ignores that `pin` writes, so that `verify --max-warnings 0` passes now and fails on any
// later change.
import { unpinnedCode } from "../../../rules/project/unpinned-code.js";
import { xcframeworkSlice } from "../../../rules/signature/xcframework-slice.js";
import { escapeGlob } from "../../config/glob.js";
import type { PinReport } from "../../model/reports/project.js";
import { parentPath } from "../../tree/tree.js";
import type { VerifyFacts } from "../verify/read.js";
import { findingsByDependency } from "../verify/report.js";
import type { Request } from "../verify/request.js";
import { runVerifyRules } from "../verify/run-rules.js";

export type Settings = Pick<PinReport, "rules" | "ignores">;

const SEVERITIES = { [unpinnedCode.id]: "error", [xcframeworkSlice.id]: "note" } as const;
const REASON = "It had this warning when it was pinned.";

/** A rule whose severity is already in the configuration is left as the user set it. */
export function strictSettings(facts: VerifyFacts, request: Request): Settings {
  const { signers, rules: configured } = request.config;
  if (signers.length === 0) return { rules: {}, ignores: [] };
  const rules = Object.fromEntries(Object.entries(SEVERITIES).filter(([id]) => configured[id] === undefined));

  const findingsOf = findingsByDependency(runVerifyRules(facts, request), request);
  const ignores = new Map<string, Settings["ignores"][number]>();
  for (const dependency of facts.dependencies) {
    const findings = findingsOf(dependency);
    if (dependency.pins.length === 0 || findings[0]?.severity === "error") continue;
    const folder = parentPath(dependency.signature.path);
    for (const { rule, severity, path: whole = "" } of findings) {
      if (severity !== "warning" || rule in configured || rule in rules) continue;
      // A finding's path is relative to the input. The ignore leaves out the folders, so that it matches in a run over
      // any folder.
      const path = `**/${escapeGlob(whole.slice(folder === "" ? 0 : folder.length + 1))}`;
      ignores.set(`${rule} ${path}`, { rule, path, reason: REASON });
    }
  }
  return { rules, ignores: [...ignores.values()] };
}
