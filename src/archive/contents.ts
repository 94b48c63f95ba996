// Reads and classifies every file of a real archive, and finds its unsafe and corrupt entries.
import { setImmediate } from "node:timers/promises";
import { containerByHead } from "../apple/container/identify.js";
import { describeMachO } from "../apple/macho/macho.js";
import { CHUNK_BYTES } from "../io/byte-source.js";
import { mapConcurrently } from "../io/concurrency.js";
import { pastLimit, ZIP_LIMITS } from "../io/limits.js";
import type { Binary, Entry } from "../model/facts/archive.js";
import type { Contents, CorruptEntry, UnsafeEntry } from "../model/facts/contents.js";
import { DamagedArchiveError } from "../tree/archive/errors.js";
import { FORMAT_HEAD_BYTES } from "../tree/archive/formats.js";
import { isArchiveTree } from "../tree/archive/listing.js";
import { isZipTree, withInnerZip } from "../tree/archive/zip/zip.js";
import { escapes } from "../tree/links.js";
import { childPath, walk } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { collisionsIn } from "./collisions.js";

export interface ReadOptions {
  /** The name of the input in errors. */
  readonly location?: string;
  /** When true, only the start of each file is read, so almost no CRC is checked. */
  readonly quick?: boolean | undefined;
  /** Reports progress. `total` grows as inner zips are entered. */
  readonly onBytes?: ((done: number, total: number) => void) | undefined;
}

/** Node's thread pool has four threads. */
const INFLATING_AT_ONCE = 4;
/** Small files are read synchronously, so the loop yields to timers and signals after this many files. */
const FILES_BETWEEN_PAUSES = 2048;

/**
 * Reads a tree as the signer walks it: files are classified by content, links are not followed, and zips are
 * entered.
 */
export async function readContents(root: FileTree, options: ReadOptions = {}): Promise<Contents> {
  const entries = new Map<string, Entry>();
  const unsafe: UnsafeEntry[] = [];
  const corrupt = new Map<string, CorruptEntry>();
  const containers: string[] = [];
  let done = 0;
  let total = 0;
  let binaries = 0;
  let slices = 0;

  function advance(bytes: number): void {
    done += bytes;
    options.onBytes?.(done, total);
  }

  function checkLimit(limit: number, used: number, unit: string): void {
    if (used > limit) throw pastLimit(options.location ?? "the archive", "it", limit, unit);
  }

  function countBinary({ architectures }: Binary): void {
    checkLimit(ZIP_LIMITS.binaries, ++binaries, "Mach-O files");
    checkLimit(ZIP_LIMITS.slices, (slices += architectures.length), "Mach-O slices");
  }

  function classify(path: string, read: (length: number) => Buffer): Entry {
    const start = read(FORMAT_HEAD_BYTES);
    const head = (length: number) => (length <= FORMAT_HEAD_BYTES ? start : read(length));
    const binary = describeMachO(head);
    if (binary) return { kind: "binary", path, type: binary.type, architectures: binary.architectures };
    const format = containerByHead(path, head);
    if (format === "zip") return { kind: "zip", path };
    if (format) containers.push(path);
    return { kind: "file", path };
  }

  function recordDamage(path: string, error: unknown): void {
    if (!(error instanceof DamagedArchiveError)) throw error;
    if (!corrupt.has(path)) corrupt.set(path, { path, reason: error.reason });
    checkLimit(ZIP_LIMITS.corruptFiles, corrupt.size, "corrupt files");
    const kind = entries.get(path)?.kind;
    if (kind === undefined || kind === "zip") {
      entries.set(path, { kind: "opaque", path, cause: { reason: `${path} is corrupt` }, expected: true });
    }
  }

  async function readTree(tree: FileTree, prefix: string): Promise<void> {
    const archive = isArchiveTree(tree) ? tree : undefined;
    const crcCheckedZip = isZipTree(tree) && !options.quick ? tree : undefined;
    const large: string[] = [];
    const innerZips: string[] = [];

    function readFile(name: string, path: string): Entry {
      if (crcCheckedZip && tree.size(name) > CHUNK_BYTES) large.push(name);
      else if (crcCheckedZip) {
        try {
          const bytes = tree.read(name);
          advance(bytes.length);
          return classify(path, (length) => bytes.subarray(0, length));
        } catch (error) {
          recordDamage(path, error);
        }
      }
      return classify(path, (length) => tree.head(name, length));
    }

    function readLink(name: string, path: string): Entry {
      const target = tree.readLink(name);
      if (escapes(tree, name)) unsafe.push({ path, why: "link-escapes", target });
      return { kind: "link", path, target };
    }

    for (const { name, why } of archive?.rejected ?? []) unsafe.push({ path: childPath(prefix, name), why });
    // Jars may have colliding names, because obfuscators name classes `a` and `A`, and nobody unpacks a jar
    // on a Mac.
    if (!prefix.endsWith(".jar")) for (const collision of collisionsIn(tree, prefix)) unsafe.push(collision);

    if (crcCheckedZip && options.onBytes) {
      for (const { path, kind } of walk(tree)) if (kind === "file") total += tree.size(path);
    }
    for (const { path: name, kind } of walk(tree)) {
      const path = childPath(prefix, archive?.internPath(name) ?? name);
      try {
        const entry = kind === "link" ? readLink(name, path) : readFile(name, path);
        entries.set(path, entry);
        if (entry.kind === "zip") innerZips.push(name);
        if (entry.kind === "binary") countBinary(entry);
      } catch (error) {
        recordDamage(path, error);
      }
      if (entries.size % FILES_BETWEEN_PAUSES === 0) await setImmediate();
    }

    // Inner zips are read before the large files are checked, because entering a zip inflates it and so
    // checks its CRC too.
    for (const name of innerZips) {
      const path = childPath(prefix, name);
      await withInnerZip(tree, name, (inner) => readTree(inner, path)).catch((error) =>
        recordDamage(path, error),
      );
    }
    large.sort((a, b) => tree.size(b) - tree.size(a));
    await mapConcurrently(large, INFLATING_AT_ONCE, async (name) => {
      await crcCheckedZip
        ?.check(name, advance)
        .catch((error) => recordDamage(childPath(prefix, name), error));
    });
  }

  await readTree(root, "");
  return { entries, unsafe, corrupt: [...corrupt.values()], containers };
}
