// The rules stage of `audit`, which runs the rules for an archive's stage on its facts. `release` uses it too.
import { archiveDrift } from "../../../rules/archive/archive-drift.js";
import { entitlementsMismatch } from "../../../rules/archive/entitlements-mismatch.js";
import { leftoverList } from "../../../rules/archive/leftover-list.js";
import { missingSigningLists } from "../../../rules/lists/missing-signing-lists.js";
import { archiveRules } from "../../../rules/sets/lint.js";
import { containerRules, signatureRules } from "../../../rules/sets/signature.js";
import { contentRules } from "../../../rules/sets/zip.js";
import { inArchive } from "../../../rules/support/coverage.js";
import { isUnsignedArchive } from "../../config/unsigned.js";
import type { Config } from "../../model/config.js";
import type { Archive } from "../../model/facts/archive.js";
import { withNested } from "../../model/facts/signature.js";
import type { AuditedArchive } from "../../model/reports/audit.js";
import { reportArchive } from "../../model/reports/report.js";
import type { RuleProblem, Rule, RuleInfo } from "../../model/rule.js";
import { runWithLimit } from "../shared/finding-limit.js";
import { architectureAssumptions } from "./expected.js";
import type { ArchiveSignatures } from "./read-signatures.js";
import { namesOf } from "./read.js";
import type { ArchiveFacts } from "./read.js";

/** What is kept of an archive for the report, once the rules have run. */
export interface ArchiveResult {
  readonly report: AuditedArchive;
  readonly raised: readonly RuleProblem[];
  readonly rules: readonly RuleInfo[];
  readonly assumed: readonly string[];
  /** The signatures are read only at the signed stage. */
  readonly verified: ArchiveSignatures | undefined;
  /** Whether signing lists were known, without which its entitlements cannot be checked. */
  readonly hadLists: boolean;
  /** The paths of the containers in the archive that are not zips. */
  readonly containers: readonly string[];
}

/** `model` supplies the lists. A signed archive has lost its own, so the expected lists are reported for it. */
function reportOfArchive(
  { archive, stage, predicted, verified }: ArchiveFacts,
  model: Archive,
): AuditedArchive {
  const report = { ...reportArchive(archive), stage, publishedAs: predicted?.name };
  if (!verified) return report;
  const statuses = new Map(verified.signatures.flatMap(withNested).map((it) => [it.executable, it.status]));
  const { binaryDetails } = reportArchive({ ...archive, lists: model.lists });
  return { ...report, binaryDetails: binaryDetails.map((it) => ({ ...it, status: statuses.get(it.path) })) };
}

export function runAuditRules(archiveFacts: ArchiveFacts, config: Config): ArchiveResult {
  const { archive, stage, expectations, verified } = archiveFacts;
  const raised: RuleProblem[][] = [];
  const rules: RuleInfo[] = [];
  function run<Facts>(chosen: readonly Rule<Facts>[], facts: Facts): void {
    runOnEach(chosen, [facts]);
  }
  function runOnEach<Facts>(chosen: readonly Rule<Facts>[], all: readonly Facts[]): void {
    for (const rule of chosen) raised.push(runWithLimit(rule, all, archive.name, inArchive(archive)));
    rules.push(...chosen);
  }

  for (const expected of expectations) run([archiveDrift], { archive, stage, expected });
  const expected = verified && expectations[0];
  const model = expected?.archive ?? archive;
  if (verified) {
    runOnEach(signatureRules, verified.code);
    const place = { archive: archive.name, builder: archive.builder };
    runOnEach(
      containerRules,
      verified.unopened.map((container) => ({ ...place, container })),
    );
    run([leftoverList], archive);
    const { signatures } = verified;
    if (expected) run([entitlementsMismatch], { archive, expected, signatures, keys: config.entitlements });
  } else {
    const needsNoLists = namesOf(archiveFacts).some((name) => isUnsignedArchive(name, config));
    run(
      archiveRules.filter((rule) => rule !== missingSigningLists || !needsNoLists),
      archive,
    );
  }
  run(contentRules, { ...archive, corrupt: [...archive.corrupt, ...(verified?.corrupt ?? [])] });

  const report = reportOfArchive(archiveFacts, model);
  const assumed = expectations.flatMap((it) => architectureAssumptions(archive, it));
  return {
    report,
    raised: raised.flat(),
    rules,
    assumed,
    verified,
    hadLists: model.lists.length > 0,
    containers: archive.containers,
  };
}
