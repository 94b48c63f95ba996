// Models the commands whose output scripts use to make a file or to pick files.
import { compareText } from "../../../../model/text.js";
import { boundedConcat } from "../../../../python/eval/operations/items.js";
import { concat, hole, str, type Str } from "../../../../python/values/str.js";
import { NotModelled, pathOf, readArguments, type Invocation, type Model } from "./command.js";
import { find } from "./find.js";

/** Returns the lines of a command's standard input. */
export function inputLines({ input }: Invocation): Str[] {
  if (!input || input.cause) throw new NotModelled(input?.cause);
  return Array.from(input.text.matchAll(/.+/g), ({ 0: line, index }) =>
    input.slice(index, index + line.length),
  );
}

function cat(command: Invocation): Str {
  const { call } = command.effects;
  const { operands } = readArguments(command.args, { plain: /^-u$/ });
  if (operands.length === 0) throw new NotModelled();
  return boundedConcat(
    call,
    operands.map((word) => call.m.system.read(call, pathOf(command, word), true)),
  );
}

function sort(command: Invocation): Str {
  if (command.args.length > 0) throw new NotModelled();
  const lines = inputLines(command).sort((a, b) => compareText(a.text, b.text));
  return boundedConcat(
    command.effects.call,
    lines.flatMap((line) => [line, str("\n")]),
  );
}

function printf({ args: [format, ...values], effects }: Invocation): Str {
  if (format?.text !== String.raw`%s\n` && format?.text !== "%s\n") throw new NotModelled();
  return boundedConcat(
    effects.call,
    values.flatMap((value) => [value, str("\n")]),
  );
}

/** Only the words that `file` prints for Mach-O are modelled, because scripts look for no others. */
function file(command: Invocation): Str {
  const args = readArguments(command.args, { plain: /^(-b|--brief|--mime-type)$/ });
  const [word, other] = args.operands;
  const { node } = command.effects.find(pathOf(command, word), true);
  if (!word || other || node?.kind !== "binary") throw new NotModelled();
  const rest = hole({ reason: "what `file` prints is known only in part", at: command.effects.site });
  const type = args.has("--mime-type") ? [str("application/x-mach-binary")] : [str("Mach-O ")];
  return concat([...(args.has("-b", "--brief") ? [] : [word, str(": ")]), ...type, rest]);
}

export const PRINTERS: Readonly<Record<string, Model>> = { cat, file, find, printf, sort };
