// Loads the command's bundle, with the bytecode that the build saved if this is the Node that built it.
import type { Script } from "node:vm";

// An `import` of these would make Node load all that they export, which takes longer than the rest of this file.
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");
const vm = process.getBuiltinModule("node:vm");

export interface Bundle {
  readonly script: Script;
  /** Where its bytecode is saved. V8 compiles the text instead when that is absent or does not fit. */
  readonly cache: URL;
  readonly run: () => void;
}

/** The bundle is a function of `require` and of its own URL. */
type Start = (require: NodeJS.Require, url: string) => void;

export function loadBundle(url: URL): Bundle {
  const cache = new URL(`command-${process.version}-${process.platform}-${process.arch}.cache`, url);
  const script = new vm.Script(readFileSync(url, "utf8"), {
    filename: fileURLToPath(url),
    ...(existsSync(cache) && { cachedData: readFileSync(cache) }),
  });
  return { script, cache, run: () => (script.runInThisContext() as Start)(createRequire(url), url.href) };
}
