// The report stage of `explain`, which tells how each binary gets into its zip and its signing list.
import { cachedBy, cacheEntriesOf } from "../../../rules/support/cache-contents.js";
import { coverageOf } from "../../../rules/support/coverage.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import type { Binary } from "../../model/facts/archive.js";
import type { CacheFacts } from "../../model/facts/cache-list.js";
import type { Finding } from "../../model/reports/finding.js";
import type { CachePlace, ExplainReport, Explanation } from "../../model/reports/lint.js";
import { createReport, reportArchive } from "../../model/reports/report.js";
import { locate } from "../../model/source.js";
import type { Span } from "../../model/source.js";
import type { LintInput } from "../lint/input.js";
import { opaqueCaveats } from "../lint/report.js";
import { resolveLocation } from "../lint/run-rules.js";
import type { LintResult } from "../lint/run-rules.js";
import { findBinaries } from "./binaries.js";
import type { PackedBinary } from "./binaries.js";

function reportsUnlisted(finding: Finding, { archive, path }: PackedBinary): boolean {
  if (finding.archive !== archive.name || finding.builder !== archive.builder) return false;
  return (
    finding.rule === "missing-signing-lists" || (finding.rule === "unlisted-binary" && finding.path === path)
  );
}

function cachePlacesOf({ archive, path }: PackedBinary, cacheList: CacheFacts): CachePlace[] | undefined {
  const cached = cacheList.zips.flatMap((zip) =>
    zip.archives.includes(archive) ? cachedBy(zip, archive) : [],
  );
  const cachePaths = new Set(cached.filter((it) => it.path === path).map(({ cachePath }) => cachePath));
  const entries = cacheEntriesOf(cacheList);
  const places = Array.from(cachePaths, (cachePath) => {
    const entry = entries.get(cachePath);
    return {
      path: cachePath,
      section: entry?.section,
      listedAt: entry && locate({ span: entry.at, label: "listed here" }),
    };
  });
  return places.length > 0 ? places : undefined;
}

function describe({ archive, path, entry }: PackedBinary, checkout: Checkout): Explanation {
  const place = (span: Span | undefined, label: string) =>
    span && resolveLocation(checkout, locate({ span, label }));
  const binary: Binary | undefined = entry.kind === "binary" ? entry : undefined;
  const listings = coverageOf(archive).listings.get(path) ?? [];
  // The signer gives unsigned_binaries.txt precedence over the other lists.
  const listing = listings.find(({ list }) => list.name === "unsigned_binaries.txt") ?? listings[0];
  const collector = listing?.list.collector;
  return {
    archive: archive.name,
    builder: archive.builder,
    path,
    type: binary?.type,
    within: binary ? undefined : entry.path,
    architectures: [...(binary?.architectures ?? [])],
    depsPath: (binary?.leaf?.depsPath ?? []).map(({ label, declaredAt }) => ({
      label,
      location: place(declaredAt, "declared here"),
    })),
    addedAt: place(entry.addedAt, "added here"),
    packedAt: place(entry.packedAt, "packed here"),
    list: listing?.list.name,
    listedAt: place(listing?.entry.at, "listed here"),
    collector: collector && {
      label: collector.label,
      location: place(collector.declaredAt, "declared here"),
    },
  };
}

async function diffFor(finding: Finding, input: LintInput, result: LintResult): Promise<string | undefined> {
  const { planFixes } = await import("../lint/fix.js");
  return (await planFixes(input, result, () => [finding])).diff || undefined;
}

export async function explainReport(
  name: string | undefined,
  input: LintInput,
  result: LintResult,
): Promise<ExplainReport> {
  const { archives, assumed, notChecked } = result.prediction;
  const binaries = findBinaries(name, result);
  const explanations: Explanation[] = [];
  for (const binary of binaries) {
    const finding = result.findings.find((it) => reportsUnlisted(it, binary));
    // Working out a fix takes a further lint, so only a binary that was asked for by name gets a diff.
    const diff = finding && name !== undefined ? await diffFor(finding, input, result) : undefined;
    const cache = result.cacheList && cachePlacesOf(binary, result.cacheList);
    explanations.push({ ...describe(binary, input.checkout), cache, help: finding?.help, diff });
  }
  const shown = archives.filter(
    (archive) => name === undefined || binaries.some((it) => it.archive === archive),
  );
  const report = createReport({
    archives: shown.map(reportArchive),
    assumed: [...assumed],
    notChecked: [...notChecked, ...opaqueCaveats(shown)],
    sourceRoot: input.checkout.root,
  });
  return { ...report, explanations };
}
