// The report stage of `pin`, which adds the changes to the configuration to the report of `verify`.
import { resolve } from "node:path";
import type { Finding } from "../../model/reports/finding.js";
import type { PinReport } from "../../model/reports/project.js";
import { verifyReport } from "../verify/report.js";
import type { ConfigEdit } from "./apply.js";
import type { PinInput } from "./input.js";

export function pinReport({ configPath, file }: PinInput, edit: ConfigEdit, findings: Finding[]): PinReport {
  const { text, facts, request, pins, rules, ignores } = edit;
  const written = text !== file.text;
  return {
    ...verifyReport(facts, findings, request),
    config: resolve(configPath),
    written,
    pins,
    rules,
    ignores,
  };
}
