// A synced Mac builder, as a script finds it.
import { parsePlist } from "../../../../apple/plist/plist.js";
import type { SourceFile } from "../../../../model/source.js";
import { compareText } from "../../../../model/text.js";
import type { Call } from "../../../../python/eval/call.js";
import type { PathTest, System } from "../../../../python/eval/system.js";
import { cwd } from "../../../../python/stdlib/system/os-path.js";
import { newGuard } from "../../../../python/values/heap.js";
import { hole, Str, str } from "../../../../python/values/str.js";
import { under, unknownItems, type Truth } from "../../../../python/values/values.js";
import type { FileNode, PlainNode } from "../../files/file-nodes.js";
import { dataByName } from "../../files/kind-by-name.js";
import { folderOf, joinNodes, opaque } from "../../files/node-edits.js";
import { runCommand, type CommandHost } from "../commands/run.js";
import { bytesOf, fileStartingWith } from "../disk/bytes.js";
import { fromRoot, TEMP_FOLDER, type Disk } from "../disk/disk.js";
import { Effects, type Notes } from "../disk/effects.js";
import { fromPieces, toPieces } from "../disk/text.js";
import { withoutUnflushed } from "../disk/unflushed.js";
import { addToZip, unzip } from "../disk/zips.js";
import type { ScriptCache } from "./script-cache.js";

export interface Builder extends Omit<CommandHost, "runScript"> {
  readonly scriptCache: ScriptCache;
  readonly disk: Disk;
  /** How many scripts have called one another to get here. */
  readonly depth?: number | undefined;
}

function passes(node: FileNode, test: PathTest): Truth {
  if (node.kind === "opaque") return newGuard(node.cause);
  const kind = node.kind === "folder" ? "isdir" : node.kind === "link" ? "islink" : "isfile";
  return (test === kind || test.endsWith("exists")) && (node.maybe ?? true);
}

function encodingOf(name: string): PlainNode["encoding"] {
  return /^utf[-_]?(16|32)/i.test(name) ? "utf-16" : /sig$/i.test(name) ? "utf-8-bom" : undefined;
}

/** The files whose `declaredAt` is a list, rather than the call that opens them. */
const described = new WeakSet<object>();

/** The caller supplies `runScript`, because evaluating a nested script needs a system of its own. */
export function modelSystem(
  builder: Builder,
  main: SourceFile,
  notes: Notes,
  runScript: CommandHost["runScript"],
): System {
  const { scriptCache, disk, hostCpu, intercept } = builder;
  const commandHost = { hostCpu, intercept, runScript };
  const on = (call: Call) => new Effects(call, disk, notes, main);

  function editText(call: Call, path: Str, edit: (file: PlainNode) => PlainNode): void {
    const { node, path: real } = on(call).find(path, true);
    if (node?.kind === "file") on(call).set(str(real), edit(node));
  }

  function read(call: Call, path: Str, asBytes: boolean): Str {
    const node = on(call).need(path);
    const unknown =
      node.kind === "opaque"
        ? node.cause
        : { reason: `the contents of ${fromRoot(path.text) ?? path.text} are not known`, at: call.at };
    if (node.kind === "file" && node.text)
      return new Str(fromPieces(node.text, asBytes).pieces, asBytes, node.declaredAt);
    const relative = disk.isWritten(path.text) ? undefined : fromRoot(path.text);
    const isSource = node.kind === "file" && relative !== undefined && !relative.startsWith("out/");
    const file = isSource ? scriptCache.source(relative) : undefined;
    // The text of a file that is too large, or is not UTF-8, does not give its bytes back.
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
    test(call, path, test) {
      const effects = on(call);
      const { node } = effects.find(path, test !== "islink" && test !== "lexists");
      if (!node) notes.misses.push({ path: path.text, step: call.m.steps, at: effects.site });
      return node !== undefined && passes(node, test);
    },
    parsePlist(bytes) {
      try {
        return parsePlist("the plist", bytes);
      } catch {
        // Python takes some plists that this parser refuses, such as one whose root is an array.
        return undefined;
      }
    },
    isExecutable(call, path) {
      const { node } = on(call).find(path, true);
      if (!node || node.kind === "zip" || (node.kind === "file" && dataByName(path.text))) return false;
      const isLinked = node.kind === "binary" && !node.modeUnknown && !/^(dsym|object)$/.test(node.type);
      if (isLinked || node.kind === "folder") return node.maybe ?? true;
      return newGuard({
        reason: `the permissions of ${fromRoot(path.text) ?? path.text} are not known`,
        at: call.at,
      });
    },
    list(call, path) {
      const node = on(call).need(path);
      if (node.kind !== "folder") return node.kind === "opaque" ? [unknownItems(node.cause)] : [];
      call.m.charge(node.children.size);
      const names = [...node.children]
        .sort(([a], [b]) => compareText(a, b))
        .map(([name, { maybe }]) => under(str(name), maybe));
      return node.incomplete ? [...names, unknownItems(node.incomplete)] : names;
    },
    read: (call, path, asBytes) => withoutUnflushed(on(call), () => read(call, path, asBytes)),
    readLink(call, path) {
      const node = on(call).need(path, false);
      return node.kind === "link" ? str(node.target) : hole(call.cause(path));
    },
    // Looking into a build only to find that it has no link there would be slow.
    realPath: (call, path) =>
      disk.isWritten(path.text) ? path.derive(on(call).find(path, true).path) : path,
    create(call, path, { append, encoding }) {
      const effects = on(call);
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
      const { node, path: real } = on(call).find(path, true);
      if (node?.kind !== "file") return;
      call.m.charge(((node.text?.length ?? 0) >> 3) + (text.text.length >> 4));
      const other = node.text?.length === 0 ? fileStartingWith(text, real) : undefined;
      const { addedAt, maybe } = node;
      const mode = other?.kind === "binary" && { modeUnknown: true };
      on(call).set(
        str(real),
        other ? { ...other, ...mode, addedAt, maybe } : { ...node, text: node.text?.concat(toPieces(text)) },
      );
    },
    describe: (call, path, list) =>
      editText(call, path, (file) => {
        if (file.declaredAt && described.has(file.declaredAt) && file.text?.length) return file;
        described.add(list);
        return { ...file, declaredAt: list };
      }),
    makeFolder: (call, path) => on(call).makeFolder(path),
    remove: (call, path) => on(call).set(path, undefined),
    copy(call, from, to, options) {
      const effects = on(call);
      withoutUnflushed(effects, () => effects.copy(from, to, options));
      const node = options.dropsMode ? effects.find(to, false).node : undefined;
      if (node?.kind === "binary") effects.set(to, { ...node, modeUnknown: true });
    },
    move: (call, from, to) => on(call).move(from, to),
    link: (call, target, path) =>
      on(call).add(path, target.cause ? opaque(target.cause) : { kind: "link", target: target.text }),
    createZip(call, zip, { append }) {
      if (!append || !on(call).find(zip, true).node)
        on(call).add(zip, { kind: "zip", root: folderOf(), declaredAt: on(call).site });
    },
    addToZip(call, zip, name, content) {
      const effects = on(call);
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
    unzip: (call, zip, folder) => unzip(on(call), zip, folder, { keepLinks: false }),
    run: (call, command) => withoutUnflushed(on(call), () => runCommand(on(call), commandHost, command)),
    touch: (call, words, cause) => on(call).touch(words, cwd(call), { ...cause, at: on(call).site }),
  };
}
