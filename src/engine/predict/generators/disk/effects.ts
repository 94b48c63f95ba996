// Applies the effects of one call in a script to the disk. Paths are absolute, and a path with a hole stands for
// every path that it may be.
import { isListName } from "../../../../model/facts/archive.js";
import type { SourceFile, Span, Unknown } from "../../../../model/source.js";
import type { Call } from "../../../../python/eval/call.js";
import type { CopyOptions } from "../../../../python/eval/system.js";
import { absolute } from "../../../../python/stdlib/system/os-path.js";
import { HOLE, str, type Str } from "../../../../python/values/str.js";
import { parentPath } from "../../../../tree/tree.js";
import type { FileNode } from "../../files/file-nodes.js";
import { dataByName } from "../../files/kind-by-name.js";
import { asFolder, conditional, opaque, overlaid, sizeOf } from "../../files/node-edits.js";
import { isWithin, OUT, TEMP_FOLDER, type Disk, type Found } from "./disk.js";

/** The most files that a script may copy or pack in one call. */
export const MAX_FILES = 200_000;
export const MAX_FOLDER_DEPTH = 64;

/** The events of a script's run, other than its changes to the disk. */
export interface RunLog {
  /** The paths that the script tested and did not find, each with the evaluation step of the test. */
  readonly misses: { readonly path: string; readonly step: number; readonly at: Span }[];
  /** The paths that the script meant to pack and did not find. */
  readonly skipped: { readonly path: string; readonly at: Span }[];
  /** The calls of code that is not modelled. */
  readonly unmodelled: Unknown[];
}

export class Effects {
  constructor(
    readonly call: Call,
    readonly disk: Disk,
    readonly log: RunLog,
    private readonly main: SourceFile,
  ) {}

  /**
   * The innermost call in the task's own script. It locates a finding better than a line in a shared helper module.
   */
  get site(): Span {
    return siteIn(this.main, [...this.call.m.frames.map(({ at }) => at), this.call.at]) ?? this.call.at;
  }

  find(path: Str, follow: boolean): Found {
    if (path.cause) return { path: path.text, node: opaque(path.cause) };
    this.call.m.countSteps(1 + (this.disk.data.size >> 3));
    const found = follow ? this.disk.follow(path.text) : this.disk.find(path.text);
    const exists = found.node?.maybe && this.call.m.decide(found.node.maybe);
    if (!found.node || typeof exists !== "boolean") return found;
    return { path: found.path, node: exists ? { ...found.node, maybe: undefined } : undefined };
  }

  /**
   * Returns the node at a path that the script requires. Raises `FileNotFoundError` in the script if the path is
   * absent.
   */
  need(path: Str, follow = true): FileNode {
    const { node } = this.find(path, follow);
    if (node) return node.maybe ? { ...node, maybe: undefined } : node;
    const error = this.call.error("FileNotFoundError", `${path.text} is not there`);
    error.missing = path.text;
    throw error;
  }

  /** Records that a command goes on without a path that it did not find. */
  skip(path: string): void {
    this.log.skipped.push({ path, at: this.site });
    this.set(str(skipMarker(path)), { kind: "file" });
  }

  /** Replaces what is at a path. */
  set(path: Str, node: FileNode | undefined): void {
    if (path.cause) return this.markUncertain(path, path.cause, !node);
    const { m } = this.call;
    const { files, depth } = node ? sizeOf(node) : { files: 0, depth: 0 };
    if (files > MAX_FILES) m.stop(`the script copies or packs more than ${MAX_FILES} files at once`);
    if (depth + path.text.split("/").length > MAX_FOLDER_DEPTH)
      m.stop(`the script nests folders more than ${MAX_FOLDER_DEPTH} deep`);
    const parent = this.disk.isWritten(path.text) ? this.disk.find(parentPath(path.text)).node : undefined;
    m.countSteps(
      5 + (this.disk.data.size >> 2) + (parent?.kind === "folder" ? parent.children.size >> 3 : 0),
    );
    m.edit(this.disk);
    this.disk.set(path.text, node);
  }

  /** Puts a new node at a path. A folder is merged into an existing folder. */
  add(path: Str, node: FileNode): void {
    const added = { ...node, addedAt: this.site };
    const old =
      node.kind === "folder" || node.kind === "opaque" || node.maybe
        ? this.find(path, false).node
        : undefined;
    this.set(path, node.kind === "opaque" && old?.kind !== "folder" ? added : overlaid(old, added));
  }

  makeFolder(path: Str): void {
    const { node } = this.find(path, true);
    if (!path.cause && (node?.kind !== "folder" || node.maybe)) this.set(path, asFolder(node));
  }

