// Explains why a file no longer matches its signed hash, by trying to undo common accidental changes.
import { MAX_DIAGNOSED_BYTES } from "../support/limits.js";

const LINE_ENDINGS = "matches once line endings are restored: mark the bundle -text in .gitattributes";
const LAST_NEWLINE = "matches once its last newline is restored: keep editors and formatters away from it";

/**
 * Each edit undoes a common accidental change. The text is read as Latin-1, so that every byte is preserved.
 */
const REPAIRS: readonly (readonly [repair: (text: string) => string, cause: string])[] = [
  [(text) => text.replace(/\r(\n|$)/g, "$1"), LINE_ENDINGS],
  [(text) => text.replace(/\r?\n/g, "\r\n"), LINE_ENDINGS],
  [(text) => `${text}\n`, LAST_NEWLINE],
  [(text) => text.replace(/\n$/, ""), LAST_NEWLINE],
  [(text) => text.replace(/^\xef\xbb\xbf/, ""), "matches once its byte-order mark is removed"],
];

/** Returns the likely cause of a change, if one is found. `matches` tests bytes against the signed hash. */
export function whyModified(
  name: string,
  bytes: Buffer,
  matches: (bytes: Buffer) => boolean,
): string | undefined {
  if (bytes.length > MAX_DIAGNOSED_BYTES) return undefined;
  const text = bytes.toString("latin1");
  if (text.startsWith("version https://git-lfs.")) return "now a Git LFS pointer: run git lfs pull";
  const repaired = REPAIRS.find(([repair]) => matches(Buffer.from(repair(text), "latin1")));
  if (repaired) return repaired[1];
  return /\.(plist|xcprivacy)$/.test(name) ? "the plist was edited or rewritten after signing" : undefined;
}
