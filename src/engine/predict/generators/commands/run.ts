// Dispatches a script's command to the model of that command.
import { Raised, describe, failure } from "../../../../python/eval/raised.js";
import type { Command, Finished } from "../../../../python/eval/system.js";
import { HOLE, hole, shown, str, type Str } from "../../../../python/values/str.js";
import { ownEntry, UnknownValue } from "../../../../python/values/values.js";
import { baseName } from "../../../../tree/tree.js";
import type { BuildSpec } from "../../../builders/builder-file.js";
import type { Effects } from "../disk/effects.js";
import { fromPieces } from "../disk/text.js";
import { APPLE_TOOLS } from "./apple.js";
import { ARCHIVERS, zipfileCommand } from "./archivers.js";
import { NotModelled, type Invocation, type Model } from "./command.js";
import { COMPILERS } from "./compilers.js";
import { FILE_TOOLS } from "./files.js";
import { PRINTERS } from "./printers.js";
import { runShell } from "./shell.js";

/** The facts and callbacks that commands need from the machine that they run on. */
export interface CommandHost {
  readonly hostCpu: BuildSpec["hostCpu"];
  /** Sees each command first. If it returns true, the command counts as run and its model is skipped. */
  readonly intercept?: ((words: readonly Str[]) => boolean) | undefined;
  /** Evaluates another script of the checkout. `words` are the script's path and its arguments. */
  runScript(command: Invocation, words: readonly Str[]): void;
}

/** These commands neither add nor remove a Mach-O file, whatever else they change. */
const HARMLESS =
  /^(cat|chflags|chgrp|chmod|chown|cmp|codesign|date|diff|du|dwarfdump|echo|file|git|grep|head|install_name_tool|ls|md5|nm|objdump|otool|PlistBuddy|printf|ranlib|readlink|shasum|size|sleep|sort|spctl|stat|sw_vers|sync|tail|test|true|wc|which|xattr|xcode-select|zipinfo)$/;
const MODELS: Readonly<Record<string, Model>> = { ...APPLE_TOOLS, ...ARCHIVERS, ...COMPILERS, ...FILE_TOOLS };

function nameOf(word: Str | undefined): string {
  return baseName(word?.text ?? "")
    .replace(/^llvm-/, "")
    .replace(/^(bitcode|install)-(.*)/, (name) => name.replaceAll("-", "_"));
}

/** Removes launchers such as `xcrun` and `env`, with their own arguments. */
function withoutLaunchers(words: readonly Str[]): readonly Str[] {
  let start = 0;
  while (/^(xcrun|env|arch|nice|time|caffeinate)$/.test(nameOf(words[start]))) {
    for (start++; /^-|^\w+=/.test(words[start]?.text ?? ""); start++) {
      const flag = words[start]?.text ?? "";
      if (/^--?(f|find|show-.*)$/.test(flag)) return words;
      if (/^--?(sdk|toolchain|arch|n|u)$/.test(flag)) start++;
    }
  }
  return words.slice(start);
}

/** Returns the output of a command that only asks about the machine, such as `uname -m`. */
function hostQueryOutput({ name, args }: Invocation, { hostCpu }: CommandHost): Str | undefined {
  const line = [name, ...args.map(({ text }) => text)].join(" ");
  if (/^sysctl .*sysctl\.proc_translated$/.test(line)) return str(hostCpu === "arm64" ? "0\n" : "");
  if (line === "uname -m") return str(hostCpu === "arm64" ? "arm64\n" : "x86_64\n");
  if (/^uname( -s)?$/.test(line)) return str("Darwin\n");
  const tool = /^(?:xcrun .*?-(?:f|find)|which) ([\w-]+)$/.exec(line)?.[1];
  return tool === undefined ? undefined : str(`/usr/bin/${tool}\n`);
}

function isHarmless({ name, args }: Invocation): boolean {
  const after = (flag: RegExp) => nameOf(args[args.findIndex(({ text }) => flag.test(text)) + 1]);
  // On an existing file, `touch` changes only the times.
  const keepsFiles = (inner: string) => inner === "touch" || HARMLESS.test(inner);
  if (name === "xargs") return keepsFiles(nameOf(args.find(({ text }) => !text.startsWith("-"))));
  if (name === "find" && args.some(({ text }) => /^-(exec|ok)/.test(text)))
    return keepsFiles(after(/^-(exec|ok)/));
  if (name === "find") return !args.some(({ text }) => text === "-delete");
  if (name === "plutil") return !args.some(({ text }) => text === "-o");
  return HARMLESS.test(name) || /^(sysctl|uname|xcrun)$/.test(name);
}

