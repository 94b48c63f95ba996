// Models `zip`, `unzip`, `ditto`, `jar` and `tar`.
import { matchesGlob } from "../../../../python/stdlib/system/glob.js";
import { basename, normalize } from "../../../../python/stdlib/system/os-path.js";
import { destinationOf } from "../../../../python/stdlib/system/shutil.js";
import { concat, str, type Str } from "../../../../python/values/str.js";
import { childPath } from "../../../../tree/tree.js";
import type { FileNode } from "../../files/file-nodes.js";
import { asFolder, folderOf, opaque, withNodeAt } from "../../files/node-edits.js";
import { isWithin } from "../disk/disk.js";
import { addToZip, unzip, type Packed } from "../disk/zips.js";
import { NotModelled, pathOf, readArguments, type Invocation, type Model } from "./command.js";
import { inputLines } from "./printers.js";

const ZIP_GRAMMAR = {
  plain:
    /^-([ryjqvXDTougmd@0-9]|FS)$|^--(filesync|recurse-paths|symlinks|junk-paths|quiet|verbose|no-extra|no-dir-entries|update|grow|move|delete|test)$/,
  taking: {
    "-x": Infinity,
    "--exclude": Infinity,
    "-i": Infinity,
    "--include": Infinity,
    "-n": 1,
    "-Z": 1,
    "-b": 1,
  },
  clusters: true,
};

/** Keeps the files whose paths pass a test. */
function filtered(node: FileNode, path: string, keep: (path: string) => boolean): FileNode | undefined {
  if (node.kind !== "folder") return keep(path) ? node : undefined;
  const children = [...node.children].flatMap(([name, child]): [string, FileNode][] => {
    const kept = filtered(child, childPath(path, name), keep);
    return kept ? [[name, kept]] : [];
  });
  return { ...node, children: new Map(children) };
}

function flattened({ name, node }: Packed): Packed[] {
  if (node.kind !== "folder") return [{ name: basename(name), node }];
  const files = [...asFolder(node).children].flatMap(([inner, child]) =>
    flattened({ name: str(inner), node: child }),
  );
  return node.incomplete
    ? [...files, { name: str(""), node: { ...folderOf(), incomplete: node.incomplete } }]
    : files;
}

