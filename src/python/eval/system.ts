// Declares the simulated operating system that a script runs on. The caller of the evaluator supplies it, so the
// evaluator never touches the real system.
import type { Span, Unknown } from "../../model/source.js";
import type { Script } from "../syntax/ast.js";
import type { Str } from "../values/str.js";
import type { Item, Truth, Value } from "../values/values.js";
import type { Call } from "./call.js";

export type PathTest = "exists" | "lexists" | "isfile" | "isdir" | "islink";

export interface CopyOptions {
  /** True when symbolic links are copied as links instead of being followed. */
  readonly keepLinks: boolean;
  /** True when only the contents are copied, without the permissions. */
  readonly dropsMode?: boolean | undefined;
  /** Returns the names in a folder that are left out of the copy. */
  readonly ignore?: ((folder: Str, names: readonly string[]) => ReadonlySet<string>) | undefined;
}

export interface Command {
  /** A command line for the shell, or a program and its arguments. */
  readonly words: Str | readonly Str[];
  readonly cwd: Str;
  /** The command's standard input, where it is known. */
  readonly input?: Str | undefined;
  /** The file to which the command's output is redirected. */
  readonly stdout?: Str | undefined;
  /** True when a failure of the command makes the script fail. */
  readonly checked: boolean;
}

export interface Finished {
  readonly status: Value;
  readonly output: Str;
}

/**
 * Paths given to these methods are absolute and normalized, and may have holes. A method fails by throwing
 * `call.error`.
 */
export interface System {
  /** The processor, as `platform.machine()` names it. */
  readonly cpu: "arm64" | "x86_64";
  /** The environment variables that are known to be set. Any other variable may or may not be set. */
  readonly environment: Readonly<Record<string, string>>;
  /** The folder for temporary files, which starts empty. */
  readonly tempFolder: string;
  /**
   * Returns the parsed module at a path, or undefined when there is none. Throws `SourceError` if it does not parse.
   */
  script(path: string): Script | undefined;
  /** Tells whether a module used to be at a path. Such a module is the checkout's own, so nothing installs it. */
  isRemoved(path: string): boolean;

  test(call: Call, path: Str, test: PathTest): Truth;
  /** Parses a property list into maps, arrays and plain values. Returns undefined when the bytes cannot be parsed. */
  parsePlist(bytes: Buffer): unknown;
  /** Tells whether a file may be executed, or a folder entered. */
  isExecutable(call: Call, path: Str): Truth;
  /** Returns the names in a folder. */
  list(call: Call, path: Str): Item[];
  read(call: Call, path: Str, asBytes: boolean): Str;
  readLink(call: Call, path: Str): Str;
  realPath(call: Call, path: Str): Str;
  /** Creates a file. An existing file is emptied unless `append` is set. */
  create(call: Call, path: Str, options: { readonly append: boolean; readonly encoding: string }): void;
  append(call: Call, path: Str, text: Str): void;
  /** Records the list literal from which a file is written. */
  setSourceList(call: Call, path: Str, list: Span): void;
  /** Creates a folder and its missing parents. */
  makeFolder(call: Call, path: Str): void;
  /** Removes the file or folder at a path, if there is one. */
  remove(call: Call, path: Str): void;
  /** Copies to exactly the path `to`. A folder is merged into an existing folder. */
  copy(call: Call, from: Str, to: Str, options: CopyOptions): void;
  move(call: Call, from: Str, to: Str): void;
  link(call: Call, target: Str, path: Str): void;
  createZip(call: Call, zip: Str, options: { readonly append: boolean }): void;
  /** Adds text, a link, or a file or whole folder to a zip. The links in a file or folder are followed. */
  addToZip(call: Call, zip: Str, name: Str, content: { from: Str } | { text: Str } | { link: Str }): void;
  /** Extracts a zip. As with `zipfile`, a link becomes a plain file that holds the link's target. */
  unzip(call: Call, zip: Str, folder: Str): void;
  run(call: Call, command: Command): Finished;
  /** Records that code which is not modelled was given these strings, and may have changed any file that they name. */
  markUnknown(call: Call, words: readonly Str[], cause: Unknown): void;
}
