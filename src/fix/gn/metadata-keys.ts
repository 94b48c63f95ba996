// Changes the key under which a target's metadata names a binary.
import { listFor } from "../../../rules/support/remedy.js";
import type { Prediction } from "../../engine/predict/predict.js";
import { STANDARD_KEYS } from "../../model/facts/archive.js";
import type { Archive, Binary, Collector, LeafMetadata } from "../../model/facts/archive.js";
import type { Finding } from "../../model/reports/finding.js";
import { positionAt, sameSpan } from "../../model/source.js";
import type { Span } from "../../model/source.js";
import { nearest } from "../../model/text.js";
import { replace, textOf } from "../text/edit.js";
import type { Candidate } from "../text/edit.js";
import { quote } from "../text/literals.js";
import { rewriteList } from "./style.js";
import { declarationAt, nodesAround } from "./syntax.js";

function renameKey(at: Span, from: string, to: string): Candidate {
  return { description: `correct the key ${from} to ${to}`, edits: [replace(at, to)] };
}

/**
 * Returns whether `key` is the typo of two similar keys. The typo is taken to be the key that the checkout uses less.
 */
function isTypo(key: string, other: string, { sources }: Prediction): boolean {
  const uses = (word: string) => {
    const pattern = new RegExp(`\\b${word.replace(/\W/g, "\\$&")}\\b`, "g");
    return sources.reduce((sum, { text }) => sum + (text.match(pattern)?.length ?? 0), 0);
  };
  return uses(key) <= uses(other);
}

function assignmentOf({ at, key }: LeafMetadata) {
  const assignment = nodesAround(at).findLast((node) => node.kind === "assignment");
  return assignment && textOf(assignment.target) === key ? assignment : undefined;
}

export function* correctKey({ locations: [place] }: Finding, prediction: Prediction): Generator<Candidate> {
  for (const { key, at } of prediction.uncollectedKeys) {
    const { line, column } = positionAt(at.file, at.start);
    const meant =
      line === place?.line && column === place.column ? nearest(key, prediction.signingKeys) : undefined;
    if (meant !== undefined && textOf(at) === key && isTypo(key, meant, prediction))
      yield renameKey(at, key, meant);
  }
}

/** Corrects the key of a leaf or of a collector, when the two keys differ only by a typo. */
export function* matchKeys(
  metadata: LeafMetadata,
  collector: Collector,
  prediction: Prediction,
): Generator<Candidate> {
  const collected = nearest(metadata.key, collector.dataKeys);
  if (collected === undefined) return;
  if (isTypo(metadata.key, collected, prediction)) {
    const assignment = assignmentOf(metadata);
    if (assignment) yield { ...renameKey(assignment.target, metadata.key, collected), isFirstStep: true };
    return;
  }
  const block = declarationAt(collector.declaredAt)?.block;
  const found = block ? textOf(block).indexOf(`"${collected}"`) : -1;
  if (!block || found < 0) return;
  const start = block.start + found + 1;
  yield renameKey({ file: block.file, start, end: start + collected.length }, collected, metadata.key);
}

/** Moves a binary out of a key that would put it into the wrong list, such as a library into `entitlements.txt`. */
export function* moveMetadata(
  archive: Archive,
  binary: Binary,
  metadata: LeafMetadata | undefined,
): Generator<Candidate> {
  const name = listFor(archive, binary);
  const key = archive.lists.find((list) => list.name === name)?.collector?.dataKeys[0] ?? STANDARD_KEYS[name];
  const assignment = metadata && metadata.key !== key ? assignmentOf(metadata) : undefined;
  if (!metadata || assignment?.value.kind !== "list") return;
  const others = assignment.value.items.filter((item) => !sameSpan(item, metadata.at)).map(textOf);
  const item = metadata.value === binary.path ? textOf(metadata.at) : quote(binary.path);
  const edit = others.length === 0 ? rewriteList(assignment, [item], key) : rewriteList(assignment, others);
  const description = others.length === 0 ? `move it to the key ${key}` : `take it out of ${metadata.key}`;
  if (edit) yield { description, edits: [edit], isFirstStep: true };
}
