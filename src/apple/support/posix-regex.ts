// Matches POSIX extended regular expressions without backtracking. A seal's patterns come from untrusted
// input, and a crafted pattern could make JavaScript's own engine run indefinitely.
import { ensure } from "./invalid-code.js";
import { MAX_SYNTAX_DEPTH } from "./limits.js";

/**
 * A state of a Thompson automaton. A state without `accepts` or `anchor` leads to all of `next`
 * unconditionally.
 */
interface State {
  readonly next: State[];
  readonly accepts?: (character: string) => boolean;
  readonly anchor?: "^" | "$";
  /** The last step at which this state was reached. */
  reached: number;
}

/** A part of an automaton whose `exit` is not connected yet. */
interface Fragment {
  readonly entry: State;
  readonly exit: State;
}

function singleState(test: Pick<State, "accepts" | "anchor"> = {}): Fragment {
  const state = { next: [], accepts: test.accepts, anchor: test.anchor, reached: 0 };
  return { entry: state, exit: state };
}

function repeat(body: Fragment, operator: string): Fragment {
  const [{ entry }, { exit }] = [singleState(), singleState()];
  entry.next.push(body.entry);
  body.exit.next.push(exit);
  if (operator !== "+") entry.next.push(exit);
  if (operator !== "?") body.exit.next.push(body.entry);
  return { entry, exit };
}

function bracket(members: string, negated: boolean): Fragment {
  ensure(!/\[[:=.]/.test(members), "named character classes are not supported");
  const ranges = Array.from(members.matchAll(/(.)(?:-(.))?/gs), ([, low = "", high = low]) => ({
    low,
    high,
  }));
  return singleState({ accepts: (c) => ranges.some(({ low, high }) => low <= c && c <= high) !== negated });
}

function compile(pattern: string): Fragment {
  let at = 0;

  function atom(depth: number): Fragment {
    const character = pattern.charAt(at++);
    if (character === "^" || character === "$") return singleState({ anchor: character });
    if (character === ".") return singleState({ accepts: () => true });
    if (character === "(") {
      const group = alternatives(depth + 1);
      ensure(pattern[at++] === ")", "a parenthesis is not closed");
      return group;
    }
    if (character === "[") {
      const [whole, negated, members = ""] = /^(\^?)(.[^\]]*)\]/s.exec(pattern.slice(at)) ?? [];
      ensure(whole, "a bracket is not closed");
      at += whole.length;
      return bracket(members, negated === "^");
    }
    ensure(!"*+?{".includes(character), `"${character}" is not supported there`);
    const literal = character === "\\" ? pattern[at++] : character;
    return singleState({ accepts: (c) => c === literal });
  }

  function alternatives(depth: number): Fragment {
    ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
    const [{ entry }, { exit }] = [singleState(), singleState()];
    let last = entry;
    while (at < pattern.length && pattern[at] !== ")") {
      if (pattern[at] === "|") {
        at++;
        last.next.push(exit);
        last = entry;
        continue;
      }
      let part = atom(depth);
      while (/[*+?]/.test(pattern.charAt(at))) part = repeat(part, pattern.charAt(at++));
      last.next.push(part.entry);
      last = part.exit;
    }
    last.next.push(exit);
    return { entry, exit };
  }

  const whole = alternatives(0);
  ensure(at === pattern.length, "a parenthesis is not opened");
  return whole;
}

/**
 * Returns a function that tests for a match anywhere in a text. The steps for each character are bounded by
 * the pattern's length.
 */
export function compilePattern(pattern: string): (text: string) => boolean {
  const { entry, exit } = compile(pattern);
  let step = 0;
  return (text) => {
    let pending: State[] = [];
    for (let at = 0; at <= text.length; at++) {
      const advanced: State[] = [];
      pending.push(entry);
      step++;
      for (let state = pending.pop(); state; state = pending.pop()) {
        if (state === exit) return true;
        if (state.reached === step) continue;
        state.reached = step;
        if (state.anchor && at !== (state.anchor === "^" ? 0 : text.length)) continue;
        if (state.accepts && !state.accepts(text.charAt(at))) continue;
        for (const next of state.next) (state.accepts ? advanced : pending).push(next);
      }
      pending = advanced;
    }
    return false;
  };
}
