// Measures `lint` on a generated engine. Set BENCH_CHECKOUT to a real checkout to measure that too.
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, cpSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { writeEngineTree } from "./support/engine-tree.mjs";
import { codesignAudit, command } from "./support/measure.mjs";

const EMPTY_NODE = command(process.execPath, ["-e", "0"], { label: "node -e 0" });
const GENERATOR_SCRIPT = join("sky", "tools", "create_ios_framework.py");

/** The lint must find no error or warning, because otherwise it might be timed on work that it did not finish. */
function lint(root, options) {
  return codesignAudit(["lint", root, "--max-warnings", "0"], options);
}

function generated(folder, scale = 1) {
  const root = join(folder, `engine-${scale}`);
  return { root, builds: writeEngineTree(root, scale) };
}

/** A real checkout may have faults, and then exits 1. */
function lintReal(root, options) {
  const job = codesignAudit(["lint", root], options);
  return { ...job, exitCode: spawnSync(job.file, job.args, { stdio: "ignore" }).status === 1 ? 1 : 0 };
}

/**
 * Commits the real checkout, or else the generated tree, and then one change. Returns the lint of that change and its
 * peer.
 */
function lintOfChange(folder, changedFile) {
  const real = process.env.BENCH_CHECKOUT;
  const root = real ? join(folder, "checkout") : generated(folder).root;
  if (real)
    cpSync(real, root, { recursive: true, verbatimSymlinks: true, filter: (it) => basename(it) !== ".git" });
  const settings = ["user.name=bench", "user.email=bench@example.com", "commit.gpgSign=false", "gc.auto=0"];
  const git = (...args) =>
    execFileSync("git", [...settings.flatMap((it) => ["-c", it]), ...args], { cwd: root, stdio: "ignore" });
  const commit = () => {
    git("add", "--all", "--force");
    git("commit", "--message", "Change");
  };
  git("init");
  commit();
  const script = readdirSync(root, { recursive: true }).find((path) => path.endsWith(GENERATOR_SCRIPT));
  appendFileSync(changedFile(join(root, script)), "\n# A comment.\n");
  commit();
  const job = codesignAudit(["lint", root, "--base", "HEAD~1"]);
  return { job, peer: lintReal(root, { label: "a plain lint" }) };
}

export const cases = [
  {
    name: "lint-base-unread",
    tools: ["git"],
    must: 1.2,
    aim: 1,
    runs: 11,
    prepare: (folder) => lintOfChange(folder, (script) => join(script, "../../../NOTES.md")),
  },
  {
    name: "lint-base-script",
    tools: ["git"],
    must: 1.6,
    aim: 1.2,
    runs: 11,
    prepare: (folder) => lintOfChange(folder, (script) => script),
  },
  {
    name: "lint-engine",
    must: 15,
    aim: 8,
    runs: 11,
    prepare: (folder) => ({ job: lint(generated(folder).root), peer: EMPTY_NODE }),
  },
  {
    name: "lint-against-gn",
    tools: ["gn"],
    must: 0.8,
    aim: 0.3,
    prepare(folder) {
      // gn writes into the tree, so it gets a copy of its own.
      const { root, builds } = generated(join(folder, "peer"));
      const script = builds.map(({ outDir, args }) => `gn gen -q ${outDir} --args='${args}'`).join(" && ");
      const peer = command("sh", ["-c", script], { cwd: root, label: `gn gen, ${builds.length} times` });
      return { job: lint(generated(folder).root), peer };
    },
  },
  {
    name: "lint-tenfold",
    must: 10,
    prepare: (folder) => ({
      job: lint(generated(folder, 10).root),
      peer: lint(generated(folder).root, { label: "a tenth of the targets" }),
    }),
  },
  {
    name: "lint-checkout",
    must: 15,
    aim: 8,
    runs: 11,
    prepare() {
      const root = process.env.BENCH_CHECKOUT;
      if (!root) return { skip: "set BENCH_CHECKOUT to an engine checkout" };
      return { job: lintReal(root), peer: EMPTY_NODE };
    },
  },
];
