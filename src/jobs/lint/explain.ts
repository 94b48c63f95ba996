import { posix } from "node:path";
import { cacheEntriesOf, cachedBy } from "../../../rules/support/cache-list.js";
import { coverageOf, entryAtOrAbove } from "../../../rules/support/coverage.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import { predictCheckout } from "../../engine/predict/predict-checkout.js";
import { InputError } from "../../model/errors.js";
import { binariesOf } from "../../model/facts/archive.js";
import type { Archive, Binary, Entry } from "../../model/facts/archive.js";
import type { CacheFacts } from "../../model/facts/cache-list.js";
import type { Finding } from "../../model/reports/finding.js";
import type { CachePlace, ExplainReport, Explanation } from "../../model/reports/lint.js";
import { createReport, reportArchive } from "../../model/reports/report.js";
import { locate } from "../../model/source.js";
import type { Span } from "../../model/source.js";
import { nearest } from "../../model/text.js";
import { checkCall } from "../shared/check-call.js";
import type { PredictionOptions } from "../shared/options.js";
import { openLintInput } from "./input.js";
import { judge, onDisk } from "./run-rules.js";
import type { Judgement } from "./run-rules.js";
import { opaqueCaveats } from "./opaque.js";

export interface ExplainOptions extends PredictionOptions {
  /** Any file or folder of the checkout. By default, the current folder. */
  checkout?: string;
}

/** A binary, or an entry below an opaque folder. */
type Subject = { readonly archive: Archive; readonly path: string; readonly entry: Entry };

/**
 * Tells which zips of a checkout hold a binary, and how it gets there. `binary` is a path in a zip, a file name or a
 * leaf target. Without it, every binary is explained. The report has no findings. Throws `InputError`.
 */
export async function explain(binary?: string, options: ExplainOptions = {}): Promise<ExplainReport> {
  checkCall("explain", binary, options);
  const { checkout: found, settings } = await openLintInput([options.checkout ?? "."], options);
  const checkout = { ...found, files: undefined };
  const judgement = judge(checkout, await predictCheckout(checkout, settings), settings);
  const { archives, assumed, notChecked } = judgement.prediction;
  const all = archives.flatMap(subjectsOf);
  const subjects = binary === undefined ? all : all.filter((subject) => namesOf(subject).includes(binary));
  if (binary !== undefined && subjects.length === 0) throw notFound(binary, all, judgement);

  async function diffFor(finding: Finding): Promise<string | undefined> {
    const { planFixes } = await import("./fix.js");
    return (await planFixes({ checkout, settings }, judgement, () => [finding])).diff || undefined;
  }

  const explanations: Explanation[] = [];
  for (const subject of subjects) {
    const finding = judgement.findings.find((it) => saysUnlisted(it, subject));
    const diff = finding && binary !== undefined ? await diffFor(finding) : undefined;
    const cache = judgement.cacheList && cachePlacesOf(subject, judgement.cacheList);
    explanations.push({ ...describe(subject, checkout), cache, help: finding?.help, diff });
  }
  const shown = archives.filter(
    (archive) => binary === undefined || subjects.some((it) => it.archive === archive),
  );
  const parts = {
    archives: shown.map(reportArchive),
    assumed: [...assumed],
    notChecked: [...notChecked, ...opaqueCaveats(shown)],
  };
  return { ...createReport({ ...parts, sourceRoot: checkout.root }), explanations };
}

function subjectsOf(archive: Archive): Subject[] {
  const unseen = [...coverageOf(archive).listings.keys()].flatMap((path) => {
    const entry = entryAtOrAbove(archive, path, "opaque");
    return entry ? { archive, path, entry } : [];
  });
  return [...binariesOf(archive).map((entry) => ({ archive, path: entry.path, entry })), ...unseen];
}

function namesOf({ path, entry }: Subject): string[] {
  const file = posix.basename(path);
  const label = entry.kind === "binary" ? entry.leaf?.label : undefined;
  const labels =
    label === undefined ? [] : [label, label.replace(/\/([^/:]+):\1$/, "/$1"), label.replace(/^.*[:/]/, "")];
  return [path, file, file.replace(/^lib(.+)\.dylib$/, "$1"), ...labels];
}

function notFound(name: string, all: readonly Subject[], { findings }: Judgement): InputError {
  const meant = nearest(name, all.flatMap(namesOf));
  const broken = findings.some(({ rule }) => rule === "syntax-error")
    ? "errors hide some zips, which `lint` shows"
    : undefined;
  const hint = meant ? `did you mean ${meant}?` : (broken ?? "`explain` without a name lists them all");
  return new InputError(`no zip holds a binary named ${name}: ${hint}`);
}

function saysUnlisted(finding: Finding, { archive, path }: Subject): boolean {
  if (finding.archive !== archive.name || finding.builder !== archive.builder) return false;
  return (
    finding.rule === "missing-signing-lists" || (finding.rule === "unlisted-binary" && finding.path === path)
  );
}

function cachePlacesOf({ archive, path }: Subject, cacheList: CacheFacts): CachePlace[] | undefined {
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

function describe({ archive, path, entry }: Subject, checkout: Checkout): Explanation {
  const place = (span: Span | undefined, label: string) => span && onDisk(checkout, locate({ span, label }));
  const binary: Binary | undefined = entry.kind === "binary" ? entry : undefined;
  const listings = coverageOf(archive).listings.get(path) ?? [];
  // The signer lets this list win.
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
