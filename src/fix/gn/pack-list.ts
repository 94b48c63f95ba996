// Makes a GN zip pack a list.
import type { Block } from "../../gn/index.js";
import type { Archive, Binary, ListName } from "../../model/facts/archive.js";
import type { Span } from "../../model/source.js";
import { textOf } from "../text/edit.js";
import type { Candidate, Edit } from "../text/edit.js";
import { quote } from "../text/literals.js";
import {
  appendTo,
  blankLine,
  compareDeps,
  listAssignment,
  scopesAssignment,
  sequence,
  under,
  valueAssignment,
} from "./style.js";
import { assignmentsTo, conditionsAround, declarationsOf, nodesAround } from "./syntax.js";
import type { Declaration } from "./syntax.js";

const ON_A_MAC = 'host_os == "mac"';

export interface PackedList {
  readonly name: ListName;
  /** The name of the `generated_file` target that writes the list. */
  readonly target: string;
  /** The list's path, as GN source. */
  readonly output: string;
}

/** Packs a list that the zip's build file already writes, and that the zip does not pack. */
export function* packExisting(
  archive: Archive,
  zip: Declaration,
  name: ListName,
  binaries: readonly Binary[],
): Generator<Candidate> {
  for (const { args, block } of declarationsOf("generated_file", zip.file)) {
    const target = /^"([\w-]+)"$/.exec(args[0] ? textOf(args[0]) : "")?.[1];
    const outputs = assignmentsTo("outputs", block)[0]?.assignment.value;
    const output = outputs?.kind === "list" && outputs.items[0] ? textOf(outputs.items[0]) : "";
    if (target === undefined || !output.endsWith('.txt"') || textOf(zip).includes(output)) continue;
    // A list that another zip packs belongs to that zip, unless this zip depends on it too.
    if (!depOn(zip, target) && zip.file.text.split(output).length > 2) continue;
    yield {
      description: `pack the list that :${target} writes as ${name}`,
      edits: [packLists(archive, zip, [{ name, target, output }])],
      lists: binaries.map(({ path }) => path),
    };
  }
}

function depOn(zip: Declaration, target: string): Span | undefined {
  const lists = assignmentsTo("deps", zip.block).map(({ assignment }) => assignment.value);
  return lists
    .flatMap((list) => (list.kind === "list" ? list.items : []))
    .find((item) => textOf(item) === `":${target}"`);
}

/** Returns the branch that holds `span`, of the innermost `if` in the zip's declaration. */
function branchAround(span: Span | undefined, zip: Declaration): Block | undefined {
  if (!span || conditionsAround(span, zip).length === 0) return undefined;
  const nodes = nodesAround(span);
  const branch = nodes[nodes.findLastIndex(({ kind }) => kind === "condition") + 1];
  return branch?.kind === "block" ? branch : undefined;
}

/**
 * Packs lists in the `if` that has their deps or the zip's other list. Without such an `if`, it packs them on a Mac
 * host.
 */
export function packLists(archive: Archive, zip: Declaration, lists: readonly PackedList[]): Edit {
  const takesSystemPaths = /\bsource\s*=\s*rebase_path\(/.test(textOf(zip));
  const files = lists.map(({ name, output }) =>
    sequence(
      valueAssignment("source =", takesSystemPaths ? `rebase_path(${output})` : output),
      valueAssignment("destination =", quote(name)),
    ),
  );
  const missing = lists.filter(({ target }) => !depOn(zip, target)).map(({ target }) => `":${target}"`);
  const deps = missing.length > 0 ? [listAssignment("deps +=", missing.sort(compareDeps))] : [];
  const code = sequence(...deps, scopesAssignment("files +=", files));

  const other = archive.lists[0] && archive.entries.get(archive.lists[0].name);
  const hasDeps = assignmentsTo("deps", zip.block).length > 0;
  const branch =
    branchAround(lists[0] && depOn(zip, lists[0].target), zip) ?? branchAround(other?.packedAt, zip);
  if (branch && hasDeps) return appendTo(branch, code);
  const isMacOnly = conditionsAround(zip.head).some((condition) =>
    /^(is_mac|\w+_os == "mac")$/.test(condition),
  );
  const conditions = other ? conditionsAround(other.packedAt, zip) : isMacOnly ? [] : [ON_A_MAC];
  const noDeps = hasDeps ? [] : [listAssignment("deps =", [])];
  return appendTo(zip.block, sequence(blankLine, ...noDeps, under(conditions, code)));
}
