// `lint` of a generated engine. Set BENCH_CHECKOUT to a real one to measure that too.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { writeEngineTree } from "./support/engine-tree.mjs";
import { codesignAudit, command } from "./support/measure.mjs";

/** Extra certificates make every start of Node slow, which would flatter the ratio. */
const env = { NODE_EXTRA_CA_CERTS: undefined };
const EMPTY_NODE = command(process.execPath, ["-e", "0"], { label: "node -e 0", env });

/** It must find the tree clean, with nothing unknown, or the time would be that of a job left undone. */
function lint(root, options) {
  return codesignAudit(["lint", root, "--max-warnings", "0"], { env, ...options });
}

function generated(folder, scale = 1) {
  const root = join(folder, `engine-${scale}`);
  return { root, builds: writeEngineTree(root, scale) };
}

export const cases = [
  {
    name: "lint-engine",
    must: 15,
    aim: 6,
    runs: 11,
    prepare: (folder) => ({ job: lint(generated(folder).root), peer: EMPTY_NODE }),
  },
  {
    name: "lint-against-gn",
    tools: ["gn"],
    must: 0.8,
    aim: 0.3,
    prepare(folder) {
      // gn writes into the tree, so it has its own.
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
    aim: 6,
    runs: 11,
    prepare() {
      const root = process.env.BENCH_CHECKOUT;
      if (!root) return { skip: "set BENCH_CHECKOUT to an engine checkout" };
      // A real checkout may have faults, and then exits 1.
      const job = codesignAudit(["lint", root], { env });
      const exitCode = spawnSync(job.file, job.args, { stdio: "ignore" }).status === 1 ? 1 : 0;
      return { job: { ...job, exitCode }, peer: EMPTY_NODE };
    },
  },
];
