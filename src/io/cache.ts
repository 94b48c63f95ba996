// Keeps what was learned from the network between runs. The cache is only a shortcut, so none of its faults is an error.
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

/** A key may come from a stranger's file, so only its hash reaches the path. */
function pathOf(key: string): string {
  return join(cacheFolder(), "codesign-audit", hash("sha256", key));
}

/** The first line of a file. It covers the key too, so that one file cannot stand in for another. */
function checksumOf(key: string, text: string): string {
  return hash("sha256", `${key}\n${text}`);
}

/** The text that was stored under `key`. Undefined when there is none, or it is damaged or too old. */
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

/** The file gets its name only once it is whole, so two runs may store one key at the same time. */
export function writeCached(key: string, text: string): void {
  try {
    const path = pathOf(key);
    const draft = `${path}.${randomUUID()}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, `${checksumOf(key, text)}\n${text}`, { flag: "wx" });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // With a read-only or full disk, the next run asks the network again.
  }
}
