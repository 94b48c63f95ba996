// The machine that a script is evaluated on. Whoever evaluates supplies it; nothing here touches the real one.
import type { Span, Unknown } from "../../model/source.js";
import type { Script } from "../syntax/ast.js";
import type { Str } from "../values/str.js";
import type { Item, Truth, Value } from "../values/values.js";
import type { Call } from "./call.js";

export type PathTest = "exists" | "lexists" | "isfile" | "isdir" | "islink";

export interface CopyOptions {
  /** Whether links are copied as links. */
  readonly keepLinks: boolean;
  /** Set when only the bytes are copied, without the permissions. */
  readonly dropsMode?: boolean | undefined;
  /** The names to leave out of a folder. */
  readonly ignore?: ((folder: Str, names: readonly string[]) => ReadonlySet<string>) | undefined;
}

export interface Command {
  /** A line for the shell, or words. */
  readonly words: Str | readonly Str[];
  readonly cwd: Str;
  /** What it reads from its standard input, where that is known. */
  readonly input?: Str | undefined;
  /** The file that takes its output. */
  readonly stdout?: Str | undefined;
  /** Whether the script fails when it does. */
  readonly checked: boolean;
}

export interface Finished {
  readonly status: Value;
  readonly output: Str;
}

/** Paths are absolute and normal, and may have holes. A method fails by throwing `call.error`. */
export interface System {
  /** As `platform.machine()` gives it. */
  readonly cpu: "arm64" | "x86_64";
  /** The variables that are known to be set. Any other may be. */
  readonly environment: Readonly<Record<string, string>>;
  /** A folder that starts empty. */
  readonly tempFolder: string;
  /** The source of a module. Throws `SourceError`. */
  script(path: string): Script | undefined;

  test(call: Call, path: Str, test: PathTest): Truth;
  /** Maps, arrays and plain values. Undefined for bytes that it cannot read. */
  parsePlist(bytes: Buffer): unknown;
  /** Whether it may be run, or entered if it is a folder. */
  isExecutable(call: Call, path: Str): Truth;
  /** The names in a folder. */
  list(call: Call, path: Str): Item[];
  read(call: Call, path: Str, asBytes: boolean): Str;
  readLink(call: Call, path: Str): Str;
  realPath(call: Call, path: Str): Str;
  /** Empties or makes a file, unless it is appended to. */
  create(call: Call, path: Str, options: { readonly append: boolean; readonly encoding: string }): void;
  append(call: Call, path: Str, text: Str): void;
  /** Says which list a file is written from. */
  describe(call: Call, path: Str, list: Span): void;
  /** With its parents. */
  makeFolder(call: Call, path: Str): void;
  /** Whatever is there, if anything. */
  remove(call: Call, path: Str): void;
  /** To exactly `to`. A folder is merged into one that is there. */
  copy(call: Call, from: Str, to: Str, options: CopyOptions): void;
  move(call: Call, from: Str, to: Str): void;
  link(call: Call, target: Str, path: Str): void;
  createZip(call: Call, zip: Str, options: { readonly append: boolean }): void;
  /** Adds a file or a whole folder, with links followed, or else text or a link. */
  addToZip(call: Call, zip: Str, name: Str, content: { from: Str } | { text: Str } | { link: Str }): void;
  /** A link becomes a file that holds its target, as `zipfile` has it. */
  unzip(call: Call, zip: Str, folder: Str): void;
  run(call: Call, command: Command): Finished;
  /** Code that is not modelled was given these strings, of which some may be paths. */
  touch(call: Call, words: readonly Str[], cause: Unknown): void;
}
