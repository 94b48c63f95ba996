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
import type { AuditedArchive, Expectation, Stage } from "../../model/reports/audit.js";
import { reportArchive } from "../../model/reports/report.js";
import { runRules } from "../../model/rule.js";
import type { Raised, Rule, RuleInfo } from "../../model/rule.js";
import type { FileTree } from "../../tree/tree.js";
import { bounded } from "../shared/finding-limit.js";
import { applyIgnores } from "../shared/ignores.js";
import type { JobOptions } from "../shared/options.js";
import { architectureDoubts, expectedByLists } from "./expected.js";
import { withProvenance } from "./provenance.js";
import type { RealArchive } from "./read-archive.js";
import type { Verified } from "./read-signatures.js";

/** An archive that has been read. */
export interface Subject {
  /** The last name of the zip or folder. */
  readonly fileName: string;
  readonly archive: RealArchive;
  readonly stage: Stage;
  /** The checkout's zip that it is. */
  readonly predicted?: Archive | undefined;
  /** The archive as it was before signing. */
  readonly before?: Expectation | undefined;
}

interface Examined extends Subject {
  /** At the signed stage, the first has the lists that count. */
  readonly expectations: readonly Expectation[];
  /** Set at the signed stage. */
  readonly verified?: Verified;
}

/** What is kept of an archive once it is closed. */
export interface Audited {
  readonly report: AuditedArchive;
  readonly raised: readonly Raised[];
  readonly rules: readonly RuleInfo[];
  readonly assumed: readonly string[];
  /** Set at the signed stage. */
  readonly verified: Verified | undefined;
  /** Whether anything told which entitlements its binaries should have. */
  readonly hadLists: boolean;
  /** The containers that it holds, other than zips. */
  readonly containers: readonly string[];
}

/** Whether the config names an archive as unsigned, or accepts that the checkout gives it no lists. */
export function isExempt(name: string, predicted: Archive | undefined, config: Config): boolean {
  if ([name, predicted?.name ?? name].some((it) => isUnsignedArchive(it, config))) return true;
  const unlisted = predicted ? runRules([missingSigningLists], predicted) : [];
  const standing = applyIgnores(unlisted, config, { rules: [] });
  return unlisted.length > 0 && !standing.some(({ rule }) => rule === missingSigningLists);
}

function namesOf({ archive, predicted }: Subject): string[] {
  return [archive.name, predicted?.name ?? archive.name];
}

/** `model` has the lists that count: once signed, those that were expected. */
function reportOf({ archive, stage, predicted, verified }: Examined, model: Archive): AuditedArchive {
  const report = { ...reportArchive(archive), stage, publishedAs: predicted?.name };
  if (!verified) return report;
  const statuses = new Map(verified.signatures.flatMap(withNested).map((it) => [it.executable, it.status]));
  const { binaryDetails } = reportArchive({ ...archive, lists: model.lists });
  return { ...report, binaryDetails: binaryDetails.map((it) => ({ ...it, status: statuses.get(it.path) })) };
}

/** Does all that needs the archive open. The caller may then let go of its tree, which is large. */
export async function examine(
  given: Subject,
  tree: FileTree,
  config: Config,
  { onProgress }: JobOptions,
): Promise<Examined> {
  const { fileName, stage, predicted, before } = given;
  const archive = predicted ? withProvenance(given.archive, predicted) : given.archive;
  const subject = { ...given, archive };
  const expectations: Expectation[] = [
    before,
    predicted && { archive: predicted, source: "the checkout" },
  ].filter((it) => !!it);
  if (stage === "unsigned") return { ...subject, expectations };

  if (expectations.length === 0 && archive.lists.length > 0) {
    expectations.push(expectedByLists(archive, "its own lists"));
  }
  const { verifyArchive } = await import("./read-signatures.js");
  const { lists } = expectations[0]?.archive ?? archive;
  const unsignedList = lists.find(({ name }) => name === "unsigned_binaries.txt");
  const verified = await verifyArchive(tree, archive, {
    fileName,
    names: namesOf(subject),
    pins: config.signers,
    isExempt: isExempt(archive.name, predicted, config),
    leftUnsigned: new Set(unsignedList?.entries.map(({ text }) => text)),
    onProgress,
  });
  return { ...subject, expectations, verified };
}

export function auditArchive(subject: Examined, config: Config): Audited {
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
  const assumed = expectations.flatMap((it) => architectureDoubts(archive, it));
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
