import { checkName } from "../../archive/match.js";
import { loadConfig } from "../../config/load.js";
import { withoutCredentials } from "../../io/url.js";
import { InputError } from "../../model/errors.js";
import type { AuditReport, Stage } from "../../model/reports/audit.js";
import { checkCall } from "../shared/check-call.js";
import type { JobOptions } from "../shared/options.js";
import { readExpectation } from "./expected.js";
import { auditArchive, examine } from "./run-rules.js";
import type { Audited } from "./run-rules.js";
import type { Origin } from "./predict.js";
import { readArchive, withArchiveInput } from "./read-archive.js";
import { auditReport, noRemarks } from "./report.js";

export interface AuditOptions extends JobOptions {
  /** A folder of the checkout that built the archives, to compare them with. */
  checkout?: string;
  /** The published name of the checkout's zip. By default it is told from each archive's path or contents. */
  archive?: string;
  /** The zip, folder or URL of the archive as it was before signing. */
  lists?: string;
  /** By default it is told from each archive. */
  stage?: Stage;
  /** Read only what the other checks need, and so check few CRCs. */
  quick?: boolean;
}

async function openOrigin({ checkout, archive, ...options }: AuditOptions): Promise<Origin | undefined> {
  if (checkout === undefined) {
    if (archive !== undefined)
      throw new InputError("--archive names a zip of a checkout: pass --checkout too");
    return undefined;
  }
  const [{ openCheckout }, { predictOrigin }] = await Promise.all([
    import("../../engine/checkout/checkout.js"),
    import("./predict.js"),
  ]);
  const origin = await predictOrigin(await openCheckout([checkout]), options);
  if (archive !== undefined) checkName(archive, origin.names);
  return origin;
}

/** Audits each zip, folder or URL as one release archive. With several, one that cannot be read is a failure. */
export async function audit(
  paths: string | readonly string[],
  options: AuditOptions = {},
): Promise<AuditReport> {
  checkCall("audit", paths, options);
  const inputs = [...new Set([paths].flat())];
  if (inputs.length === 0) throw new InputError("nothing to audit: give a zip, a folder or a URL");
  const origin = await openOrigin(options);
  const config = origin?.config ?? (await loadConfig(options.config));
  const before = options.lists === undefined ? undefined : await readExpectation(options.lists, options);
  const reading = { ...options, stageWithoutLists: before && ("signed" as const) };
  const remarks = noRemarks();
  if (options.quick) remarks.notChecked.push("most CRCs, as --quick reads only what the other checks need");

  const audited: Audited[] = [];
  for (const given of inputs) {
    try {
      const examined = await withArchiveInput(
        given,
        options,
        async ({ tree, location, name: fileName, hostPath }) => {
          const read = await readArchive(tree, location, reading);
          const predicted = origin?.find(read.archive, hostPath ?? location, options.archive, remarks);
          return examine({ ...read, fileName, predicted, before }, tree, config, options);
        },
      );
      audited.push(auditArchive(examined, config));
    } catch (error) {
      if (!(error instanceof InputError) || inputs.length === 1) throw error;
      remarks.failures.push({ input: withoutCredentials(given), message: error.message });
    }
  }
  return { ...auditReport(audited, remarks, config), sourceRoot: origin?.root };
}
