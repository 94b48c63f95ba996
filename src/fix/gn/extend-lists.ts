// Proposes edits that add a binary to a list that a GN zip already has.
import type { Archive, Binary, Collector, DepsStep, SigningList } from "../../model/facts/archive.js";
import { indentAt, replace, textOf } from "../text/edit.js";
import type { Candidate, Edit } from "../text/edit.js";
import { quote } from "../text/literals.js";
import {
  addDep,
  addItem,
  addMetadata,
  conditionsWithin,
  depText,
  entryPoints,
  metadataCode,
  packingConditions,
  spellings,
  spellingsIn,
} from "./edits.js";
import { addToList, block, insertBefore } from "./style.js";
import { declarationAt, nodesAround } from "./syntax.js";
import type { Declaration } from "./syntax.js";

/** Makes a collector depend on the target at the end of `depsPath`. */
export function* reachTarget(
  archive: Archive,
  binary: Binary,
  collector: Collector,
  depsPath: readonly DepsStep[],
): Generator<Candidate> {
  const declaration = declarationAt(collector.declaredAt);
  if (!declaration) return;
  const conditions = packingConditions(archive, binary);
  for (const step of entryPoints(depsPath)) {
    const dep = depText(step, declaration);
    for (const edit of correctCondition(declaration, dep, conditions))
      yield {
        description: `correct the condition under which ${collector.label} depends on ${step.label}`,
        edits: [edit],
      };
    for (const edits of addDep(declaration, dep, conditions))
      yield { description: `add ${step.label} to the deps of ${collector.label}`, edits };
  }
}

/** Gives `conditions` to an `if` that does nothing but add `dep`, so that the dep is not written a second time. */
function* correctCondition(target: Declaration, dep: string, conditions: readonly string[]): Generator<Edit> {
  for (const guard of conditions.length > 0 ? target.block.statements : []) {
    if (guard.kind !== "condition" || guard.ifFalse) continue;
    const [body, other] = guard.ifTrue.statements;
    if (other || body?.kind !== "assignment" || textOf(body.value).replace(/[\s,]/g, "") !== `[${dep}]`)
      continue;
    const terms = conditions.map((it) => (conditions.length > 1 && it.includes("||") ? `(${it})` : it));
    yield replace(guard.test, terms.join(" && "));
  }
}

/** Adds a binary to the metadata of its leaf, or else of the nearest target above the leaf that passes metadata on. */
export function* declareMetadata(
  archive: Archive,
  binary: Binary,
  collector: Collector,
  key: string,
): Generator<Candidate> {
  const depsPath = binary.leaf?.depsPath ?? [];
  for (let index = depsPath.length - 1; index > 0; index--) {
    const step = depsPath[index];
    const holder = declarationAt(step?.declaredAt);
    if (!step || !holder) continue;
    const description = `add it to the metadata of ${step.label}, under ${key}`;
    for (const edits of spellingsIn(holder, step, binary).flatMap((item) => [
      ...addMetadata(holder, key, item),
    ])) {
      if (collector.reached.has(step.label)) {
        yield { description, edits };
        continue;
      }
      for (const reach of reachTarget(archive, binary, collector, depsPath.slice(0, index + 1))) {
        yield { description: `${description}, and ${reach.description}`, edits: [...edits, ...reach.edits] };
      }
    }
  }
}

/**
 * Takes a leaf's metadata out of an `if`, for when it names the binary under a condition that is false in this build.
 */
export function* unguardMetadata({ leaf, path }: Binary): Generator<Candidate> {
  for (const guard of declarationAt(leaf?.declaredAt)?.block.statements ?? []) {
    if (guard.kind !== "condition" || guard.ifFalse) continue;
    const [body, other] = guard.ifTrue.statements;
    if (other || body?.kind !== "assignment" || textOf(body.target) !== "metadata") continue;
    if (!textOf(body).includes(quote(path))) continue;
    const [outer, inner] = [indentAt(guard.file, guard.start), indentAt(body.file, body.start)];
    const text = textOf(guard.ifTrue).slice(1, -1).trim().replaceAll(`\n${inner}`, `\n${outer}`);
    yield {
      description: `take the metadata of ${leaf?.label} out of \`if (${textOf(guard.test)})\``,
      edits: [replace(guard, text)],
    };
  }
}

/**
 * Declares a binary's metadata in a new group, for when its leaf is fetched code or is also in zips that do not pack
 * the binary.
 */
export function* declareGroup(
  archive: Archive,
  binary: Binary,
  collector: Collector,
  key: string,
): Generator<Candidate> {
  const declaration = declarationAt(collector.declaredAt);
  if (!declaration) return;
  const name = `${binary.path.replace(/^.*\//, "").replace(/\W/g, "_")}_signing_metadata`;
  for (const item of spellings(binary)) {
    const group = insertBefore(declaration, block(`group("${name}")`, metadataCode(key, item)));
    for (const edits of addDep(declaration, `":${name}"`, packingConditions(archive, binary))) {
      const description = `declare its metadata in the group :${name}, and add that to the deps of ${collector.label}`;
      yield { description, edits: [group, ...edits] };
    }
  }
}

/** Adds a binary to the literal `contents` of a `generated_file`, or to a list that is passed to `write_file`. */
export function* extendContents(archive: Archive, binary: Binary, list: SigningList): Generator<Candidate> {
  const description = `add it to the contents of ${list.name}`;
  const declaration = declarationAt(list.collector?.declaredAt);
  const conditions = conditionsWithin(archive, binary, list);
  const places = [list.declaredAt, list.entries.at(-1)?.at].flatMap((span) =>
    span ? nodesAround(span) : [],
  );
  const assignments = new Set(places.filter((node) => node.kind === "assignment"));
  for (const item of spellings(binary)) {
    const alternatives: (Edit[] | undefined)[] = [
      ...(declaration ? addItem(declaration, ["contents"], item, conditions) : []),
      ...Array.from(assignments, (assignment) => addToList(assignment, item)),
    ];
    for (const edits of alternatives) if (edits) yield { description, edits };
  }
}
