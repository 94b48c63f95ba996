import { fileURLToPath } from "node:url";
import { execa } from "execa";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** What the shell or CI runner around the tests may have set, and would change the command's behaviour. */
const UNSET = {
  FORCE_COLOR: undefined,
  NO_COLOR: undefined,
  GITHUB_STEP_SUMMARY: undefined,
  GITHUB_WORKSPACE: undefined,
};

/** Runs the built command, and resolves to `{ exitCode, stdout, stderr }` whatever the code. `options` are execa's. */
export function cli(args, { nodeFlags = [], ...options } = {}) {
  return execa(process.execPath, [...nodeFlags, CLI, ...args], {
    reject: false,
    stripFinalNewline: false,
    ...options,
    env: { ...UNSET, ...options.env },
  });
}

/** Runs the built command with a heap of 128 MB. Collector threads would only add processor time. */
export function cliInSmallHeap(args, options = {}) {
  return cli(args, { ...options, nodeFlags: ["--max-old-space-size=128", "--single-threaded-gc"] });
}

/** Runs the built command with `--format json`, and adds the parsed `report` to the result. */
export async function cliJson(args, options = {}) {
  const { exitCode, stdout, stderr } = await cli([...args, "--format", "json"], options);
  if (stdout === "") throw new Error(`exit ${exitCode} with no report: ${stderr}`);
  return { exitCode, stderr, report: JSON.parse(stdout) };
}

/** What the built command writes to a terminal, on stdout and stderr together. It needs python3. */
export async function onTerminal(args, env = {}) {
  const script = "import pty, sys; pty.spawn(sys.argv[1:])";
  const options = { env: { ...UNSET, TERM: "xterm", ...env }, stdin: "ignore" };
  return (await execa("python3", ["-c", script, process.execPath, CLI, ...args], options)).stdout;
}
