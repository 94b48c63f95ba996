import { InputError } from "../model/errors.js";
import { MAX_READ_BYTES } from "../tree/tree.js";

export const GIT_TIMEOUT_MS = 120_000;

const ENVIRONMENT = {
  // A commit hook sets these for its own repository and folder.
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_COMMON_DIR: undefined,
  // It would make `git config` read another file than the other commands do.
  GIT_CONFIG: undefined,
  GIT_OPTIONAL_LOCKS: "0",
  // A partial clone fetches what it lacks, with whatever program its configuration names.
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "none",
  LC_ALL: "C",
};

/** Runs git in one folder. Use plumbing commands only: they run no hook, textconv, external diff or pager. */
export interface Git {
  /** Its stdout. Throws `InputError` when it fails. */
  run(args: readonly string[], input?: Uint8Array): Buffer;
  /** Its stdout, trimmed, or undefined when it answers no by exiting 1. */
  ask(args: readonly string[]): string | undefined;
}

/** The fields that a command prints with `-z`. */
export function nulSeparated(output: Buffer): string[] {
  return output.toString().split("\0").slice(0, -1);
}

/** It is synchronous because a `FileTree` is. */
export async function openGit(folder: string): Promise<Git> {
  const { execaSync } = await import("execa");
  const settings = ["core.fsmonitor="];

  function spawn(args: readonly string[], accepted: readonly number[], input?: Uint8Array) {
    const flags = ["-C", folder, ...settings.flatMap((setting) => ["-c", setting])];
    const result = execaSync("git", [...flags, ...args], {
      input,
      env: ENVIRONMENT,
      encoding: "buffer",
      stripFinalNewline: false,
      maxBuffer: MAX_READ_BYTES,
      timeout: GIT_TIMEOUT_MS,
      reject: false,
    });
    if (result.code === "ENOENT") throw new InputError("git is not installed");
    if (result.isMaxBuffer || !accepted.includes(result.exitCode ?? -1)) {
      const said = /^(?:fatal|error): (.*)/m.exec(Buffer.from(result.stderr ?? []).toString())?.[1];
      const limit = result.isMaxBuffer && `its output is past the limit of ${MAX_READ_BYTES} bytes`;
      throw new InputError(`git ${args[0]} failed in ${folder}: ${limit || (said ?? result.shortMessage)}`);
    }
    return { stdout: Buffer.from(result.stdout), exitCode: result.exitCode };
  }

  // Even plumbing runs a clean filter, to compare a file whose time is too close to that of the index.
  const keys = spawn(["config", "-z", "--name-only", "--get-regexp", "^filter\\."], [0, 1]).stdout;
  for (const key of nulSeparated(keys)) {
    if (/[=\ufffd]/.test(key))
      throw new InputError(`cannot switch off ${key} in the git configuration of ${folder}`);
    settings.push(`${key}=`);
  }

  return {
    run: (args, input) => spawn(args, [0], input).stdout,
    ask(args) {
      const { stdout, exitCode } = spawn(args, [0, 1]);
      return exitCode === 0 ? stdout.toString().trim() : undefined;
    },
  };
}
