// Runs git so that it starts no program that the repository's configuration names, and stays offline unless asked.
import { execFile, spawnSync } from "node:child_process";
import { devNull } from "node:os";
import { InputError } from "../model/errors.js";
import { MAX_READ_BYTES } from "../tree/tree.js";

export const GIT_TIMEOUT_MS = 120_000;

const ENVIRONMENT = {
  // A commit hook sets these for its own repository and folder.
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_COMMON_DIR: undefined,
  // GIT_CONFIG would make `git config` read a different file than the other commands do.
  GIT_CONFIG: undefined,
  GIT_OPTIONAL_LOCKS: "0",
  LC_ALL: "C",
};
/** Without these, a partial clone fetches what it lacks, with whatever program its configuration names. */
const OFFLINE = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
const SETTINGS = ["core.fsmonitor=", `core.hooksPath=${devNull}`];

export interface GitOptions {
  /** Whether git may reach the repository's remotes. */
  readonly online?: boolean | undefined;
  /** Extra settings, each written `key=value` as for `git -c`. */
  readonly settings?: readonly string[] | undefined;
}

interface Exit {
  readonly status: number | null;
  readonly stdout: Buffer | null;
  readonly stderr: Buffer | null;
  readonly error?: { readonly code?: unknown; readonly message?: string } | undefined;
}

type Spawn = (args: readonly string[], options: SpawnOptions & { input: Buffer }) => Exit;

interface SpawnOptions {
  readonly env: NodeJS.ProcessEnv;
  readonly encoding: "buffer";
  readonly maxBuffer: number;
  readonly timeout: number;
}

/** Returns a `Git` that runs its synchronous commands through execa. */
export async function openGit(folder: string, options: GitOptions = {}): Promise<Git> {
  const { execaSync } = await import("execa");
  return new Git(folder, options, (args, given) => {
    const result = execaSync("git", args, {
      ...given,
      extendEnv: false,
      stripFinalNewline: false,
      reject: false,
    });
    const code = result.isMaxBuffer ? "ENOBUFS" : result.code;
    const [stdout, stderr] = [Buffer.from(result.stdout ?? []), Buffer.from(result.stderr ?? [])];
    return {
      status: result.exitCode ?? null,
      stdout,
      stderr,
      error: code === undefined ? undefined : { code },
    };
  });
}

/**
 * Runs git in one folder. Use plumbing commands only: they run no textconv, external diff or pager. An offline lint
 * calls the constructor instead of `openGit`, because importing execa would take longer than its git commands do.
 */
export class Git {
  constructor(
    readonly folder: string,
    private readonly options: GitOptions = {},
    private readonly spawn: Spawn = (args, given) => spawnSync("git", args, given),
  ) {}

  /**
   * Returns a command's stdout. It is synchronous because a `FileTree` is. Throws `InputError` when the command fails.
   */
  run(args: readonly string[], input: Uint8Array | string = ""): Buffer {
    const options = { ...this.spawnOptions(), input: Buffer.from(input) };
    return this.outputOf(args, this.spawn(this.commandLine(args), options));
  }

  /** Returns a command's trimmed stdout, or undefined when it exits with 1, which is git's answer for "no". */
  query(args: readonly string[]): string | undefined {
    const exit = this.spawn(this.commandLine(args), { ...this.spawnOptions(), input: Buffer.alloc(0) });
    return exit.status === 1 ? undefined : this.outputOf(args, exit).toString().trim();
  }

  /** Works like `query`, for commands that run concurrently. The output is not trimmed. */
  async queryAsync(args: readonly string[]): Promise<string | undefined> {
    const exit = await new Promise<Exit>((resolve) => {
      const child = execFile("git", this.commandLine(args), this.spawnOptions(), (error, stdout, stderr) =>
        resolve({ status: error ? child.exitCode : 0, stdout, stderr, error: error ?? undefined }),
      );
    });
    return exit.status === 1 ? undefined : this.outputOf(args, exit).toString();
  }

  /** Returns the id of the commit that `name` refers to, or undefined when there is no such commit. */
  commitOf(name: string): string | undefined {
    return this.query(["rev-parse", "--verify", "--quiet", `${name}^{commit}`]);
  }

  private commandLine(args: readonly string[]): string[] {
    const settings = [...SETTINGS, ...(this.options.settings ?? [])];
    return ["-C", this.folder, ...settings.flatMap((setting) => ["-c", setting]), ...args];
  }

  private spawnOptions(): SpawnOptions {
    const env = { ...process.env, ...ENVIRONMENT, ...(this.options.online ? {} : OFFLINE) };
    return { env, encoding: "buffer", maxBuffer: MAX_READ_BYTES, timeout: GIT_TIMEOUT_MS };
  }

  private outputOf(args: readonly string[], exit: Exit): Buffer {
    const { status, stdout, error } = exit;
    if (status === 0 && stdout && !error) return stdout;
    if (error?.code === "ENOENT") throw new InputError("git is not installed");
    throw new InputError(`git ${args[0]} failed in ${this.folder}: ${this.causeOf(exit)}`);
  }

  private causeOf({ status, stderr, error }: Exit): string {
    if (error?.code === "ENOBUFS" || error?.code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER")
      return `its output is past the limit of ${MAX_READ_BYTES} bytes`;
    const text = stderr?.toString() ?? "";
    if (
      !this.options.online &&
      /lazy fetching disabled|promisor remote|transport '.*' not allowed/.test(text)
    )
      return "this partial clone lacks objects that are needed, which --online would fetch";
    // The lines after the first hold git's own remedy, such as the command that adds a safe.directory.
    const lines = /^(?:fatal|error): (.*)/ms.exec(text)?.[1]?.trim();
    if (lines) return lines.replace(/([.:])?\s*\n\s*/g, (_, end: string = ".") => `${end} `);
    return status === null ? `it was stopped, or ran past ${GIT_TIMEOUT_MS} ms` : `it exited with ${status}`;
  }
}

/** Splits the output of a command that ran with `-z` into its fields. */
export function nulSeparated(output: Buffer | string | undefined = ""): string[] {
  return output.toString().split("\0").slice(0, -1);
}

/**
 * Returns the settings that switch off every filter. Even a plumbing command runs a clean filter, to compare a file
 * whose modification time is too close to that of the index.
 */
export async function withoutFilters(git: Git): Promise<string[]> {
  const keys = await git.queryAsync(["config", "-z", "--name-only", "--get-regexp", "^filter\\."]);
  return nulSeparated(keys).map((key) => {
    if (/[=\ufffd]/.test(key))
      throw new InputError(`cannot switch off ${key} in the git configuration of ${git.folder}`);
    return `${key}=`;
  });
}
