import { join } from "node:path";
import { archiveMissing } from "../../../rules/archive/archive-missing.js";
import { storageBaseUrl } from "../../engine/builders/storage.js";
import { openCheckout } from "../../engine/checkout/checkout.js";
import { resolveEngineVersion } from "../../engine/checkout/version.js";
import { mapConcurrently } from "../../io/concurrency.js";
import { download } from "../../io/download.js";
import { DOWNLOADS_AT_ONCE } from "../../io/limits.js";
import { saveSource } from "../../io/save.js";
import { HttpError, withoutCredentials } from "../../io/url.js";
import { InputError } from "../../model/errors.js";
import type { AuditReport, ReleaseDownload, ReleaseReport } from "../../model/reports/audit.js";
import { runRules } from "../../model/rule.js";
import { openZip } from "../../tree/archive/zip/zip.js";
import { sha256Of } from "../../tree/input.js";
import { baseName } from "../../tree/tree.js";
import type { ByteSource } from "../../tree/tree.js";
import { auditArchive, examine, isExempt } from "../audit/run-rules.js";
import type { Audited } from "../audit/run-rules.js";
import { predictOrigin } from "../audit/predict.js";
import type { Origin } from "../audit/predict.js";
import { readArchive, stageOf } from "../audit/read-archive.js";
import { auditReport, noRemarks } from "../audit/report.js";
import type { Remarks } from "../audit/report.js";
import type { Progress } from "../shared/options.js";
import { planRelease } from "./input.js";
import type { PlannedZip } from "./input.js";
import type { ReleaseOptions } from "./release.js";

/** What became of one zip. Each has remarks of its own, so that their order does not follow the network's. */
interface Outcome {
  readonly zip: PlannedZip;
  readonly remarks: Remarks;
  sha256?: string;
  isMissing?: boolean;
  audited?: Audited;
}

async function auditZip(
  source: ByteSource,
  { zip, remarks }: Outcome,
  origin: Origin,
  options: ReleaseOptions,
) {
  const { name, url, builder } = zip;
  const { stage: wanted = "signed" } = options;
  const tree = await openZip(source, name);
  const read = await readArchive(tree, name, { ...options, stage: wanted });
  const archive = { ...read.archive, builder };
  const predicted = origin.find(archive, url, name, remarks);
  const mayBeEither = wanted === "signed" && isExempt(name, predicted, origin.config);
  const stage = mayBeEither ? await stageOf(tree, archive) : wanted;
  const subject = { fileName: baseName(name), archive, stage, predicted };
  const examined = await examine(subject, tree, origin.config, options);
  tree.forget();
  return auditArchive(examined, origin.config);
}

async function checkZip(zip: PlannedZip, origin: Origin, options: ReleaseOptions): Promise<Outcome> {
  const outcome: Outcome = { zip, remarks: noRemarks() };
  let source: ByteSource | undefined;
  try {
    const message = `downloading ${zip.name}`;
    source = await download(zip.url, {
      userUrl: process.env["FLUTTER_STORAGE_BASE_URL"],
      onBytes: (done, total) => options.onProgress?.({ message, done, total }),
    });
    outcome.sha256 = sha256Of(source);
    if (options.keep !== undefined) saveSource(source, join(options.keep, zip.name));
    outcome.audited = await auditZip(source, outcome, origin, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    outcome.isMissing = error instanceof HttpError && error.status === 404;
    const { raised, failures } = outcome.remarks;
    if (outcome.isMissing)
      raised.push(...runRules([archiveMissing], { ...zip, url: withoutCredentials(zip.url) }));
    else failures.push({ input: zip.name, message: error.message });
  } finally {
    source?.close();
  }
  return outcome;
}

function downloadOf(
  { zip, sha256, isMissing }: Outcome,
  { findings, failures }: AuditReport,
): ReleaseDownload {
  const { name, builder, url } = zip;
  const hasError = findings.some(({ archive, severity }) => archive === name && severity === "error");
  const isUnchecked = failures.some(({ input }) => input === name);
  const result = isMissing ? "missing" : isUnchecked ? "unchecked" : hasError ? "failed" : "passed";
  return { name, builder, url: withoutCredentials(url), sha256, result };
}

export async function runRelease(folder: string, options: ReleaseOptions): Promise<ReleaseReport> {
  const checkout = await openCheckout([folder]);
  const baseUrl = storageBaseUrl();
  const version = await resolveEngineVersion(checkout.root, options.engine);
  const remarks = noRemarks();
  const { zips, builders } = planRelease(
    checkout.tree,
    options.stage ?? "signed",
    baseUrl,
    version.hash,
    remarks,
  );
  const origin = await predictOrigin(checkout, options, builders);

  let finished = 0;
  const onProgress = (progress: Progress) =>
    options.onProgress?.({
      ...progress,
      message: `${progress.message} (${finished} of ${zips.length} zips done)`,
    });
  const outcomes = await mapConcurrently(zips, DOWNLOADS_AT_ONCE, (zip) =>
    checkZip(zip, origin, { ...options, onProgress }).finally(() => finished++),
  );

  for (const outcome of outcomes) {
    remarks.raised.push(...outcome.remarks.raised);
    remarks.failures.push(...outcome.remarks.failures);
  }
  const audited = outcomes.flatMap((outcome) => outcome.audited ?? []);
  const code = audited.flatMap(({ verified }) => verified?.code ?? []);
  const hasSigner = code.some(({ signature }) => signature.slices.some(({ signer }) => signer));
  if (options.stage === undefined && code.length > 0 && !hasSigner) {
    remarks.assumed.push(
      "this version is a signed release; for a build of the master branch, pass --stage unsigned",
    );
  }
  const report = auditReport(audited, remarks, origin.config);
  return {
    ...report,
    sourceRoot: origin.root,
    engine: { ...version, baseUrl: withoutCredentials(baseUrl) },
    downloads: outcomes.map((outcome) => downloadOf(outcome, report)),
  };
}
