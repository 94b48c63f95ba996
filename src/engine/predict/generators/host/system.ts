// Models the operating system of a synced Mac builder, as a script sees it.
import { parsePlist } from "../../../../apple/plist/plist.js";
import type { SourceFile } from "../../../../model/source.js";
import { compareText } from "../../../../model/text.js";
import type { Call } from "../../../../python/eval/call.js";
import type { PathTest, System } from "../../../../python/eval/system.js";
import { cwd } from "../../../../python/stdlib/system/os-path.js";
import { newGuard } from "../../../../python/values/heap.js";
import { hole, Str, str } from "../../../../python/values/str.js";
import { withGuard, unknownItems, type Truth } from "../../../../python/values/values.js";
import type { FileNode, PlainNode } from "../../files/file-nodes.js";
import { dataByName } from "../../files/kind-by-name.js";
import { folderOf, joinNodes, opaque } from "../../files/node-edits.js";
import { runCommand, type CommandHost } from "../commands/run.js";
import { bytesOf, fileStartingWith } from "../disk/bytes.js";
import { fromRoot, TEMP_FOLDER, type Disk } from "../disk/disk.js";
import { Effects, type RunLog } from "../disk/effects.js";
import { fromPieces, toPieces } from "../disk/text.js";
import { withoutUnflushed } from "../disk/unflushed.js";
import { addToZip, unzip } from "../disk/zips.js";
import type { ScriptCache } from "./script-cache.js";

/** The machine that a script is evaluated on. */
export interface Host extends Omit<CommandHost, "runScript"> {
  readonly scriptCache: ScriptCache;
  readonly disk: Disk;
  /** The number of scripts that are running around this script, each started by the one before. */
  readonly depth?: number | undefined;
}

function passesTest(node: FileNode, test: PathTest): Truth {
  if (node.kind === "opaque") return newGuard(node.cause);
  const kind = node.kind === "folder" ? "isdir" : node.kind === "link" ? "islink" : "isfile";
  return (test === kind || test.endsWith("exists")) && (node.maybe ?? true);
}

function encodingOf(name: string): PlainNode["encoding"] {
  return /^utf[-_]?(16|32)/i.test(name) ? "utf-16" : /sig$/i.test(name) ? "utf-8-bom" : undefined;
}

/** The `declaredAt` spans that point at a list, rather than at the call that opens the file. */
const listSpans = new WeakSet<object>();