/** Returns a command's output, or undefined when the output of this use of the command is not modelled. */
function printedBy(command: Invocation): Str | void {
  try {
    return ownEntry(PRINTERS, command.name)?.(command);
  } catch (error) {
    if (!(error instanceof NotModelled)) throw error;
  }
}

function mayPrintFile({ name, args }: Invocation): boolean {
  return (
    /^(cat|head|tail|unzip)$/.test(name) ||
    (name === "git" && args.some(({ text }) => /^(show|cat-file)$/.test(text)))
  );
}

function runWords(
  effects: Effects,
  host: CommandHost,
  given: readonly Str[],
  cwd: Str,
  input?: Str,
): Finished {
  const words = withoutLaunchers(given);
  const [first = str(""), ...args] = words;
  const name = nameOf(first);
  const command: Invocation = { effects, name, args, cwd, input };
  const cause = (name.includes(HOLE) && first.cause) || {
    reason: `the command \`${shown(name)}\` is not modelled`,
    at: effects.site,
  };
  const unknown = { reason: `what \`${shown(name)}\` prints is not known`, at: effects.site };
  // Only some commands may print the bytes of a file, which a script can then write to another.
  const unknownBytes = hole(unknown, true);
  const unknownOutput = mayPrintFile(command) ? unknownBytes : fromPieces([{ unknown }], false);
  try {
    if (host.intercept?.(words)) return { status: 0, output: unknownOutput };
    const known = hostQueryOutput(command, host);
    if (known) return { status: 0, output: known };
    const printed = printedBy(command);
    if (printed) return { status: 0, output: printed };
    if (isHarmless(command))
      return { status: new UnknownValue(unknownOutput.cause ?? cause), output: unknownOutput };
    if (/^(ba|z)?sh$/.test(name) && args[0]?.text === "-c" && args[1])
      return runLine(effects, host, args[1], cwd);
    const isPython = /^v?python[\d.]*$/.test(name);
    if (isPython && args[0]?.text === "-m" && args[1]?.text === "zipfile")
      zipfileCommand({ ...command, args: args.slice(2) });
    else if (isPython)
      host.runScript(
        command,
        args.filter(({ text }, index) => index > 0 || !/^-[uBE]$/.test(text)),
      );
    else if (name.endsWith(".py")) host.runScript(command, words);
    else {
      const model = ownEntry(MODELS, name);
      if (!model) throw new NotModelled(cause);
      return { status: 0, output: model(command) ?? unknownOutput };
    }
    return { status: 0, output: unknownOutput };
  } catch (error) {
    if (!(error instanceof NotModelled)) throw error;
    const why = error.cause ?? { reason: `this use of \`${shown(name)}\` is not modelled`, at: effects.site };
    // A command that runs in a folder which the script made is assumed to change that folder.
    effects.touch(args, cwd, why);
    if (effects.disk.isWritten(cwd.text)) effects.markUncertain(str(`${cwd.text}/`), why, false);
    return { status: new UnknownValue(why), output: unknownBytes };
  }
}

function runLine(effects: Effects, host: CommandHost, line: Str, cwd: Str): Finished {
  return runShell(effects, line, cwd, (words, folder, input) =>
    runWords(effects, host, words, folder, input),
  );
}

export function runCommand(
  effects: Effects,
  host: CommandHost,
  { words, cwd, input, stdout, checked }: Command,
): Finished {
  const { m, at } = effects.call;
  try {
    const finished =
      "text" in words ? runLine(effects, host, words, cwd) : runWords(effects, host, words, cwd, input);
    if (stdout) m.system.append(effects.call, stdout, finished.output);
    return finished;
  } catch (error) {
    if (!(error instanceof Raised)) throw error;
    if (!checked) {
      if (error.missing) effects.skip(error.missing);
      return { status: 1, output: str("") };
    }
    const failed = failure(m, "CalledProcessError", describe(error).replace(/^\w+: /, ""), at);
    failed.missing = error.missing;
    throw failed;
  }
}
