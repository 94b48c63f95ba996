// Evaluates scripts on a builder that has nothing on it, and runs them with real Python to compare.
import { execFileSync } from "node:child_process";
import { Disk, onDisk } from "../../src/engine/predict/generators/disk/disk.js";
import { runPython } from "../../src/engine/predict/generators/host/run-python.js";
import { openScriptCache } from "../../src/engine/predict/generators/host/script-cache.js";
import { describe } from "../../src/python/eval/raised.js";
import { str } from "../../src/python/values/str.js";
import { memoryTree } from "../../src/tree/memory.js";

/**
 * Each line that the script writes to the file `out`, with `?` for a line that is unknown and `(text)` for one
 * that is conditional, and how the script ended.
 */
export async function evaluate(source, { args = [], files = {} } = {}) {
  const scriptCache = await openScriptCache(memoryTree({ "main.py": source, ...files }));
  const disk = new Disk(() => undefined);
  const words = args.map((arg) => str(arg));
  const { ending } = runPython(
    { scriptCache, hostCpu: "arm64", disk },
    scriptCache.script("main.py"),
    words,
    onDisk(""),
  );
  const pieces = disk.find(onDisk("out")).node?.text ?? [];
  const shown = (piece) =>
    piece.unknown ? "?" : piece.maybe && piece.text !== "\n" ? `(${piece.text})` : piece.text;
  const lines = pieces.map(shown).join("").split("\n").slice(0, -1);
  const why = ending.kind === "failed" ? describe(ending.error) : ending.cause?.reason;
  return { lines, pieces, ending: ending.kind, why };
}

/** Begins a script with `show(value)`, and with `A` and `B`, which are not known. */
export const PRELUDE = `import os
A, B = os.environ.get('A'), os.environ.get('B')
output = open('out', 'w', encoding='utf-8')
def show(*values):
  for value in values:
    output.write(str(value) + '\\n')
`;

export async function shownBy(source, options) {
  const { lines, ending, why } = await evaluate(PRELUDE + source, options);
  return ending === "finished" ? lines : [...lines, `${ending}: ${why}`];
}

const DRIVER = `
import contextlib, io, json, os, sys, warnings
warnings.simplefilter('ignore')
results = []
for source, args in json.load(sys.stdin):
  sys.argv = ['main.py'] + args
  names = {'__name__': '__main__'}
  with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.StringIO()):
    exec(source, names)
  names['output'].close()
  results.append(open('out', encoding='utf-8', newline='').read().split('\\n')[:-1])
print(json.dumps(results))
`;

/** What each script shows under real Python, which runs in `cwd`. */
export function shownByPython(scripts, cwd, env = {}) {
  const input = JSON.stringify(scripts.map(({ source, args = [] }) => [PRELUDE + source, args]));
  const options = { input, cwd, env: { PATH: process.env.PATH, ...env }, maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync("python3", ["-c", DRIVER], options).toString());
}
