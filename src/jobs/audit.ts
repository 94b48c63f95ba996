import { loadConfig } from "../config/load.js";
import { withoutCredentials } from "../io/url.js";
import type { AuditReport, Stage } from "../model/audit.js";
import { InputError } from "../model/errors.js";
import { auditArchive } from "./audit-archive.js";
import type { Audited } from "./audit-archive.js";
import { readExpectation } from "./audit-expected.js";
import { readArchive, withArchiveInput } from "./audit-read.js";
import { auditReport, noRemarks } from "./audit-report.js";
import type { JobOptions } from "./options.js";

export interface AuditOptions extends JobOptions {
  /** The zip, folder or URL of the archive as it was before signing. */
  lists?: string;
  /** By default it is told from each archive. */
  stage?: Stage;
  /** Read only what the other checks need, and so check few CRCs. */
  quick?: boolean;
}

/** Audits each zip, folder or URL as one release archive. With several, one that cannot be read is a failure. */
export async function audit(inputs: readonly string[], options: AuditOptions = {}): Promise<AuditReport> {
  if (inputs.length === 0) throw new InputError("nothing to audit: give a zip, a folder or a URL");
  const config = await loadConfig(options.config);
  const before = options.lists === undefined ? undefined : await readExpectation(options.lists, options);
  const reading = { ...options, stageWithoutLists: before && ("signed" as const) };
  const remarks = noRemarks();
  if (options.quick) remarks.notChecked.push("most CRCs, as --quick reads only what the other checks need");

  const audited: Audited[] = [];
  for (const given of new Set(inputs)) {
    try {
      await withArchiveInput(given, options, async ({ tree, location, name }) => {
        const read = await readArchive(tree, location, reading);
        audited.push(await auditArchive({ ...read, tree, fileName: name, before }, config, options));
      });
    } catch (error) {
      if (!(error instanceof InputError) || inputs.length === 1) throw error;
      remarks.failures.push({ input: withoutCredentials(given), message: error.message });
    }
  }
  return auditReport(audited, remarks, config);
}
