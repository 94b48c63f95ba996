// The `audit` job, which checks real release archives before or after signing.
import { withoutCredentials } from "../../io/url.js";
import { InputError } from "../../model/errors.js";
import type { AuditReport } from "../../model/reports/audit.js";
import { checkCall } from "../shared/check-call.js";
import { emptyDiagnostics } from "./diagnostics.js";
import { readExpectation } from "./expected.js";
import { findAuditInput } from "./input.js";
import type { AuditInput, AuditOptions } from "./input.js";
import { readAuditInput } from "./read.js";
import { auditReport } from "./report.js";
import { runAuditRules } from "./run-rules.js";
import type { ArchiveResult } from "./run-rules.js";

export type { AuditOptions };

/** The GN and Python evaluators are loaded only when there is a checkout to predict. */
async function predict({ checkout, config }: AuditInput, { onProgress, archive }: AuditOptions) {
  if (!checkout) return undefined;
  const { predictZips } = await import("./predict.js");
  return predictZips(checkout, config, { onProgress, archiveName: archive });
}

/**
 * Audits each zip, folder or URL as one release archive. A single input that cannot be read throws `InputError`.
 * Among several inputs, it is listed in the report's `failures`.
 */
export async function audit(
  paths: string | readonly string[],
  options: AuditOptions = {},
): Promise<AuditReport> {
  checkCall("audit", paths, options);
  const input = await findAuditInput([paths].flat(), options);
  const { config } = input;
  const prediction = await predict(input, options);
  const before = options.lists === undefined ? undefined : await readExpectation(options.lists, options);

  const diagnostics = emptyDiagnostics();
  if (options.quick)
    diagnostics.notChecked.push("most CRCs, as --quick reads only what the other checks need");
  const audited: ArchiveResult[] = [];
  for (const path of input.paths) {
    try {
      const facts = await readAuditInput(path, { config, prediction, before }, options, diagnostics);
      audited.push(runAuditRules(facts, config));
    } catch (error) {
      if (!(error instanceof InputError) || input.paths.length === 1) throw error;
      diagnostics.failures.push({ input: withoutCredentials(path), message: error.message });
    }
  }
  return { ...auditReport(audited, diagnostics, config), sourceRoot: input.checkout?.root };
}
