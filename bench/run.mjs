// Usage: npm run bench [-- CASE...]. A name selects every case that starts with it, and `all` every case.
//
// Every other module in this folder exports `cases`, each of which is:
//   name      such as "audit-large"
//   tools     the programs that it needs; without one, the case is skipped
//   must, aim the most that the job may take, as a multiple of its peer's time
//   runs      how often to time each (default 5); the medians are compared
//   long      set when its inputs take minutes to make, so that it runs only when it is selected
//   prepare   makes its inputs in the folder that it is given, and returns `{ job, peer }`, both built with
//             support/measure.mjs, or `{ skip: "why" }`. A case with no peer is run once, for its time and memory.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { onExit } from "signal-exit";
import { isInstalled, measureMemory, medianSeconds } from "./support/measure.mjs";

const MAX_MEGABYTES = 250;

async function loadCases(names) {
  const modules = readdirSync(import.meta.dirname).filter(
    (file) => file.endsWith(".mjs") && file !== "run.mjs",
  );
  const all = (await Promise.all(modules.map((file) => import(`./${file}`)))).flatMap(({ cases }) => cases);
  if (names.includes("all")) return all;
  const unknown = names.find((name) => !all.some((it) => it.name.startsWith(name)));
  if (unknown !== undefined) {
    console.error(`No case starts with "${unknown}". The cases: ${all.map(({ name }) => name).join(", ")}`);
    process.exit(2);
  }
  return all.filter((it) => (names.length === 0 ? !it.long : names.some((name) => it.name.startsWith(name))));
}

function verdict({ must = Infinity, aim = -Infinity }, ratio, megabytes) {
  if (megabytes > MAX_MEGABYTES) return `MISSED: over ${MAX_MEGABYTES} MB`;
  if (ratio > must) return "MISSED";
  return ratio <= aim ? "aim met" : "met";
}

/** Measures a case, and returns the cells of its row that follow its name. */
async function measure(benchmark, folder) {
  const { tools = [], runs = 5, must, aim } = benchmark;
  const missing = tools.filter((tool) => !isInstalled(tool));
  const { job, peer, skip } =
    missing.length > 0 ? { skip: `needs ${missing.join(", ")}` } : await benchmark.prepare(folder);
  if (skip) return ["", "", "", "", "", "", `skipped: ${skip}`];

  // This run also warms the file cache for the timed runs.
  const { megabytes, seconds: firstSeconds } = await measureMemory(job, folder);
  const [seconds, peerSeconds] = peer ? await medianSeconds([job, peer], runs) : [firstSeconds];
  const ratio = peer && seconds / peerSeconds;
  return [
    `${seconds.toFixed(2)} s`,
    peer ? `${peerSeconds.toFixed(2)} s, ${peer.label}` : "",
    ratio?.toPrecision(3) ?? "",
    must ?? "",
    aim ?? "",
    `${Math.round(megabytes)} MB`,
    verdict(benchmark, ratio, megabytes),
  ];
}

const cases = await loadCases(process.argv.slice(2));
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
const scratch = mkdtempSync(join(tmpdir(), "codesign-audit-bench-"));
onExit(() => rmSync(scratch, { recursive: true, force: true }));

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
const heading = ["Case", "Time", "Peer", "Ratio", "Must", "Aim", "Peak memory", "Result"];
printRow(heading);
printRow(heading.map(() => "---"));
for (const benchmark of cases) {
  const folder = mkdtempSync(join(scratch, "case-"));
  const cells = await measure(benchmark, folder);
  rmSync(folder, { recursive: true });
  printRow([benchmark.name, ...cells]);
  if (cells.at(-1).startsWith("MISSED")) process.exitCode = 1;
}
