// Tries edits in memory, and keeps those that a second lint shows to be right.
import type { Prediction } from "../engine/predict.js";
import { binariesOf } from "../model/archive.js";
import type { Finding } from "../model/finding.js";
import type { Fix } from "../model/lint.js";
import { reportArchive } from "../model/report.js";
import { decodeText } from "../model/text.js";
import { overlayTree } from "../tree/overlay.js";
import { resolve } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { candidatesFor } from "./candidates.js";
import { applyEdits } from "./edit.js";
import type { Candidate } from "./edit.js";

/** Each costs a lint. */
const MAX_CANDIDATES_TRIED = 24;
/** Code that a sync would overwrite. `secondary_source` holds the engine's own files for it. */
const FETCHED = /^(?!.*\bsecondary\/)(.*\/)?(third_party|prebuilts)\//;
const BOM = Buffer.from([0xef, 0xbb, 0xbf]);

export interface Judgement {
  readonly prediction: Prediction;
  readonly findings: readonly Finding[];
}

export interface Mended<J extends Judgement> {
  readonly fixes: Fix[];
  /** The new bytes of each file, by its real path. */
  readonly files: ReadonlyMap<string, Buffer>;
  /** Of the checkout with those files. */
  readonly judgement: J;
}

/** `wanted` picks the findings to mend. */
export async function mend<J extends Judgement>(
  tree: FileTree,
  start: J,
  judge: (tree: FileTree) => Promise<J>,
  wanted: (judgement: J) => readonly Finding[],
): Promise<Mended<J>> {
  let state: Mended<J> = { fixes: [], files: new Map(), judgement: start };

  async function attempt(finding: Finding, candidate: Candidate): Promise<Mended<J> | undefined> {
    const edited = encode(candidate, overlayTree(tree, state.files));
    if (!edited) return undefined;
    const files = new Map([...state.files, ...edited]);
    const [before, after] = [state.judgement, await judge(overlayTree(tree, files))];
    const mends = missingFrom(after.findings, before.findings);
    const listed = newlyListed(before.prediction, after.prediction);
    const isRight =
      mends.includes(finding.fingerprint) &&
      missingFrom(before.findings, after.findings).length === 0 &&
      contentsOf(before.prediction) === contentsOf(after.prediction) &&
      (candidate.lists ?? []).every((path) => listed.some((it) => it.path === path));
    const fix = { description: candidate.description, files: [...edited.keys()], listed, mends };
    return isRight ? { fixes: [...state.fixes, fix], files, judgement: after } : undefined;
  }

  const tried = new Set<string>();
  const next = () => wanted(state.judgement).find(({ fingerprint }) => !tried.has(fingerprint));
  for (let finding = next(); finding; finding = next()) {
    tried.add(finding.fingerprint);
    let left = MAX_CANDIDATES_TRIED;
    for (const candidate of candidatesFor(finding, state.judgement.prediction, wanted(state.judgement))) {
      const mended = await attempt(finding, candidate);
      state = mended ?? state;
      if (mended || --left === 0) break;
    }
  }
  return state;
}

/** Undefined when a file is not ours to change, or would not survive being written again. */
function encode({ edits }: Candidate, tree: FileTree): Map<string, Buffer> | undefined {
  const files = new Map<string, Buffer>();
  for (const [path, text] of applyEdits(edits) ?? []) {
    const real = resolve(tree, path);
    if (real === undefined || FETCHED.test(real)) return undefined;
    const { encoding, text: current } = decodeText(tree.read(real));
    // A mount may lie over the file that is on disk.
    if (edits.some(({ file }) => file.path === path && file.text !== current)) return undefined;
    if (encoding !== "utf-8" && encoding !== "utf-8-bom") return undefined;
    files.set(real, Buffer.concat([...(encoding === "utf-8" ? [] : [BOM]), Buffer.from(text)]));
  }
  return files.size > 0 ? files : undefined;
}

/** The fingerprints of those among `findings` that `others` lack. */
function missingFrom(others: readonly Finding[], findings: readonly Finding[]): string[] {
  const known = new Set(others.map(({ fingerprint }) => fingerprint));
  return findings.map(({ fingerprint }) => fingerprint).filter((fingerprint) => !known.has(fingerprint));
}

/** A fix changes lists, never what is shipped. */
function contentsOf({ archives }: Prediction): string {
  const each = archives.map((it) =>
    JSON.stringify([
      it.builder,
      it.name,
      binariesOf(it)
        .map(({ path }) => path)
        .sort(),
    ]),
  );
  return [...new Set(each)].sort().join();
}

function newlyListed(before: Prediction, after: Prediction): Fix["listed"] {
  const listings = ({ archives }: Prediction) =>
    new Map(
      archives
        .map(reportArchive)
        .flatMap(({ name: archive, binaryDetails }) =>
          binaryDetails.flatMap(({ path, list }) =>
            list ? [[JSON.stringify([archive, path, list]), { archive, path, list }] as const] : [],
          ),
        ),
    );
  const known = listings(before);
  return [...listings(after)].flatMap(([key, listing]) => (known.has(key) ? [] : listing));
}
