// Caches network results between runs. The cache only saves time, so a failure to read or write it is not an error.
import { hash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";

function cacheFolder(): string {
  const { XDG_CACHE_HOME: given = "", LOCALAPPDATA: local } = process.env;
  // The XDG specification says to ignore a relative path.
  if (isAbsolute(given)) return given;
  if (process.platform === "win32") return local ?? join(homedir(), "AppData", "Local");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

/** Returns the cache file for a key. A key may come from an untrusted file, so only its hash is used in the path. */
function pathOf(key: string): string {
  return join(cacheFolder(), "codesign-audit", hash("sha256", key));
}

/** Returns the first line of a cache file. It covers the key too, so that one key's file is not valid for another. */
function checksumOf(key: string, text: string): string {
  return hash("sha256", `${key}\n${text}`);
}

/** Returns the text stored under `key`, or undefined when the entry is absent, damaged or too old. */
export function readCached(key: string, maxAgeMs = Infinity): string | undefined {
  try {
    const path = pathOf(key);
    if (Date.now() - statSync(path).mtimeMs > maxAgeMs) return undefined;
    const stored = readFileSync(path, "utf8");
    const text = stored.slice(stored.indexOf("\n") + 1);
    return stored.startsWith(`${checksumOf(key, text)}\n`) ? text : undefined;
  } catch {
    return undefined;
  }
}

/** Stores `text` under `key`. The file is renamed into place once complete, so two runs may store a key at once. */
export function writeCached(key: string, text: string): void {
  try {
    const path = pathOf(key);
    const tempPath = `${path}.${randomUUID()}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(tempPath, `${checksumOf(key, text)}\n${text}`, { flag: "wx" });
      renameSync(tempPath, path);
    } finally {
      rmSync(tempPath, { force: true });
    }
  } catch {
    // With a read-only or full disk, the next run asks the network again.
  }
}
