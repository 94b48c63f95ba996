// The `rules` job, which lists the rules with their severities and pages.
import { RULE_IDS, RULES } from "../../rules/index.js";
import { loadConfig } from "../config/load.js";
import { InputError } from "../model/errors.js";
import { createReport } from "../model/reports/report.js";
import type { Report } from "../model/reports/report.js";
import type { Severity } from "../model/rule.js";
import { nearest } from "../model/text.js";
import type { JobOptions } from "./shared/options.js";

export interface RulesReport extends Report {
  rules: { id: string; severity: Severity | "off"; summary: string; page: string }[];
}

/** Returns every rule, or only the rule with `id`, at its configured severity. */
export async function listRules(id: string | undefined, options: JobOptions): Promise<RulesReport> {
  const chosen = RULES.filter((rule) => id === undefined || rule.id === id);
  if (id !== undefined && chosen.length === 0) {
    const meant = nearest(id, RULE_IDS);
    const hint = meant ? `did you mean "${meant}"?` : "`codesign-audit rules` lists the rules";
    throw new InputError(`unknown rule "${id}": ${hint}`);
  }
  const config = await loadConfig(options.config);
  const rules = chosen.map((rule) => ({
    id: rule.id,
    severity: config.rules[rule.id] ?? rule.severity,
    summary: rule.summary,
    page: rule.page,
  }));
  return { ...createReport(), rules };
}
