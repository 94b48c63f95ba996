// Models simple shell lines: sequences of commands, `cd`, wildcards, and output that is redirected to a file.
import { Raised } from "../../../../python/eval/raised.js";
import type { Finished } from "../../../../python/eval/system.js";
import { glob } from "../../../../python/stdlib/system/glob.js";
import { absolute } from "../../../../python/stdlib/system/os-path.js";
import { shellTokens, type ShellToken } from "../../../../python/stdlib/system/shell.js";
import { join } from "../../../../python/stdlib/types/strings.js";
import { concat, hole, Str, str } from "../../../../python/values/str.js";
import { Maybe, UnknownValue } from "../../../../python/values/values.js";
import type { Effects } from "../disk/effects.js";

const KEYWORD = /^(if|for|while|until|case|function|\{|!|source|\.|eval|exec|pushd)$/;
const MODELLED_OPERATOR = /^(&&|\|\||;|\n|\||\d?>>?(&\d)?)$/;

interface Step {
  /** The operator before this step, such as `&&`. */
  readonly after: string;
  readonly tokens: ShellToken[];
}

/** Splits a line into commands. Returns undefined when the line uses shell syntax that is not modelled. */
function stepsOf(tokens: readonly ShellToken[]): Step[] | undefined {
  const steps: Step[] = [{ after: ";", tokens: [] }];
  for (const token of tokens) {
    const step = steps.at(-1);
    if (
      token.kind === "word"
        ? step?.tokens.length === 0 && KEYWORD.test(token.word.text)
        : !MODELLED_OPERATOR.test(token.text)
    )
      return undefined;
    if (token.kind === "word" || token.text.includes(">")) step?.tokens.push(token);
    else steps.push({ after: token.text, tokens: [] });
  }
  return steps.filter((step) => step.tokens.length > 0);
}

export function runShell(
  effects: Effects,
  line: Str,
  start: Str,
  run: (words: Str[], cwd: Str, input: Str | undefined) => Finished,
): Finished {
  const { call } = effects;
  const tokens = shellTokens(line);
  const steps = tokens && stepsOf(tokens);
  if (!steps) {
    const cause = { reason: "this line for the shell is not modelled", at: effects.site };
    effects.touch(
      [start, ...(tokens ?? []).flatMap((token) => (token.kind === "word" ? token.word : []))],
      start,
      cause,
    );
    return { status: new UnknownValue(cause), output: hole(cause) };
  }

  let cwd = start;
  function expand(word: Str, isPattern: boolean): Str[] {
    const found = isPattern ? glob(call, word, { recursive: false, hidden: false, from: cwd }) : [];
    return found.length === 0
      ? [word]
      : found.map((item) =>
          item instanceof Str ? item : hole(item instanceof Maybe ? item.guard : call.cause()),
        );
  }

  function runStep(step: Step, input: Str | undefined): Finished {
    const words: Str[] = [];
    let target: { path: Str; append: boolean } | undefined;
    let redirection: string | undefined;
    for (const token of step.tokens) {
      if (token.kind === "operator") redirection = token.text.includes("&") ? undefined : token.text;
      else if (redirection === undefined) words.push(...expand(token.word, token.isPattern));
      else {
        if (/^1?>/.test(redirection))
          target = { path: absolute(call, token.word, cwd), append: redirection.endsWith(">>") };
        redirection = undefined;
      }
    }
    const [name, first, ...rest] = words;
    let result: Finished = { status: 0, output: str("") };
    if (name?.text === "cd" && first) cwd = absolute(call, first, cwd);
    else if (
      name?.text === "echo" &&
      !/^-|\\/.test(
        words
          .slice(1)
          .map(({ text }) => text)
          .join(" "),
      )
    ) {
      result = {
        status: 0,
        output: concat([join(call, str(" "), first ? [first, ...rest] : []), str("\n")]),
      };
    } else if (name && !/^(set|export|:)$/.test(name.text)) result = run(words, cwd, input);
    if (target && target.path.text !== "/dev/null") {
      call.m.system.create(call, target.path, { append: target.append, encoding: "utf-8" });
      call.m.system.append(call, target.path, result.output);
    }
    return result;
  }

  let last: Finished | Raised = { status: 0, output: str("") };
  for (const step of steps) {
    // A command whose status is not known is taken to succeed.
    if (step.after === (last instanceof Raised ? "&&" : "||")) continue;
    try {
      last = runStep(step, step.after === "|" && !(last instanceof Raised) ? last.output : undefined);
    } catch (error) {
      if (!(error instanceof Raised)) throw error;
      last = error;
    }
  }
  if (last instanceof Raised) throw last;
  return last;
}
