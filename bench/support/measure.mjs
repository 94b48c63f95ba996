// Runs commands, and measures their time and memory.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const PEAK_MEMORY_HOOK = new URL("peak-memory.mjs", import.meta.url).href;

/** Extra certificates make every start of Node slow, which distorts each ratio. */
const NODE_DEFAULTS = { NODE_EXTRA_CA_CERTS: undefined };

/** Describes a process to time. `options` may give its `label` in the table, `cwd`, `env` and expected `exitCode`. */
export function command(file, args, options = {}) {
  return { file, args, label: file, exitCode: 0, ...options };
}

export function codesignAudit(args, options = {}) {
  return command(process.execPath, [CLI, ...args], options);
}

export function isInstalled(tool) {
  return !spawnSync(tool, ["--version"], { stdio: "ignore" }).error;
}

async function seconds({ file, args, cwd, env, exitCode }) {
  const start = performance.now();
  const child = spawn(file, args, {
    cwd,
    env: { ...process.env, ...NODE_DEFAULTS, ...env },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const [code] = await once(child, "exit");
  if (code !== exitCode) throw new Error(`${[file, ...args].join(" ")} exited ${code}, not ${exitCode}`);
  return (performance.now() - start) / 1000;
}

/** Returns each command's median time. The commands alternate, so that other load on the machine slows them alike. */
export async function medianSeconds(commands, runs) {
  const times = commands.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, each] of commands.entries()) times[index].push(await seconds(each));
  }
  return times.map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
}

/** Runs a `codesignAudit` command once, and returns its peak resident memory and its time. */
export async function measureMemory(job, folder) {
  const PEAK_MEMORY_FILE = join(folder, "peak-memory");
  const taken = await seconds({
    ...job,
    args: ["--import", PEAK_MEMORY_HOOK, ...job.args],
    env: { ...job.env, PEAK_MEMORY_FILE },
  });
  return { seconds: taken, megabytes: (Number(readFileSync(PEAK_MEMORY_FILE, "utf8")) * 1024) / 1e6 };
}
