// Tries edits in memory, and keeps those that a second lint shows to be right.
import { coverageOf } from "../../rules/support/coverage.js";
import type { Prediction } from "../engine/predict/predict.js";
import { binariesOf } from "../model/facts/archive.js";
import type { Finding } from "../model/reports/finding.js";
import type { Fix } from "../model/reports/lint.js";
import { decodeText } from "../model/text.js";
import { overlayTree } from "../tree/overlay.js";
import { resolve } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { candidatesFor } from "./candidates.js";
import { applyEdits } from "./text/edit.js";
import type { Candidate } from "./text/edit.js";

/** Each candidate is checked by a full lint, so their number for one finding is capped. */
const MAX_CANDIDATES_TRIED = 24;
/**
 * Matches the files that a sync would overwrite. A `secondary/` folder holds the engine's own build files for such
 * code.
 */
const FETCHED = /^(?!.*\bsecondary\/)(.*\/)?(third_party|prebuilts)\//;
const BOM = Buffer.from([0xef, 0xbb, 0xbf]);

export interface LintResult {
  readonly prediction: Prediction;
  readonly findings: readonly Finding[];
}

export interface FixResult<R extends LintResult> {
  readonly fixes: Fix[];
  /** The new bytes of each file, by its real path. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** The result of linting the checkout with those files. */
  readonly result: R;
}

export interface FixTask<R extends LintResult> {
  readonly tree: FileTree;
  readonly lint: (tree: FileTree) => Promise<R>;
  /** Picks the findings to fix. */
  readonly wanted: (result: R) => readonly Finding[];
  /** The fingerprints of the base's findings. A fault may hide them, so they may reappear once it is fixed. */
  readonly baseFingerprints?: ReadonlySet<string> | undefined;
  /** Gives further candidates for a finding, which are tried after those of `candidatesFor`. */
  readonly moreCandidates?: ((finding: Finding, result: R) => Iterable<Candidate>) | undefined;
}

/** Candidates that are applied on top of the fixes kept so far, with the result of linting them. */
interface Attempt<R> {
  readonly steps: readonly Candidate[];
  readonly files: ReadonlyMap<string, Buffer>;
  readonly result: R;
}

/** Fixes the wanted findings one at a time. For each it keeps the first candidate that a second lint accepts. */
export async function tryFixes<R extends LintResult>(task: FixTask<R>, start: R): Promise<FixResult<R>> {
  let state: FixResult<R> = { fixes: [], files: new Map(), result: start };
  const tried = new Set<string>();
  const next = () => task.wanted(state.result).find(({ fingerprint }) => !tried.has(fingerprint));
  for (let finding = next(); finding; finding = next()) {
    tried.add(finding.fingerprint);
    const unedited = { steps: [], files: state.files, result: state.result };
    let left = MAX_CANDIDATES_TRIED;
    for await (const attempt of attempts(task, finding, unedited)) {
      const fix = asFix(task, finding, state, attempt);
      if (fix) state = { fixes: [...state.fixes, fix], files: attempt.files, result: attempt.result };
      if (fix || --left === 0) break;
    }
  }
  return state;
}

async function* attempts<R extends LintResult>(
  task: FixTask<R>,
  finding: Finding,
  from: Attempt<R>,
): AsyncGenerator<Attempt<R>> {
  function* candidates(): Generator<Candidate> {
    yield* candidatesFor(finding, from.result.prediction, task.wanted(from.result));
    yield* task.moreCandidates?.(finding, from.result) ?? [];
  }
  for (const candidate of candidates()) {
    const edited = encode(candidate, overlayTree(task.tree, from.files));
    if (!edited) continue;
    const files = new Map([...from.files, ...edited]);
    const result = await task.lint(overlayTree(task.tree, files));
    const attempt = { steps: [...from.steps, candidate], files, result };
    yield attempt;
    if (candidate.isFirstStep && from.steps.length === 0) yield* attempts(task, finding, attempt);
  }
}

/**
 * Returns undefined unless the attempt fixes the finding, adds no new finding and leaves the zips' binaries the same.
 */
function asFix<R extends LintResult>(
  { baseFingerprints }: FixTask<R>,
  finding: Finding,
  kept: FixResult<R>,
  attempt: Attempt<R>,
): Fix | undefined {
  const [before, after] = [kept.result, attempt.result];
  const fixed = missingFrom(after.findings, before.findings);
  const listed = newlyListed(before.prediction, after.prediction);
  const isAccepted =
    fixed.includes(finding.fingerprint) &&
    missingFrom(before.findings, after.findings).every((fingerprint) => baseFingerprints?.has(fingerprint)) &&
    summarizeBinaries(before.prediction) === summarizeBinaries(after.prediction) &&
    attempt.steps.flatMap(({ lists = [] }) => lists).every((path) => listed.some((it) => it.path === path));
  const description = attempt.steps.map((step) => step.description).join(", then ");
  const files = [...attempt.files.keys()].filter((path) => attempt.files.get(path) !== kept.files.get(path));
  return isAccepted ? { description, files, listed, mends: fixed } : undefined;
}

/** Returns the new bytes of each edited file. Returns undefined when a file is fetched or mounted, or is not UTF-8. */
function encode({ edits }: Candidate, tree: FileTree): Map<string, Buffer> | undefined {
  const files = new Map<string, Buffer>();
  for (const [path, text] of applyEdits(edits) ?? []) {
    // The framework's files lie above the GN root, where links are not resolved.
    const real = path.startsWith("../") ? path : resolve(tree, path);
    if (real === undefined || FETCHED.test(real)) return undefined;
    const { encoding, text: current } = decodeText(tree.read(real));
    // The edit may have been made for a mounted file, which hides the file on disk.
    if (edits.some(({ file }) => file.path === path && file.text !== current)) return undefined;
    if (encoding !== "utf-8" && encoding !== "utf-8-bom") return undefined;
    files.set(real, Buffer.concat([...(encoding === "utf-8" ? [] : [BOM]), Buffer.from(text)]));
  }
  return files.size > 0 ? files : undefined;
}

/** Returns the fingerprints that are in `findings` and not in `others`. */
function missingFrom(others: readonly Finding[], findings: readonly Finding[]): string[] {
  const known = new Set(others.map(({ fingerprint }) => fingerprint));
  return findings.map(({ fingerprint }) => fingerprint).filter((fingerprint) => !known.has(fingerprint));
}

/** Summarizes the binaries of every zip for comparison. A fix may change lists, but never what is shipped. */
function summarizeBinaries({ archives }: Prediction): string {
  const each = archives.map((it) =>
    JSON.stringify([
      it.builder,
      it.name,
      binariesOf(it)
        .filter(({ evidence }) => !evidence)
        .map(({ path }) => path)
        .sort(),
    ]),
  );
  return [...new Set(each)].sort().join();
}

/** Returns the new list entries that name a binary, or a file in an opaque folder. */
function newlyListed(before: Prediction, after: Prediction): Fix["listed"] {
  const listingsOf = ({ archives }: Prediction) => {
    const found = new Map<string, Fix["listed"][number]>();
    for (const archive of archives) {
      const { listings, stale } = coverageOf(archive);
      const staleEntries = new Set(stale.map(({ entry }) => entry.text));
      for (const { list, entry } of [...listings.values()].flat()) {
        const listing = { archive: archive.name, path: entry.text, list: list.name };
        if (!staleEntries.has(entry.text)) found.set(JSON.stringify(listing), listing);
      }
    }
    return found;
  };
  const known = listingsOf(before);
  return [...listingsOf(after)].flatMap(([key, listing]) => (known.has(key) ? [] : listing));
}
