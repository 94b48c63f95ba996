// Writes a report in chunks, so that a long report is never held in memory.
import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../model/errors.js";

const CHARACTERS_AT_ONCE = 32 * 1024;

function* joined(pieces: Iterable<string>): Generator<string> {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHARACTERS_AT_ONCE) continue;
    yield text;
    text = "";
  }
  if (text) yield text;
}

/** Writes to stdout, waiting for a slow reader. It stops at the first error, which the handler in main.ts reports. */
export async function print(pieces: Iterable<string>): Promise<void> {
  for (const text of joined(pieces)) {
    if (await new Promise((resolve) => process.stdout.write(text, resolve))) return;
  }
}

export function save(file: string, pieces: Iterable<string>, flag: "w" | "a"): void {
  function writing<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw new InputError(`cannot write ${file}: ${messageOf(error)}`);
    }
  }
  writing(() => mkdirSync(dirname(file), { recursive: true }));
  const descriptor = writing(() => openSync(file, flag));
  for (const text of joined(pieces)) writing(() => writeFileSync(descriptor, text));
  writing(() => closeSync(descriptor));
}
