// The read stage of `release`, which downloads one zip and gathers the facts about it.
import { join } from "node:path";
import { sha256Of } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { saveSource } from "../../io/save.js";
import { HttpError } from "../../io/url.js";
import type { Config } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import { openZip } from "../../tree/archive/zip/zip.js";
import { baseName } from "../../tree/tree.js";
import { emptyDiagnostics } from "../audit/diagnostics.js";
import type { Diagnostics } from "../audit/diagnostics.js";
import type { PredictedZips } from "../audit/predict.js";
import { readArchive, stageOf } from "../audit/read-archive.js";
import { gatherFacts, isExempt } from "../audit/read.js";
import type { ArchiveFacts } from "../audit/read.js";
import type { Progress } from "../shared/options.js";
import type { PlannedZip, ReleaseInput, ReleaseOptions } from "./input.js";

export interface Download {
  readonly zip: PlannedZip;
  /** Each zip has diagnostics of its own, so that their order in the report does not depend on the network. */
  readonly diagnostics: Diagnostics;
  sha256?: string;
  /** Whether the bucket answered that it has no such zip. */
  isMissing?: boolean;
  /** The facts are unset when the zip could not be downloaded or read. */
  facts?: ArchiveFacts;
}

async function readFacts(
  source: ByteSource,
  { zip, diagnostics }: Download,
  prediction: PredictedZips,
  config: Config,
  options: ReleaseOptions,
): Promise<ArchiveFacts> {
  const { name, url, builder } = zip;
  const { stage: wanted = "signed" } = options;
  const tree = await openZip(source, name);
  const read = await readArchive(tree, name, { ...options, stage: wanted });
  const archive = { ...read.archive, builder };
  const predicted = prediction.find(archive, url, name, diagnostics);
  const mayBeEither = wanted === "signed" && isExempt(name, predicted, config);
  const stage = mayBeEither ? await stageOf(tree, archive) : wanted;
  const subject = { fileName: baseName(name), archive, stage, predicted };
  const facts = await gatherFacts(subject, tree, config, options);
  tree.dispose();
  return facts;
}

async function readZip(
  zip: PlannedZip,
  prediction: PredictedZips,
  config: Config,
  options: ReleaseOptions,
): Promise<Download> {
  // The HTTP client is slow to load, and the library's other jobs seldom need it.
  const { download } = await import("../../io/download.js");
  const result: Download = { zip, diagnostics: emptyDiagnostics() };
  let source: ByteSource | undefined;
  try {
    const message = `downloading ${zip.name}`;
    source = await download(zip.url, {
      userUrl: process.env["FLUTTER_STORAGE_BASE_URL"],
      onBytes: (done, total) => options.onProgress?.({ message, done, total }),
    });
    result.sha256 = sha256Of(source);
    if (options.keep !== undefined) saveSource(source, join(options.keep, zip.name));
    result.facts = await readFacts(source, result, prediction, config, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    result.isMissing = error instanceof HttpError && error.status === 404;
    if (!result.isMissing) result.diagnostics.failures.push({ input: zip.name, message: error.message });
  } finally {
    source?.close();
  }
  return result;
}

/** Returns a function that downloads and reads a zip. Its progress messages count the zips that are done. */
export function zipReader(
  { zips, config }: ReleaseInput,
  prediction: PredictedZips,
  options: ReleaseOptions,
): (zip: PlannedZip) => Promise<Download> {
  let finished = 0;
  const onProgress = (progress: Progress) =>
    options.onProgress?.({
      ...progress,
      message: `${progress.message} (${finished} of ${zips.length} zips done)`,
    });
  return (zip) => readZip(zip, prediction, config, { ...options, onProgress }).finally(() => finished++);
}
