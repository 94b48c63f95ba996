// The zips that GN targets make with flutter/build/zip.py.
import { posix } from "node:path";
import { mayEqual, sourcePath } from "../../gn/index.js";
import type { Build, Target, Value } from "../../gn/index.js";
import { LIST_NAMES } from "../../model/archive.js";
import type { Unknown } from "../../model/source.js";
import type { FileNode, ZipNode } from "../files.js";
import { dataByName } from "../names.js";
import { assemble } from "../nodes.js";

type Pair = { readonly source: Value; readonly destination: Value; readonly maybe?: Unknown | undefined };

export interface Packing {
  readonly pairs: readonly Pair[];
  /** The `//` folder that a relative source starts from. */
  readonly dir: string;
  /** Set when it may pack more. */
  readonly incomplete?: Unknown | undefined;
}

/** What a target packs, if it makes a zip from pairs of source and destination. */
export function packingOf(build: Build, target: Target): Packing | undefined {
  const { variables } = target;
  const [files, script, args] = [variables.get("files"), variables.get("script"), variables.get("args")];
  if (target.absentTemplate) {
    return files && absentZipName(target) ? { ...pairsOfScopes(files), dir: target.label.dir } : undefined;
  }
  if (script?.kind !== "string" || posix.basename(script.value) !== "zip.py" || !args) return undefined;
  const { pairs, incomplete } = pairsOfArgs(build, args);
  return pairs.length > 0 || incomplete ? { pairs, incomplete, dir: build.outDir } : undefined;
}

/** The `output` of a call to an absent template that has the shape of `zip_bundle`. */
export function absentZipName(target: Target): Value | undefined {
  const output =
    target.absentTemplate && target.variables.has("files") ? target.variables.get("output") : undefined;
  const text = output?.kind === "string" ? output.value : output?.kind === "unknown" ? output.pattern : "";
  return text === undefined || text.endsWith(".zip") ? output : undefined;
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

/** `fileAt` gives what is at a path from the GN root. */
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
      source.kind === "string"
        ? fileAt(sourcePath(source.value, packing.dir).replace(/^\/\//, ""), pair)
        : unknownFile(pair);
    if (destination.kind === "string") {
      // Python's zipfile normalizes a name in this way.
      const path = posix.join("/", destination.value).replace(/^\/|\/$/g, "");
      // Only the packing can be conditional: without the file there is no zip.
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