function zip(command: Invocation): void {
  const { effects } = command;
  const args = readArguments(command.args, ZIP_GRAMMAR);
  const [given, ...names] = [...args.operands, ...(args.has("-@") ? inputLines(command) : [])];
  if (!given) throw new NotModelled();
  const archive = pathOf(
    command,
    /[.\uFFFF]/.test(basename(given).text) ? given : concat([given, str(".zip")]),
  );
  const matcher = (patterns: readonly Str[]) => {
    const unknown = patterns.find(({ cause }) => cause);
    if (unknown) throw new NotModelled(unknown.cause);
    return (path: string) =>
      patterns.some(
        ({ text }) => (effects.call.m.countSteps(1), matchesGlob(text.replace(/^\.\//, ""), path)),
      );
  };
  if (args.has("-d", "--delete")) {
    const [old, isDeleted] = [effects.need(archive), matcher(names)];
    if (old.kind === "zip")
      effects.set(archive, { ...old, root: asFolder(filtered(old.root, "", (path) => !isDeleted(path))) });
    return;
  }

  const [excluded, included] = [args.values("-x", "--exclude"), args.values("-i", "--include")];
  const junksPaths = args.has("-j", "--junk-paths");
  // With `-j`, zip also strips the folders from the patterns.
  if (junksPaths && [...excluded, ...included].some(({ text }) => text.includes("/")))
    throw new NotModelled();
  const [isExcluded, isIncluded] = [matcher(excluded), matcher(included)];
  const keep = (path: string) => !isExcluded(path) && (included.length === 0 || isIncluded(path));
  const missing: Str[] = [];
  const files = names.flatMap((word): Packed[] => {
    const [path, name] = [pathOf(command, word), normalize(word)];
    let node = effects.snapshot(path, { keepLinks: args.has("-y", "--symlinks") });
    // Unmodelled code may have made the file without being given its name.
    const producer = effects.log.unmodelled.at(-1);
    if (!node && producer && effects.disk.isWritten(path.text)) node = opaque(producer);
    if (!node) missing.push(path);
    if (node?.kind === "folder" && !args.has("-r", "--recurse-paths")) node = folderOf();
    // zip never packs the archive into itself.
    if (isWithin(archive.text, path.text))
      node = withNodeAt(node, archive.text.slice(path.text.length).split("/").slice(1), undefined);
    if (node && excluded.length + included.length > 0)
      node = filtered(node, name.text === "." ? "" : name.text, keep);
    return node ? [{ name, node }] : [];
  });
  // zip only warns of a name that matches nothing, unless no name matches.
  if (files.length === 0 && missing[0]) effects.need(missing[0]);
  for (const { text } of missing) effects.skip(text);
  if (args.has("-m", "--move")) for (const word of names) effects.set(pathOf(command, word), undefined);
  if (args.has("-FS", "--filesync")) effects.set(archive, undefined);
  addToZip(effects, archive, junksPaths ? files.flatMap(flattened) : files);
}

function unzipCommand(command: Invocation): void {
  const args = readArguments(command.args, { plain: /^-[qoultvpXK]$/, taking: { "-d": 1 }, clusters: true });
  if (args.has("-l", "-t", "-v", "-p")) return;
  if (args.operands.length > 1) throw new NotModelled();
  unzip(
    command.effects,
    pathOf(command, args.operands[0]),
    pathOf(command, args.values("-d")[0] ?? str(".")),
  );
}

function ditto(command: Invocation): void {
  const { effects } = command;
  const plain = /^-[ckxvVX]$|^--(keepParent|sequesterRsrc|(no)?(rsrc|extattr|qtn|acl|cache))$/;
  const args = readArguments(command.args, {
    plain,
    taking: { "--zlibCompressionLevel": 1 },
    clusters: true,
  });
  if (args.operands.length < 2 || args.has("-c", "-x") !== args.has("-k")) throw new NotModelled();
  const to = pathOf(command, args.operands.at(-1));
  for (const from of args.operands.slice(0, -1).map((word) => pathOf(command, word))) {
    const node = effects.need(from);
    const isFolder = node.kind === "folder" || node.kind === "opaque";
    if (args.has("-x")) unzip(effects, from, to);
    else if (!args.has("-c")) effects.add(isFolder ? to : destinationOf(effects.call, from, to), node);
    else {
      effects.set(to, undefined);
      const parent = args.has("--keepParent") && !isFolder ? `${from.text.split("/").at(-2)}/` : "";
      addToZip(effects, to, [
        {
          name: isFolder && !args.has("--keepParent") ? str("") : concat([str(parent), basename(from)]),
          node,
        },
      ]);
    }
  }
}

/** A tar file is modelled as a plain file, because the signer does not look into it. */
function tar(command: Invocation): void {
  const [mode, output] = command.args.slice(command.args[0]?.text === "-C" ? 2 : 0);
  if (!/^-?[zjJv]*c[zjJv]*f$/.test(mode?.text ?? "") || output?.text.endsWith(".zip"))
    throw new NotModelled();
  command.effects.add(pathOf(command, output), { kind: "file" });
}

/** `python3 -m zipfile -c ZIP PATH...` packs each path under its last name. */
export function zipfileCommand(command: Invocation): void {
  const [mode, output, ...sources] = command.args;
  if (mode?.text !== "-c") throw new NotModelled();
  replaceZip(command, output, sources, basename);
}

/** Models `jar cf JAR PATH...`. */
function jar(command: Invocation): void {
  const [mode, output, ...sources] = command.args;
  if (!/^-?[v0M]*c[v0M]*f[v0M]*$/.test(mode?.text ?? "") || sources.some(({ text }) => text.startsWith("-")))
    throw new NotModelled();
  replaceZip(command, output, sources, normalize);
}

/** Replaces a zip with a new zip of `sources`, whose links are followed. */
function replaceZip(
  command: Invocation,
  output: Str | undefined,
  sources: readonly Str[],
  nameOf: (source: Str) => Str,
): void {
  const { effects } = command;
  const files = sources.map((source) => {
    const path = pathOf(command, source);
    return { name: nameOf(source), node: effects.snapshot(path, { keepLinks: false }) ?? effects.need(path) };
  });
  effects.set(pathOf(command, output), undefined);
  addToZip(effects, pathOf(command, output), files);
}

export const ARCHIVERS: Readonly<Record<string, Model>> = { zip, unzip: unzipCommand, ditto, jar, tar };
