// Loads the command's bundle, with the bytecode that the build saved if this is the Node that built it.
import type { Script } from "node:vm";

// An `import` of these would make Node load all that they export, which takes longer than the rest of this file.
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");
const vm = process.getBuiltinModule("node:vm");

export interface Bundle {
  readonly script: Script;
  /** Where the bundle's bytecode is saved. V8 compiles the text instead when that file is absent or does not match. */
  readonly cache: URL;
  readonly run: () => void;
}

type Module = (exports: { main?: () => void }, require: NodeJS.Require) => void;

/** `command` selects one of two bytecode files, so that a job does not load bytecode for checks that it never runs. */
export function loadBundle(url: URL, command: string | undefined): Bundle {
  const part = command === "lint" || command === "explain" ? "lint" : "audit";
  const cache = new URL(`${part}-${process.version}-${process.platform}-${process.arch}.cache`, url);
  // The build writes the bundle in ASCII, so it can be read as Latin-1, which is faster than UTF-8.
  const script = new vm.Script(`(function (exports, require) {${readFileSync(url, "latin1")}\n})`, {
    filename: fileURLToPath(url),
    ...(existsSync(cache) && { cachedData: readFileSync(cache) }),
  });
  function run(): void {
    const exports: Parameters<Module>[0] = {};
    (script.runInThisContext() as Module)(exports, createRequire(url));
    exports.main?.();
  }
  return { script, cache, run };
}