/** The caller supplies `runScript`, because evaluating a nested script needs a system of its own. */
export function modelSystem(
  host: Host,
  main: SourceFile,
  log: RunLog,
  runScript: CommandHost["runScript"],
): System {
  const { scriptCache, disk, hostCpu, intercept } = host;
  const commandHost = { hostCpu, intercept, runScript };
  const effectsOf = (call: Call) => new Effects(call, disk, log, main);

  function editText(call: Call, path: Str, edit: (file: PlainNode) => PlainNode): void {
    const { node, path: real } = effectsOf(call).find(path, true);
    if (node?.kind === "file") effectsOf(call).set(str(real), edit(node));
  }

  function read(call: Call, path: Str, asBytes: boolean): Str {
    const node = effectsOf(call).need(path);
    const unknown =
      node.kind === "opaque"
        ? node.cause
        : { reason: `the contents of ${fromRoot(path.text) ?? path.text} are not known`, at: call.at };
    if (node.kind === "file" && node.text)
      return new Str(fromPieces(node.text, asBytes).pieces, asBytes, node.declaredAt);
    const relative = disk.isWritten(path.text) ? undefined : fromRoot(path.text);
    const isSource = node.kind === "file" && relative !== undefined && !relative.startsWith("out/");
    const file = isSource ? scriptCache.source(relative) : undefined;
    // The bytes of a file that is too large, or is not UTF-8, cannot be recovered from its text.
    if (file && (!asBytes || (file.text !== "" && !file.text.includes("\uFFFD"))))
      return fromPieces([{ text: file.text, at: { file, start: 0, end: file.text.length } }], asBytes);
    if (asBytes) return bytesOf(node, unknown);
    return node.kind === "file" || node.kind === "zip" ? fromPieces([{ unknown }], false) : hole(unknown);
  }

  return {
    cpu: hostCpu === "arm64" ? "arm64" : "x86_64",
    environment: { LUCI_CONTEXT: `${TEMP_FOLDER}/luci_context.json` },
    tempFolder: TEMP_FOLDER,
    script(path) {
      const relative = fromRoot(path);
      return relative === undefined ? undefined : scriptCache.script(relative);
    },
    isRemoved: (path) => scriptCache.removedFiles.has(fromRoot(path) ?? ""),
    test(call, path, test) {
      const effects = effectsOf(call);
      const { node } = effects.find(path, test !== "islink" && test !== "lexists");
      if (!node) log.misses.push({ path: path.text, step: call.m.steps, at: effects.site });
      return node !== undefined && passesTest(node, test);
    },
    parsePlist(bytes) {
      try {
        return parsePlist("the plist", bytes);
      } catch {
        // Python accepts some plists that this parser refuses, such as a plist whose root is an array.
        return undefined;
      }
    },
    isExecutable(call, path) {
      const { node } = effectsOf(call).find(path, true);
      if (!node || node.kind === "zip" || (node.kind === "file" && dataByName(path.text))) return false;
      const isLinked = node.kind === "binary" && !node.modeUnknown && !/^(dsym|object)$/.test(node.type);
      if (isLinked || node.kind === "folder") return node.maybe ?? true;
      return newGuard({
        reason: `the permissions of ${fromRoot(path.text) ?? path.text} are not known`,
        at: call.at,
      });
    },
    list(call, path) {
      const node = effectsOf(call).need(path);
      if (node.kind !== "folder") return node.kind === "opaque" ? [unknownItems(node.cause)] : [];
      call.m.countSteps(node.children.size);
      const names = [...node.children]
        .sort(([a], [b]) => compareText(a, b))
        .map(([name, { maybe }]) => withGuard(str(name), maybe));
      return node.incomplete ? [...names, unknownItems(node.incomplete)] : names;
    },
    read: (call, path, asBytes) => withoutUnflushed(effectsOf(call), () => read(call, path, asBytes)),
    readLink(call, path) {
      const node = effectsOf(call).need(path, false);
      return node.kind === "link" ? str(node.target) : hole(call.cause(path));
    },
    // Only written paths are resolved, because evaluating a build just to look for a link would be slow.
    realPath: (call, path) =>
      disk.isWritten(path.text) ? path.derive(effectsOf(call).find(path, true).path) : path,
    create(call, path, { append, encoding }) {
      const effects = effectsOf(call);
      const { node, path: real } = effects.find(path, true);
      if (append && node && !node.maybe) return;
      const empty: FileNode = {
        kind: "file",
        text: [],
        declaredAt: effects.site,
        encoding: encodingOf(encoding),
      };
      effects.add(
        path.derive(real),
        append && node?.maybe
          ? (joinNodes(node.maybe, { ...node, maybe: undefined }, empty) ?? empty)
          : empty,
      );
    },
    append(call, path, text) {
      const { node, path: real } = effectsOf(call).find(path, true);
      if (node?.kind !== "file") return;
      call.m.countSteps(((node.text?.length ?? 0) >> 3) + (text.text.length >> 4));
      const other = node.text?.length === 0 ? fileStartingWith(text, real) : undefined;
      const { addedAt, maybe } = node;
      const mode = other?.kind === "binary" && { modeUnknown: true };
      effectsOf(call).set(
        str(real),
        other ? { ...other, ...mode, addedAt, maybe } : { ...node, text: node.text?.concat(toPieces(text)) },
      );
    },
    setSourceList: (call, path, list) =>
      editText(call, path, (file) => {
        if (file.declaredAt && listSpans.has(file.declaredAt) && file.text?.length) return file;
        listSpans.add(list);
        return { ...file, declaredAt: list };
      }),
    makeFolder: (call, path) => effectsOf(call).makeFolder(path),
    remove: (call, path) => effectsOf(call).set(path, undefined),
    copy(call, from, to, options) {
      const effects = effectsOf(call);
      withoutUnflushed(effects, () => effects.copy(from, to, options));
      const node = options.dropsMode ? effects.find(to, false).node : undefined;
      if (node?.kind === "binary") effects.set(to, { ...node, modeUnknown: true });
    },
    move: (call, from, to) => effectsOf(call).move(from, to),
    link: (call, target, path) =>
      effectsOf(call).add(path, target.cause ? opaque(target.cause) : { kind: "link", target: target.text }),
    createZip(call, zip, { append }) {
      if (!append || !effectsOf(call).find(zip, true).node)
        effectsOf(call).add(zip, { kind: "zip", root: folderOf(), declaredAt: effectsOf(call).site });
    },
    addToZip(call, zip, name, content) {
      const effects = effectsOf(call);
      let node: FileNode | undefined;
      if ("from" in content)
        node =
          content.from.text === zip.text
            ? undefined
            : withoutUnflushed(effects, () => effects.snapshot(content.from, { keepLinks: false }));
      else if ("link" in content)
        node = content.link.cause ? opaque(content.link.cause) : { kind: "link", target: content.link.text };
      else
        node = fileStartingWith(content.text, name.text) ?? {
          kind: "file",
          text: toPieces(content.text),
          declaredAt: content.text.list ?? effects.site,
        };
      if (node) addToZip(effects, zip, [{ name, node }]);
    },
    unzip: (call, zip, folder) => unzip(effectsOf(call), zip, folder, { keepLinks: false }),
    run: (call, command) =>
      withoutUnflushed(effectsOf(call), () => runCommand(effectsOf(call), commandHost, command)),
    markUnknown: (call, words, cause) =>
      effectsOf(call).touch(words, cwd(call), { ...cause, at: effectsOf(call).site }),
  };
}
