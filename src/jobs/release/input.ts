// The input stage of `release`, which finds the engine version and the zips that a release of it must have.
import { loadConfig } from "../../config/load.js";
import { builderNames } from "../../engine/builders/builder-file.js";
import { releasedBuilders } from "../../engine/builders/release-builders.js";
import { archiveUrl, storageBaseUrl } from "../../engine/builders/storage.js";
import { uploadedZips } from "../../engine/builders/uploaded-zips.js";
import { openCheckout } from "../../engine/checkout/checkout.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import { withoutCredentials } from "../../io/url.js";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import type { Config } from "../../model/config.js";
import { InputError, SourceError } from "../../model/errors.js";
import type { MissingArchive, ReleaseReport, Stage } from "../../model/reports/audit.js";
import { fileAndLine } from "../../model/source.js";
import { compareText } from "../../model/text.js";
import type { FileTree } from "../../tree/tree.js";
import { emptyDiagnostics } from "../audit/diagnostics.js";
import type { Diagnostics } from "../audit/diagnostics.js";
import type { JobOptions } from "../shared/options.js";

export interface ReleaseOptions extends JobOptions {
  /** The engine version. The default is the version that the flutter tool would use with this checkout. */
  engine?: string;
  /** The stage of the zips. The default is `signed`, and builds of the master branch are `unsigned`. */
  stage?: Stage;
  /** A folder in which to keep the zips, under their published names. */
  keep?: string;
}

/** A zip to download. Its `url` may hold a password, which must be removed before the URL is printed. */
export type PlannedZip = MissingArchive;

export interface ReleaseInput {
  readonly checkout: Checkout;
  readonly config: Config;
  readonly engine: ReleaseReport["engine"];
  /** The zips to download, in order of name. */
  readonly zips: readonly PlannedZip[];
  /** The released builders that publish a zip. */
  readonly builders: readonly string[];
  /** What is to be reported about builder files that are absent or cannot be read. */
  readonly diagnostics: Diagnostics;
}

function findZips(
  tree: FileTree,
  stage: Stage,
  baseUrl: string,
  hash: string,
): Pick<ReleaseInput, "zips" | "builders" | "diagnostics"> {
  const diagnostics = emptyDiagnostics();
  const present = new Set(builderNames(tree));
  const zips = new Map<string, { zip: PlannedZip; rank: number }>();
  const builders: string[] = [];
  for (const { file: builder, restriction } of releasedBuilders(tree, stage)) {
    if (!present.has(builder)) {
      diagnostics.notChecked.push(`the released builder ${builder}, which is not in ${BUILDERS_FOLDER}`);
      continue;
    }
    const publications = uploadedZips(tree, builder);
    if (publications instanceof SourceError) {
      const message = `cannot tell what ${builder} publishes: ${publications.message} (${fileAndLine(publications.at)})`;
      diagnostics.failures.push({ input: builder, message });
      continue;
    }
    if (publications.length > 0) builders.push(builder);
    for (const { name, realm = "production", at: publishedAt } of publications) {
      const zip = { name, builder, publishedAt, restriction, url: archiveUrl(baseUrl, hash, name, realm) };
      // When two builders publish the same name, the zip that users download is the one to check.
      const rank = Number(realm === "production") * 2 + Number(restriction === undefined);
      if (rank > (zips.get(name)?.rank ?? -1)) zips.set(name, { zip, rank });
    }
  }
  if (zips.size === 0) {
    throw new InputError(
      diagnostics.failures[0]?.message ?? "nothing to check: no released builder publishes a zip from a Mac",
    );
  }
  return {
    zips: Array.from(zips.values(), ({ zip }) => zip).sort((a, b) => compareText(a.name, b.name)),
    builders,
    diagnostics,
  };
}

export async function findReleaseInput(folder: string, options: ReleaseOptions): Promise<ReleaseInput> {
  const checkout = await openCheckout([folder]);
  const baseUrl = storageBaseUrl();
  // This module loads child_process to run git, which would slow the start of the library for every other job.
  const { resolveEngineVersion } = await import("../../engine/checkout/version.js");
  const version = await resolveEngineVersion(checkout.root, options.engine);
  const published = findZips(checkout.tree, options.stage ?? "signed", baseUrl, version.hash);
  const config = await loadConfig(options.config, checkout.root);
  return { checkout, config, engine: { ...version, baseUrl: withoutCredentials(baseUrl) }, ...published };
}