  /** Returns a copy of the node at `path`, or undefined for an absent path or a dangling link. */
  snapshot(path: Str, options: CopyOptions, depth = 0): FileNode | undefined {
    const { node, path: real } = this.find(path, !options.keepLinks);
    if (node?.kind !== "folder" || (options.keepLinks && !options.ignore)) return node;
    if (depth > MAX_FOLDER_DEPTH / 2)
      return opaque({ reason: "a link leads back to a folder above it", at: this.site });
    const ignored = options.ignore?.(path, [...node.children.keys()]);
    const children = new Map<string, FileNode>();
    for (const [name, child] of node.children) {
      this.call.m.countSteps(1);
      if (ignored?.has(name)) continue;
      const isPlain = child.kind !== "folder" && (child.kind !== "link" || options.keepLinks);
      const copy = isPlain ? child : this.snapshot(str(`${real}/${name}`), options, depth + 1);
      if (copy) children.set(name, isPlain || copy.maybe ? copy : conditional(copy, child.maybe));
    }
    return { ...node, children };
  }

  copy(from: Str, to: Str, options: CopyOptions): void {
    const node = this.snapshot(from, options) ?? this.need(from, !options.keepLinks);
    this.add(to, { ...node, maybe: undefined });
  }

  move(from: Str, to: Str): void {
    const node = this.need(from, false);
    this.set(from, undefined);
    this.set(to, { ...node, addedAt: this.site });
  }

  /**
   * Marks as unknown the paths among `words`, because unmodelled code may make, change or remove the files that it
   * is given. The builds' own files are taken to be inputs, and stay as they are.
   */
  touch(words: readonly Str[], cwd: Str, cause: Unknown): void {
    this.log.unmodelled.push(cause);
    for (const word of words) {
      // A path may follow an equals sign, as in `--output=PATH` or the `of=PATH` of `dd`.
      const given = /^(-|\w+=)/.test(word.text)
        ? word.slice(word.text.indexOf("=") + 1 || word.text.length)
        : word;
      if (given.text === "" || /^[^/]*\s|\n/.test(given.text)) continue;
      const path = absolute(this.call, given, cwd);
      if (path.cause) {
        if (!path.text.startsWith(HOLE)) this.markUncertain(path, cause, false);
        continue;
      }
      if (!isWithin(parentPath(path.text), OUT) && !isWithin(parentPath(path.text), TEMP_FOLDER)) continue;
      const { node, path: real } = this.find(path, true);
      // A bare word that names nothing is more likely a verb or a setting than a file.
      if (node ? this.disk.isWritten(real) : /[/.]/.test(given.text))
        this.set(str(real), this.touched(real, node, cause));
    }
  }

  private touched(path: string, node: FileNode | undefined, cause: Unknown): FileNode {
    if (node?.kind === "file" && dataByName(path)) return { ...node, text: [{ unknown: cause }] };
    const kept =
      node?.kind === "folder"
        ? [...node.children].filter(([name, child]) => child.kind === "zip" || isListName(name))
        : [];
    if (kept.length > 0) return { kind: "folder", children: new Map(kept), incomplete: cause };
    return { ...opaque(cause), addedAt: this.site };
  }

  /** Records a write or a removal at a partly known path, by making the known folder above it uncertain. */
  markUncertain(path: Str, cause: Unknown, removes: boolean): void {
    this.log.unmodelled.push(cause);
    const folder = parentPath(path.knownStart);
    if (!isWithin(folder, OUT) && !isWithin(folder, TEMP_FOLDER)) return;
    const old = asFolder(this.find(str(folder), true).node);
    const start = path.knownStart.slice(folder.length + 1);
    const mayBeRemoved = (name: string) => removes && name.startsWith(start);
    const children = new Map(
      Array.from(old.children, ([name, child]) => [name, mayBeRemoved(name) ? opaque(cause) : child]),
    );
    this.set(str(folder), { ...old, children, incomplete: removes ? old.incomplete : cause });
  }
}

/** A skip leaves a marker on the disk, which becomes conditional like any file when its branch may not run. */
function skipMarker(path: string): string {
  return `/.skipped-${path.replaceAll("/", "%")}`;
}

/** Returns whether a path is skipped whichever way the unknown conditions go. */
export function isAlwaysSkipped(disk: Disk, path: string): boolean {
  const { node } = disk.find(skipMarker(path));
  return node?.kind === "file" && !node.maybe;
}

/** Returns the last of `calls` that is in `file`. */
export function siteIn(file: SourceFile, calls: readonly Span[]): Span | undefined {
  return calls.findLast((call) => call.file === file);
}
