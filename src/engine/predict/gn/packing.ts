// Predicts the zips that GN targets make from pairs of source and destination, as flutter/build/zip.py takes them.
import { posix } from "node:path";
import { HOLE, mayEqual, patternOf, sourcePath } from "../../../gn/index.js";
import type { Build, Target, Text, Value } from "../../../gn/index.js";
import { LIST_NAMES } from "../../../model/facts/archive.js";
import type { Unknown } from "../../../model/source.js";
import type { FileNode, ZipNode } from "../files/file-nodes.js";
import { assemble } from "../files/folders.js";
import { dataByName } from "../files/kind-by-name.js";

type Pair = { readonly source: Value; readonly destination: Value; readonly maybe?: Unknown | undefined };

export interface Packing {
  readonly pairs: readonly Pair[];
  /** The `//` folder that a relative source starts from. */
  readonly dir: string;
  /** Set when the target may pack more than `pairs`. */
  readonly incomplete?: Unknown | undefined;
}

/** Returns what a target packs, or undefined when it does not make a zip from pairs of source and destination. */
export function packingOf(build: Build, target: Target): Packing | undefined {
  const { variables } = target;
  const [files, script, args] = [variables.get("files"), variables.get("script"), variables.get("args")];
  if (files && bundleName(target)) return { ...pairsOfScopes(files), dir: target.label.dir };
  if (target.absentTemplate || script?.kind !== "string" || !args) return undefined;
  const isZipPy = posix.basename(script.value) === "zip.py";
  if (!isZipPy && !(zipOutput(build, target) && hasOnlyZipFlags(args))) return undefined;
  const { pairs, incomplete } = pairsOfArgs(build, args);
  return pairs.length > 0 || (incomplete && isZipPy) ? { pairs, incomplete, dir: build.outDir } : undefined;
}

/** Returns the path of the zip among an action's outputs. */
export function zipOutput(build: Build, target: Target): Text | undefined {
  const outputs = target.type === "action" ? build.outputs(target) : [];
  return outputs.find(({ path }) => patternOf(path).endsWith(".zip"))?.path;
}

/**
 * Returns the zip's name for a call shaped like `zip_bundle`, when its template is absent or only forwards its
 * variables.
 */
export function bundleName({ absentTemplate, calls, label, variables, at }: Target): Text | undefined {
  if (!variables.has("files") || (!absentTemplate && variables.has("args"))) return undefined;
  const output = variables.get("output");
  const name = output?.kind === "string" || output?.kind === "unknown" ? output : undefined;
  if (name && patternOf(name).endsWith(".zip")) return name;
  const isZip = calls.some((call) => /zip/.test(call.name)) || (name && patternOf(name).endsWith(HOLE));
  return isZip ? (name ?? { kind: "string", value: `${label.name}.zip`, at }) : undefined;
}

const VALUES_OF_FLAG = new Map([
  ["-o", 1],
  ["-f", 1],
  ["-i", 2],
]);

/**
 * Returns whether the args are exactly those that zip.py takes, which identifies such a script under another name.
 */
function hasOnlyZipFlags(args: Value): boolean {
  let wanted = 0;
  for (const arg of args.kind === "list" ? args.items : [args]) {
    const values = arg.kind === "string" ? VALUES_OF_FLAG.get(arg.value) : undefined;
    if ((wanted === 0) !== (values !== undefined)) return false;
    wanted = values ?? wanted - 1;
  }
  return wanted === 0;
}

function pairsOfArgs(build: Build, args: Value): Omit<Packing, "dir"> {
  if (args.kind !== "list") return { pairs: [], incomplete: causeOf(args) };
  const pairs: Pair[] = [];
  let incomplete: Unknown | undefined;
  const items = args.items.values();
  for (const flag of items) {
    if (flag.kind !== "string") incomplete ??= causeOf(flag);
    else if (flag.value === "-o") items.next();
    else if (flag.value === "-i") {
      const [source, destination] = [items.next().value, items.next().value];
      if (source && destination) pairs.push({ source, destination, maybe: flag.maybe });
    } else if (flag.value === "-f") {
      const path = items.next().value ?? flag;
      const written =
        path.kind === "string" ? build.writtenFile(sourcePath(path.value, build.outDir)) : undefined;
      const reason = "no write_file makes the zip's list of files";
      return written ? pairsOfScopes(written.value) : { pairs: [], incomplete: { reason, at: path.at } };
    }
  }
  return { pairs, incomplete };
}

function pairsOfScopes(files: Value): Omit<Packing, "dir"> {
  if (files.kind !== "list") return { pairs: [], incomplete: causeOf(files) };
  const pairs: Pair[] = [];
  let incomplete: Unknown | undefined;
  for (const file of files.items) {
    const members = file.kind === "scope" ? file.members : undefined;
    const [source, destination] = [members?.get("source"), members?.get("destination")];
    if (source && destination) pairs.push({ source, destination, maybe: file.maybe });
    else incomplete ??= causeOf(file);
  }
  return { pairs, incomplete };
}

function causeOf(value: Value): Unknown {
  return value.kind === "unknown"
    ? value.cause
    : { reason: "this is not a source and a destination", at: value.at };
}

function fromGnRoot(source: string, { dir }: Packing): string {
  return sourcePath(source, dir).replace(/^\/\//, "");
}

/** Returns the sources that are known, as paths from the GN root. */
export function packedPaths(packing: Packing): string[] {
  return packing.pairs.flatMap(({ source }) =>
    source.kind === "string" ? fromGnRoot(source.value, packing) : [],
  );
}

/** Returns the zip that a target packs. `fileAt` returns the node at a path from the GN root. */
export function pack(
  target: Target,
  packing: Packing,
  fileAt: (path: string, pair: Pair) => FileNode,
): ZipNode {
  const packed: [string, FileNode][] = [];
  let { incomplete } = packing;
  for (const pair of packing.pairs) {
    const { source, destination, maybe } = pair;
    const node =
      source.kind === "string" ? fileAt(fromGnRoot(source.value, packing), pair) : unknownFile(pair);
    if (destination.kind === "string") {
      // Python's zipfile normalizes a name in this way.
      const path = posix.join("/", destination.value).replace(/^\/|\/$/g, "");
      // The pair's condition replaces the file's own, because the zip is not made at all if the file is absent.
      packed.push([path, { ...node, packedAt: destination.at, maybe }]);
    } else if (
      node.kind !== "file" ||
      (destination.kind === "unknown" && LIST_NAMES.some((name) => mayEqual(destination, name)))
    ) {
      incomplete ??= causeOf(destination);
    }
  }
  const root = assemble(packed);
  return { kind: "zip", declaredAt: target.at, root: { ...root, incomplete: incomplete ?? root.incomplete } };
}

function unknownFile({ source, destination }: Pair): FileNode {
  const name = destination.kind === "string" ? destination.value : "";
  const data = LIST_NAMES.some((list) => list === name) ? undefined : dataByName(name);
  return data ?? { kind: "opaque", cause: causeOf(source), expected: false };
}
