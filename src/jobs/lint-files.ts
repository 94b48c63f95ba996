// Which files take part in a finding, so that a commit hook reports only what its files bear on.
import { remedyFor } from "../../rules/support/remedy.js";
import { BUILDERS_FOLDER } from "../engine/builders.js";
import type { Checkout } from "../engine/checkout.js";
import type { Prediction } from "../engine/predict.js";
import type { PredictedArchive } from "../engine/published.js";
import { binariesOf } from "../model/archive.js";
import type { Binary, DepsStep } from "../model/archive.js";
import type { Finding } from "../model/finding.js";
import { baseName, resolve } from "../tree/tree.js";

export function takesPart({ tree, files }: Checkout, prediction: Prediction, finding: Finding): boolean {
  // The configuration bears on every finding.
  if (!files || files.some((file) => baseName(file) === "codesign-audit.json")) return true;
  return [...filesOf(finding, prediction)].some(
    (file) => file !== undefined && files.includes(resolve(tree, file) ?? file),
  );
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
        yield* filesBehind(binary, archive, finding);
    }
  }
}

function* filesBehind(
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
  // Any target that the collector reaches may be the one that lost a dep, or the metadata for an absent leaf.
  if (remedy.kind === "reach-metadata" || (remedy.kind === "add-metadata" && !binary.leaf?.declaredAt)) {
    yield* remedy.collector.reached.values();
  }
}
