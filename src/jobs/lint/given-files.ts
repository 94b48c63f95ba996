// Decides which files are involved in a finding, so that a commit hook reports only findings about its own files.
import { remedyFor } from "../../../rules/support/remedy.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import { CACHE_LIST_FILE, CACHE_PAIRS_FILE } from "../../engine/checkout/top-files.js";
import { sourceOf } from "../../engine/predict/prebuilts/packed.js";
import type { Prediction } from "../../engine/predict/predict.js";
import type { PredictedArchive } from "../../engine/predict/with-builders.js";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import { binariesOf } from "../../model/facts/archive.js";
import type { Binary, DepsStep } from "../../model/facts/archive.js";
import type { Finding } from "../../model/reports/finding.js";
import { baseName, resolve } from "../../tree/tree.js";
import type { LintResult } from "./run-rules.js";

export function involvesGivenFiles({ tree, files }: Checkout, result: LintResult, finding: Finding): boolean {
  // The configuration can affect every finding.
  if (!files || files.some((file) => baseName(file) === "codesign-audit.json")) return true;
  return [...filesOf(finding, result.prediction), ...depsAndCacheFilesOf(finding, result)].some(
    (file) => file !== undefined && files.includes(resolve(tree, file) ?? file),
  );
}

/** Yields DEPS when the finding's zip packs a prebuilt, and the two Dart files for every mismatch of the cache list. */
function* depsAndCacheFilesOf(
  finding: Finding,
  { prediction, cacheList }: LintResult,
): Generator<string | undefined> {
  const isMismatch = finding.rule === "cache-list-mismatch";
  if (isMismatch) yield* [CACHE_LIST_FILE, CACHE_PAIRS_FILE];
  // A stale entry of the cache list names no zip. Any zip that is unpacked into its folder may have lost the file.
  const zips = isMismatch && finding.archive === undefined ? (cacheList?.zips ?? []) : [];
  const nearby = zips
    .filter(({ folder }) => finding.path?.startsWith(`${folder || "dart-sdk"}/`))
    .flatMap((zip) => zip.archives);
  for (const { name: archive, builder } of nearby)
    yield* filesOf({ ...finding, archive, builder, path: undefined }, prediction);

  const { archives, pins } = prediction;
  const own = archives.filter(({ name, builder }) => name === finding.archive && builder === finding.builder);
  const sources = [...own, ...nearby].flatMap(({ entries }) =>
    [...entries.values()]
      .filter(
        ({ path }) =>
          nearby.length > 0 ||
          `${finding.path ?? path}/`.startsWith(`${path}/`) ||
          !entries.has(finding.path ?? ""),
      )
      .flatMap((entry) => sourceOf(entry) ?? []),
  );
  if (sources.some((source) => pins.covering(source))) yield pins.file?.path;
}

function* filesOf(finding: Finding, { archives, scripts }: Prediction): Generator<string | undefined> {
  yield* finding.locations.map(({ file }) => file);
  if (finding.builder !== undefined) yield `${BUILDERS_FOLDER}/${finding.builder}`;
  const own = archives.filter(({ name, builder }) => name === finding.archive && builder === finding.builder);
  if (finding.builder !== undefined && own.length === 0) yield* scripts.get(finding.builder) ?? [];
  for (const archive of own) {
    yield archive.declaredAt?.file.path;
    yield* archive.lists.map(({ declaredAt }) => declaredAt?.file.path);
    if (archive.madeBy === "generator") yield* scripts.get(archive.builder ?? "") ?? [];
    for (const binary of binariesOf(archive)) {
      if (finding.path === undefined || finding.path === binary.path)
        yield* filesOfBinary(binary, archive, finding);
    }
  }
}

function* filesOfBinary(
  binary: Binary,
  archive: PredictedArchive,
  { rule }: Finding,
): Generator<string | undefined> {
  const filesAlong = (path: readonly DepsStep[]) =>
    path.flatMap((step) => [step.declaredAt?.file.path, ...(step.templates ?? [])]);
  yield* [binary.packedAt?.file.path, binary.addedAt?.file.path];
  yield* filesAlong(binary.leaf?.depsPath ?? []);
  if (rule !== "unlisted-binary") return;

  const remedy = remedyFor(archive, binary);
  if (remedy.kind === "reach-metadata") yield* filesAlong(remedy.metadata.depsPath);
  // Any target that the collector reaches may have lost the dep, or the metadata for a leaf that is not in the
  // checkout.
  if (remedy.kind === "reach-metadata" || (remedy.kind === "add-metadata" && !binary.leaf?.declaredAt)) {
    yield* remedy.collector.reached.values();
  }
}
