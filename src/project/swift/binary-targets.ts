// Finds the binary targets that a Package.swift declares.
import type { BinaryTarget, UnfollowedTarget } from "../../model/facts/project.js";
import type { SourceFile, Span } from "../../model/source.js";
import { MAX_BINARY_TARGETS } from "../limits.js";
import { errorAt } from "../parsing.js";
import { evaluateManifest } from "./statements.js";
import { allRuns, tokenize } from "./tokens.js";
import type { Token } from "./tokens.js";
import type { LabelledValue } from "./values.js";

export interface BinaryTargets {
  readonly targets: readonly BinaryTarget[];
  readonly unfollowed: readonly UnfollowedTarget[];
}

const FUNCTION_NAME = "binaryTarget";

/**
 * Masks the login and query of each URL, because findings quote lines of the manifest. All offsets stay the
 * same.
 */
function maskSecrets(text: string): string {
  return text.replace(/\bhttps?:\/\/[^\s"]+/gi, (url) =>
    url.replace(/(?<=^\w+:\/\/)[^/]*(?=@)|(?<=\?).*/g, (secret) => "*".repeat(secret.length)),
  );
}

/**
 * Returns the name token of each `binaryTarget` call in the source, whether or not evaluation reaches the
 * call.
 */
function writtenCalls(tokens: readonly Token[]): Token[] {
  return [...allRuns(tokens)].flatMap((run) =>
    run.filter(
      ({ text }, index) =>
        text === FUNCTION_NAME && run[index + 1]?.text === "(" && run[index - 1]?.text !== "func",
    ),
  );
}

/**
 * Returns whether a call is to a manifest's own `binaryTarget` helper, which has other labels. The call
 * inside the helper declares the target.
 */
function isCallOfHelper(args: readonly LabelledValue[]): boolean {
  return !/^name,(path|url,checksum)$/.test(args.map(({ label }) => label).join());
}

function targetOf(
  at: Span,
  args: readonly LabelledValue[],
  isConditional: boolean,
): BinaryTarget | UnfollowedTarget {
  const argument = (label: string) => {
    const { value, tokens = [] } = args.find((it) => it.label === label) ?? {};
    const span = { file: at.file, start: tokens[0]?.start ?? at.start, end: tokens.at(-1)?.end ?? at.end };
    return { label, value: typeof value === "string" ? value : undefined, at: span };
  };
  const isRemote = args.some(({ label }) => label === "url");
  const [name, location] = [argument("name"), argument(isRemote ? "url" : "path")];
  const checksum = isRemote ? argument("checksum") : undefined;
  const unknown = [name, location, checksum].find((it) => it && it.value === undefined);
  if (unknown) {
    const reason = `its ${unknown.label} is not known without running the manifest`;
    return { name: name.value, reason, at: unknown.at };
  }
  return {
    name: name.value ?? "",
    location: location.value ?? "",
    checksum: checksum && { value: checksum.value ?? "", at: checksum.at },
    isConditional,
    at,
  };
}

/**
 * Reads a manifest's binary targets. Throws an `InputError` with the line when a bracket, string or comment
 * is not closed.
 */
export function readBinaryTargets(file: SourceFile): BinaryTargets {
  const tokens = tokenize(file);
  const masked = { path: file.path, text: maskSecrets(file.text) };
  const spanOf = ({ start, end }: Token) => ({ file: masked, start, end });
  const unreached = new Set(writtenCalls(tokens));
  const declaresHelper = /\bfunc\s+binaryTarget\b/.test(file.text);
  const found = new Map<string, BinaryTarget | UnfollowedTarget>();
  evaluateManifest(file, tokens, (callee, args, { conditions }) => {
    if (callee.text !== FUNCTION_NAME) return;
    unreached.delete(callee);
    if (conditions === Infinity || (declaresHelper && isCallOfHelper(args))) return;
    const target = targetOf(spanOf(callee), args, conditions > 0);
    const values = args.map(({ value }) => (typeof value === "string" ? value : null));
    found.set(JSON.stringify([callee.start, values]), target);
    if (found.size > MAX_BINARY_TARGETS) {
      throw errorAt(
        file,
        callee.start,
        `the manifest is past the limit of ${MAX_BINARY_TARGETS} binary targets`,
      );
    }
  });
  const all = [...found.values()];
  // SwiftPM refuses two targets with the same name, so such targets must be alternatives.
  const hasAlternative = (target: BinaryTarget) => all.some((it) => it !== target && it.name === target.name);
  const reason = "it is not known whether, or with which values, the manifest reaches it";
  return {
    targets: all
      .filter((it) => "location" in it)
      .map((it) => ({ ...it, isConditional: it.isConditional || hasAlternative(it) })),
    unfollowed: [
      ...all.filter((it) => "reason" in it),
      ...Array.from(unreached, (token) => ({ name: undefined, reason, at: spanOf(token) })),
    ],
  };
}
