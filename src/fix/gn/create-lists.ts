// Proposes edits that create the signing lists that a GN zip lacks.
import { listFor } from "../../../rules/support/remedy.js";
import { LIST_NAMES, STANDARD_KEYS } from "../../model/facts/archive.js";
import type { Archive, Binary, ListName } from "../../model/facts/archive.js";
import { nearest } from "../../model/text.js";
import { textOf } from "../text/edit.js";
import type { Candidate, Edit } from "../text/edit.js";
import { quote } from "../text/literals.js";
import { addMetadata, depText, entryPoints, packingConditions, spellings } from "./edits.js";
import { packExisting, packLists } from "./pack-list.js";
import {
  block,
  compareDeps,
  insertBefore,
  listAssignment,
  sequence,
  under,
  valueAssignment,
} from "./style.js";
import type { Code } from "./style.js";
import { assignmentsTo, declarationAt } from "./syntax.js";
import type { Declaration } from "./syntax.js";

interface NewList {
  readonly name: ListName;
  /** The name of the `generated_file` target that writes the list. */
  readonly target: string;
  readonly binaries: readonly Binary[];
}

/** The body of a `generated_file`, and the edits that it needs elsewhere. */
type Body = { readonly code: Code; readonly edits: readonly Edit[] };

/** Tries an existing `generated_file` first, then new collectors of the leaves' metadata, and then literal contents. */
export function* createLists(archive: Archive, binaries: readonly Binary[]): Generator<Candidate> {
  const zip = declarationAt(archive.declaredAt);
  const zipName = /^"([\w-]+)"$/.exec(zip?.args[0] ? textOf(zip.args[0]) : "")?.[1];
  if (!zip || zipName === undefined || assignmentsTo("files", zip.block).length === 0) return;
  const lists = LIST_NAMES.map((name) => ({
    name,
    target: `${zipName}_${name.replace(/\.txt$/, "")}`,
    binaries: binaries.filter((binary) => listFor(archive, binary) === name),
  })).filter((list) => list.binaries.length > 0);

  const [only, other] = lists;
  if (only && !other) yield* packExisting(archive, zip, only.name, binaries);

  const strategies = [
    (list: NewList) => collectorBody(archive, zip, list),
    (list: NewList) => literalBody(archive, list, 0),
    (list: NewList) => literalBody(archive, list, -1),
  ];
  for (const bodyOf of strategies) {
    const bodies = lists.flatMap((list) => {
      const body = bodyOf(list);
      return body ? [...body.edits, insertBefore(zip, generatedFile(zip, list, body.code))] : [undefined];
    });
    if (!bodies.every((edit) => edit !== undefined)) continue;
    const names = (pick: (list: NewList) => string) => lists.map(pick).join(" and ");
    yield {
      description: `write ${names(({ name }) => name)} with ${names(({ target }) => `:${target}`)}, and pack that in the zip`,
      edits: [
        ...bodies,
        packLists(
          archive,
          zip,
          lists.map((list) => ({ ...list, output: outputOf(list) })),
        ),
      ],
      lists: binaries.map(({ path }) => path),
    };
  }
}

function outputOf({ target }: NewList): string {
  return `"$target_gen_dir/${target}.txt"`;
}

function generatedFile(zip: Declaration, list: NewList, body: Code): Code {
  const testonly =
    assignmentsTo("testonly", zip.block).length > 0 ? [valueAssignment("testonly =", "true")] : [];
  return block(
    `generated_file("${list.target}")`,
    ...testonly,
    listAssignment("outputs =", [outputOf(list)]),
    body,
  );
}

/** Returns a body that collects metadata, with the edits that add the metadata to the leaves that lack it. */
function collectorBody(archive: Archive, zip: Declaration, list: NewList): Body | undefined {
  // A leaf may already have metadata for a list that no zip packs yet.
  const declared = (binary: Binary) =>
    binary.leaf?.metadata.filter(({ value }) => value === binary.path) ?? [];
  const taken = [
    ...Object.values(STANDARD_KEYS),
    ...archive.lists.flatMap(({ collector }) => collector?.dataKeys ?? []),
  ];
  const own = list.binaries.flatMap(declared).find((metadata) => nearest(metadata.key, taken) === undefined);
  const key = own?.key ?? STANDARD_KEYS[list.name];
  const edits: Edit[] = [];
  const deps = new Map<Binary, string>();
  for (const binary of list.binaries) {
    const ready = declared(binary).find((metadata) => metadata.key === key);
    const leaf = declarationAt(binary.leaf?.declaredAt);
    const [added] = ready ? [[]] : leaf ? addMetadata(leaf, key, quote(binary.path)) : [];
    const [step] = entryPoints((ready ?? binary.leaf)?.depsPath ?? []);
    if (!added || !step) return undefined;
    edits.push(...added);
    deps.set(binary, depText(step, zip));
  }
  const sorted = [...deps].sort(([, a], [, b]) => compareDeps(a, b));
  return {
    code: sequence(listAssignment("data_keys =", [quote(key)]), guardedList(archive, "deps", sorted)),
    edits,
  };
}

function literalBody(archive: Archive, { binaries }: NewList, spelling: number): Body {
  const items = binaries.map((binary) => [binary, spellings(binary).at(spelling) ?? ""] as const);
  return { code: guardedList(archive, "contents", items), edits: [] };
}

/** Writes a list in which each item is under the conditions that pack its binary. */
function guardedList(archive: Archive, name: string, items: readonly (readonly [Binary, string])[]): Code {
  const groups = new Map<string, { conditions: string[]; items: Set<string> }>([
    ["", { conditions: [], items: new Set() }],
  ]);
  for (const [binary, item] of items) {
    const conditions = packingConditions(archive, binary);
    const group = groups.get(conditions.join()) ?? { conditions, items: new Set<string>() };
    groups.set(conditions.join(), group);
    group.items.add(item);
  }
  return sequence(
    ...Array.from(groups.values(), (group, index) =>
      under(group.conditions, listAssignment(`${name} ${index === 0 ? "=" : "+="}`, [...group.items])),
    ),
  );
}
