// Opens a configuration for editing, and replaces the file atomically.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname } from "node:path";
import { InputError, messageOf } from "../model/errors.js";
import { decodeText } from "../model/text.js";
import { readWholeFile } from "./load.js";

export interface ConfigFile {
  /** The text of the file, or of an empty configuration if the file does not exist yet. */
  readonly text: string;
  /** Writes the file in its original encoding. On any error the file is left unchanged. */
  save(text: string): void;
}

const NEW_CONFIG = '{\n  "version": 1\n}\n';

const ENCODERS = ["", "\ufeff"].flatMap((mark) => [
  (text: string) => Buffer.from(mark + text),
  (text: string) => Buffer.from(mark + text, "utf16le"),
  (text: string) => Buffer.from(mark + text, "utf16le").swap16(),
]);

/** Replaces a file's contents with `after`. `before` is what the file held when it was opened, if it existed. */
function replace(hostPath: string, before: Buffer | undefined, after: Buffer): void {
  // Renaming over a link would replace the link, and leave the file that it leads to out of date.
  const file = before ? fs.realpathSync(hostPath) : hostPath;
  if (!before && fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink())
    throw new Error("it is a link to a file that does not exist");
  const isUnchanged = before ? fs.readFileSync(file).equals(before) : !fs.existsSync(file);
  if (!isUnchanged) throw new Error("it was changed by something else meanwhile");
  if (before) fs.accessSync(file, fs.constants.W_OK);
  else fs.mkdirSync(dirname(file), { recursive: true });
  const tempPath = `${file}.${randomUUID()}.tmp`;
  try {
    fs.writeFileSync(tempPath, after, { flag: "wx", flush: true });
    if (before) fs.chmodSync(tempPath, fs.statSync(file).mode);
    fs.renameSync(tempPath, file);
  } finally {
    fs.rmSync(tempPath, { force: true });
  }
}

export function openConfigFile(hostPath: string): ConfigFile {
  const before = fs.existsSync(hostPath) ? readWholeFile(hostPath) : undefined;
  const original = before ? decodeText(before).text : NEW_CONFIG;
  return {
    text: original,
    save(text) {
      const encode = ENCODERS.find((it) => !before || it(original).equals(before));
      if (!encode) {
        const line = original.slice(0, original.indexOf("\ufffd")).split("\n").length;
        throw new InputError(
          `cannot write ${hostPath}:${line}: this line is not UTF-8; save the file as UTF-8`,
        );
      }
      try {
        replace(hostPath, before, encode(text));
      } catch (error) {
        // Node's message ends with the system call and the path of the temporary file, which mean nothing to the
        // user.
        const cause = messageOf(error).replace(/^E[A-Z]+: ([^,]+),.*/s, "$1");
        throw new InputError(`cannot write ${hostPath}: ${cause}`);
      }
    },
  };
}
