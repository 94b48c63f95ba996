// The read stage of `audit`, which gathers the facts about one real archive. `release` uses it too.
import { missingSigningLists } from "../../../rules/lists/missing-signing-lists.js";
import { isUnsignedArchive } from "../../config/unsigned.js";
import type { Config } from "../../model/config.js";
import type { Archive } from "../../model/facts/archive.js";
import type { Expectation, Stage } from "../../model/reports/audit.js";
import { runRules } from "../../model/rule.js";
import type { FileTree } from "../../tree/tree.js";
import { applyIgnores } from "../shared/ignores.js";
import type { JobOptions } from "../shared/options.js";
import type { Diagnostics } from "./diagnostics.js";
import { expectedByLists } from "./expected.js";
import type { AuditOptions } from "./input.js";
import type { PredictedZips } from "./predict.js";
import { withProvenance } from "./provenance.js";
import { readArchive, withArchiveInput } from "./read-archive.js";
import type { RealArchive } from "./read-archive.js";
import type { ArchiveSignatures } from "./read-signatures.js";

/** An archive that has been read. */
export interface ReadArchive {
  /** The last component of the path of the zip or folder. */
  readonly fileName: string;
  readonly archive: RealArchive;
  readonly stage: Stage;
  /** The predicted zip that the archive was matched with. */
  readonly predicted?: Archive | undefined;
  /** The archive as it was before signing. */
  readonly before?: Expectation | undefined;
}

export interface ArchiveFacts extends ReadArchive {
  /** What the archive should hold. At the signed stage, its signatures are checked against the lists of the first. */
  readonly expectations: readonly Expectation[];
  /** The signatures are read only at the signed stage. */
  readonly verified?: ArchiveSignatures;
}

/** What every archive of an audit is compared with. */
interface AuditContext {
  readonly config: Config;
  readonly prediction: PredictedZips | undefined;
  readonly before: Expectation | undefined;
}

/**
 * Whether the configuration names an archive as unsigned, or ignores the finding that its predicted zip has no lists.
 */
export function isExempt(name: string, predicted: Archive | undefined, config: Config): boolean {
  if ([name, predicted?.name ?? name].some((it) => isUnsignedArchive(it, config))) return true;
  const unlisted = predicted ? runRules([missingSigningLists], predicted) : [];
  const remaining = applyIgnores(unlisted, config, { rules: [] });
  return unlisted.length > 0 && !remaining.some(({ rule }) => rule === missingSigningLists);
}

export function namesOf({ archive, predicted }: ReadArchive): string[] {
  return [archive.name, predicted?.name ?? archive.name];
}

/** Does all the work that needs the archive to be open, so that the caller can then release its large tree. */
export async function gatherFacts(
  given: ReadArchive,
  tree: FileTree,
  config: Config,
  { onProgress }: JobOptions,
): Promise<ArchiveFacts> {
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
  const { readSignatures } = await import("./read-signatures.js");
  const { lists } = expectations[0]?.archive ?? archive;
  const unsignedList = lists.find(({ name }) => name === "unsigned_binaries.txt");
  const verified = await readSignatures(tree, archive, {
    fileName,
    names: namesOf(subject),
    pins: config.signers,
    isExempt: isExempt(archive.name, predicted, config),
    leftUnsigned: new Set(unsignedList?.entries.map(({ text }) => text)),
    onProgress,
  });
  return { ...subject, expectations, verified };
}

/** Reads the zip, folder or URL at `path`, and closes it again. */
export function readAuditInput(
  path: string,
  { config, prediction, before }: AuditContext,
  options: AuditOptions,
  diagnostics: Diagnostics,
): Promise<ArchiveFacts> {
  return withArchiveInput(path, options, async ({ tree, location, name: fileName, hostPath }) => {
    const read = await readArchive(tree, location, { ...options, stageWithoutLists: before && "signed" });
    const predicted = prediction?.find(read.archive, hostPath ?? location, options.archive, diagnostics);
    return gatherFacts({ ...read, fileName, predicted, before }, tree, config, options);
  });
}
