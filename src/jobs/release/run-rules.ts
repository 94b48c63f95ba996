// The rules stage of `release`, which runs the rules of `audit` on a downloaded zip or reports it as missing.
import { archiveMissing } from "../../../rules/archive/archive-missing.js";
import { withoutCredentials } from "../../io/url.js";
import type { Config } from "../../model/config.js";
import { runRules } from "../../model/rule.js";
import { runAuditRules } from "../audit/run-rules.js";
import type { ArchiveResult } from "../audit/run-rules.js";
import type { Download } from "./read.js";

/** What is kept of a zip for the report. The facts are left out because they are large. */
export interface ZipResult extends Omit<Download, "facts"> {
  readonly audited: ArchiveResult | undefined;
}

export function runReleaseRules({ facts, ...download }: Download, config: Config): ZipResult {
  const { zip, diagnostics, isMissing } = download;
  if (isMissing)
    diagnostics.raised.push(...runRules([archiveMissing], { ...zip, url: withoutCredentials(zip.url) }));
  return { ...download, audited: facts && runAuditRules(facts, config) };
}
