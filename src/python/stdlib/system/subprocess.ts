// Models `subprocess` and `shlex`. The `System` decides what a command does.
import {
  harmlessNative,
  boundedConcat,
  Native,
  truthOf,
  expandOptions,
  type Call,
  type Finished,
} from "../../eval/api.js";
import { exceptionClass } from "../../values/exceptions.js";
import { pathOf } from "../../values/inspect.js";
import { HOLE, hole, Str, str } from "../../values/str.js";
import {
  list,
  Maybe,
  Seq,
  tuple,
  UnknownValue,
  valueOf,
  type Item,
  type Value,
} from "../../values/values.js";
import { join } from "../types/strings.js";
import { absolute, cwd } from "./os-path.js";
import { shellTokens } from "./shell.js";

/** A command is run for every outcome of at most this many conditions. Further conditional words become unknown. */
const MAX_CONDITIONS = 5;

/**
 * Returns the default of a program that the builder may override, as with `os.getenv('LIPO', 'lipo')`. The override
 * is assumed to do the same as the default.
 */
function programOf(value: Item): Item {
  const { yes, no } = (value instanceof UnknownValue && value.options) || {};
  return yes instanceof Str && yes.text === HOLE && no instanceof Str && !no.cause ? no : value;
}

export function runCommand(call: Call, checked: boolean): Finished {
  const { m } = call;
  const given = call.value(0, "args");
  const folder = call.optional(-1, "cwd") === undefined ? cwd(call) : absolute(call, call.str(-1, "cwd"));
  const target = call.optional(-1, "stdout");
  const stdout = target instanceof Native ? target.behaviour.path : undefined;
  const input = call.optional(-1, "input") === undefined ? undefined : call.str(-1, "input");
  const results: Finished[] = [];
  const run = (words: Str | Str[]) => {
    results.push(m.system.run(call, { words, cwd: folder, input, stdout, checked }));
    return results.at(-1)?.status ?? null;
  };
  const wordOf = (value: Value) =>
    value instanceof Str ? value : (pathOf(value) ?? hole(call.cause(value)));
  const choose = (all: readonly Item[], conditions: number): Value => {
    const items = call.with([list([...all])]).items(0);
    const conditional = items.find((item) => item instanceof Maybe);
    if (!conditional || conditions === 0)
      return run(items.map((item) => (item instanceof Maybe ? hole(item.guard) : wordOf(item))));
    const again = () => choose(items, conditions - 1);
    return m.choose(conditional.guard, again, again);
  };
  const line = given instanceof Seq ? valueOf(given.data[0] ?? null) : given;
  const status =
    truthOf(call, call.given(-1, "shell") ?? false) === true
      ? run(wordOf(line))
      : choose(
          given instanceof Seq
            ? expandOptions(given.data.map((item, index) => (index === 0 ? programOf(item) : item)))
            : [given],
          MAX_CONDITIONS,
        );
  const [first, second] = results;
  const output = first && !second ? first.output : hole(call.cause(given));
  const asText = ["text", "universal_newlines", "encoding"].some((name) => call.optional(-1, name));
  return { status, output: new Str(output.pieces, !asText) };
}

function completed(call: Call, checked: boolean): Native {
  const { status, output } = runCommand(call, checked);
  const stderr = call.unknown();
  return harmlessNative("subprocess.CompletedProcess", { returncode: status, stdout: output, stderr });
}

export function popen(call: Call): Native {
  const { status, output } = runCommand(call, false);
  return harmlessNative("subprocess.Popen", {
    returncode: status,
    stdout: harmlessNative("pipe", { read: () => output }),
    wait: () => status,
    poll: () => status,
    communicate: (it) => tuple([output, it.unknown()]),
  });
}

export function subprocessModule(): Native {
  const errors = ["CalledProcessError", "SubprocessError", "TimeoutExpired"].map(
    (name) => [name, exceptionClass(name)] as const,
  );
  return new Native("subprocess", {
    ...Object.fromEntries(errors),
    PIPE: -1,
    STDOUT: -2,
    DEVNULL: -3,
    call: (call) => runCommand(call, false).status,
    check_call: (call) => (runCommand(call, true), 0),
    check_output: (call) => runCommand(call, true).output,
    run: (call) => completed(call, truthOf(call, call.given(-1, "check") ?? false) === true),
    Popen: popen,
    list2cmdline: (call) => call.unknown(),
  });
}

function quote(call: Call, word: Str): Str {
  if (/^[\w@%+=:,./\uFFFF-]+$/.test(word.text)) return word;
  return boundedConcat(call, [str("'"), word.derive(word.text.replaceAll("'", `'"'"'`)), str("'")]);
}

export function shlexModule(): Native {
  return harmlessNative("shlex", {
    quote: (call) => quote(call, call.str(0)),
    join: (call) =>
      join(
        call,
        str(" "),
        call.certain(call.items(0)).map((word) => quote(call, call.asStr(word))),
      ),
    split: (call) => {
      const tokens = shellTokens(call.str(0));
      const words = tokens?.flatMap((token) => (token.kind === "word" ? token.word : []));
      return words && words.length === tokens?.length
        ? list(words)
        : new UnknownValue(call.cause(call.str(0)));
    },
  });
}
