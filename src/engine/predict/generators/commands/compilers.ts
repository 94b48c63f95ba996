// Models the compilers whose output is a Mach-O file on a Mac.
import type { Str } from "../../../../python/values/str.js";
import { dartOutputs } from "../../files/dart-output.js";
import type { BinaryNode } from "../../files/file-nodes.js";
import { NotModelled, pathOf, type Invocation, type Model } from "./command.js";

function withoutFlag(word: Str | undefined): Str | undefined {
  return word?.text.startsWith("-") ? word.slice(word.text.indexOf("=") + 1) : word;
}

function dart(command: Invocation): void {
  const { effects, args } = command;
  const outputs = dartOutputs(
    args.map(({ text }) => text),
    effects.site,
  );
  if (outputs.length === 0) throw new NotModelled();
  for (const { index, node } of outputs) effects.add(pathOf(command, withoutFlag(args[index])), node);
}

/** Only a plain link for an Apple system is modelled. */
function link(command: Invocation): void {
  const words = command.args.map(({ text }) => text);
  const has = (flag: RegExp) => words.some((word) => flag.test(word));
  const isForeign = has(/^--?target\b/) && !has(/-apple-/);
  if (
    !words.includes("-o") ||
    isForeign ||
    has(/^(-[ES]$|-g$|-M$|-static|-emit-(?!library|executable)|-fsyntax-only$|@|\uFFFF)/)
  )
    throw new NotModelled();
  const isLibrary = has(/^-(dynamiclib|shared|emit-library)$/);
  const type: BinaryNode["type"] = has(/^-c$/)
    ? "object"
    : has(/^-bundle$/)
      ? "bundle"
      : isLibrary
        ? "dylib"
        : "executable";
  const architectures = words.filter((_, index) => words[index - 1] === "-arch").sort();
  command.effects.add(pathOf(command, command.args[words.indexOf("-o") + 1]), {
    kind: "binary",
    type,
    architectures,
  });
}

export const COMPILERS: Readonly<Record<string, Model>> = {
  dart,
  gen_snapshot: dart,
  cc: link,
  clang: link,
  "clang++": link,
  swiftc: link,
};
