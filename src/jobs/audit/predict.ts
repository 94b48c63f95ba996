// The predict stage of `audit` and `release`, which predicts a checkout's zips and matches each real archive with one.
import { incompleteAnalysis } from "../../../rules/source/incomplete-analysis.js";
import { checkZipName, mostSimilarArchives, zipNameAt, sharesCode } from "../../archive/match.js";
import { builderNames } from "../../engine/builders/builder-file.js";
import { uploadedZips } from "../../engine/builders/uploaded-zips.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import type { Prediction } from "../../engine/predict/predict.js";
import type { Config } from "../../model/config.js";
import { SourceError } from "../../model/errors.js";
import type { Archive } from "../../model/facts/archive.js";
import { runRules } from "../../model/rule.js";
import type { Unknown } from "../../model/source.js";
import type { JobOptions } from "../shared/options.js";
import { someOf } from "../shared/signature-report.js";
import type { Diagnostics } from "./diagnostics.js";

export interface PredictedZips {
  /**
   * Returns the predicted zip for the real archive at `location`, a URL or an absolute path. It matches by `name`, else
   * by the location, else by the contents. Anything uncertain about the match is added to `diagnostics`.
   */
  find(
    archive: Archive,
    location: string,
    name: string | undefined,
    diagnostics: Diagnostics,
  ): Archive | undefined;
}

/** Returns the reason why a zip that a builder publishes has no prediction. */
function whyUnpredicted(name: string, { gaps, unproduced, errors }: Prediction): Unknown {
  const remedy = "run `codesign-audit lint` on the checkout";
  const notProduced = unproduced.find(({ archive }) => archive === name);
  if (notProduced) return { reason: "nothing in the checkout makes it", at: notProduced.publishedAt, remedy };
  const gap = gaps.find(({ archive }) => archive === name);
  if (gap) return { ...gap.cause, remedy: gap.cause.remedy ?? remedy };
  return { reason: "the files that make it have errors", at: errors[0]?.error.at, remedy };
}

interface PredictedZipsOptions extends Pick<JobOptions, "onProgress"> {
  /** The only builder files to follow. */
  readonly builders?: readonly string[] | undefined;
  /** The value of `--archive`, which must be the name of one of the checkout's zips. */
  readonly archiveName?: string | undefined;
}

export async function predictZips(
  checkout: Checkout,
  config: Config,
  { onProgress, builders, archiveName }: PredictedZipsOptions,
): Promise<PredictedZips> {
  const { tree } = checkout;
  onProgress?.({ message: "predicting the checkout's zips" });
  const prediction = await predictCheckout(checkout, { config, builders });
  const published = (builders ?? builderNames(tree)).flatMap((file) => {
    const publications = uploadedZips(tree, file);
    return publications instanceof SourceError ? [] : publications;
  });
  const names = [...new Set([...prediction.archives, ...published].map(({ name }) => name))];
  if (archiveName !== undefined) checkZipName(archiveName, names);

  function reportGap(archive: Archive, question: string, cause: Unknown, diagnostics: Diagnostics): void {
    const gaps = [{ archive: archive.name, question, cause }];
    diagnostics.raised.push(...runRules([incompleteAnalysis], { ...prediction, archives: [], gaps }));
  }

  function byName(
    archive: Archive,
    location: string,
    name: string,
    diagnostics: Diagnostics,
  ): Archive | undefined {
    // Two builders may publish one name.
    const named = prediction.archives.filter(
      (it) => it.name === name && (archive.builder === undefined || it.builder === archive.builder),
    );
    const [predicted] = mostSimilarArchives(archive, location, named);
    if (!predicted)
      reportGap(archive, `what ${archive.name} should hold`, whyUnpredicted(name, prediction), diagnostics);
    return predicted;
  }

  function byContents(archive: Archive, location: string, diagnostics: Diagnostics): Archive | undefined {
    const candidates = prediction.archives.filter((it) => sharesCode(archive, it));
    const [predicted, ...others] = mostSimilarArchives(archive, location, candidates);
    const otherNames = new Set(others.map(({ name }) => name).filter((name) => name !== predicted?.name));
    if (!predicted) {
      const message = `cannot tell which zip of the checkout ${archive.name} is: name it with --archive`;
      diagnostics.failures.push({ input: archive.name, message });
    } else if (otherNames.size > 0) {
      diagnostics.assumed.push(
        `${archive.name} is ${predicted.name}, though it matches ${someOf([...otherNames])} as well (--archive names it)`,
      );
    }
    return predicted;
  }

  function find(archive: Archive, location: string, given: string | undefined, diagnostics: Diagnostics) {
    const name = given ?? zipNameAt(location, names);
    const predicted =
      name === undefined
        ? byContents(archive, location, diagnostics)
        : byName(archive, location, name, diagnostics);
    // With builder files, an assumed GN arg only picks the build that gives a published name, so it is not reported.
    if (predicted && published.length === 0) diagnostics.assumed.push(...prediction.assumed);
    const unknown = predicted?.incomplete ?? predicted?.lists.find((list) => list.incomplete)?.incomplete;
    if (unknown) reportGap(archive, `all that ${archive.name} should hold`, unknown, diagnostics);
    return predicted;
  }

  return { find };
}
