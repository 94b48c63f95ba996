// Judges one real archive, for `audit` and for `release`.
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
import type { Raised, Rule, RuleInfo } from "../../model/rule.js";
import { bounded } from "../shared/finding-limit.js";
import { architectureAssumptions } from "./expected.js";
import type { ArchiveSignatures } from "./read-signatures.js";
import { namesOf } from "./read.js";
import type { ArchiveFacts } from "./read.js";

/** What is kept of an archive once it is closed. */
export interface ArchiveResult {
  readonly report: AuditedArchive;
  readonly raised: readonly Raised[];
  readonly rules: readonly RuleInfo[];
  readonly assumed: readonly string[];
  /** Set at the signed stage. */
  readonly verified: ArchiveSignatures | undefined;
  /** Whether anything told which entitlements its binaries should have. */
  readonly hadLists: boolean;
  /** The containers that it holds, other than zips. */
  readonly containers: readonly string[];
}

/** `model` has the lists that count: once signed, those that were expected. */
function reportOf({ archive, stage, predicted, verified }: ArchiveFacts, model: Archive): AuditedArchive {
  const report = { ...reportArchive(archive), stage, publishedAs: predicted?.name };
  if (!verified) return report;
  const statuses = new Map(verified.signatures.flatMap(withNested).map((it) => [it.executable, it.status]));
  const { binaryDetails } = reportArchive({ ...archive, lists: model.lists });
  return { ...report, binaryDetails: binaryDetails.map((it) => ({ ...it, status: statuses.get(it.path) })) };
}

export function runAuditRules(subject: ArchiveFacts, config: Config): ArchiveResult {
  const { archive, stage, expectations, verified } = subject;
  const raised: Raised[][] = [];
  const rules: RuleInfo[] = [];
  function run<Facts>(chosen: readonly Rule<Facts>[], facts: Facts): void {
    runOnEach(chosen, [facts]);
  }
  function runOnEach<Facts>(chosen: readonly Rule<Facts>[], all: readonly Facts[]): void {
    for (const rule of chosen) raised.push(bounded(rule, all, archive.name, inArchive(archive)));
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
    const needsNoLists = namesOf(subject).some((name) => isUnsignedArchive(name, config));
    run(
      archiveRules.filter((rule) => rule !== missingSigningLists || !needsNoLists),
      archive,
    );
  }
  run(contentRules, { ...archive, corrupt: [...archive.corrupt, ...(verified?.corrupt ?? [])] });

  const report = reportOf(subject, model);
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
