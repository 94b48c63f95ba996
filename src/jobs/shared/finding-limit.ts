// Limits the findings of one rule on one input, so that a report takes bounded memory.
import { MAX_FINDINGS_PER_RULE } from "../../io/limits.js";
import type { Problem, RuleProblem, Rule } from "../../model/rule.js";
import { count } from "../../model/text.js";

/**
 * Runs a rule on all the facts of the input called `name`, and returns its problems up to the limit. If there are more,
 * a last problem at `place` says how many.
 */
export function runWithLimit<Facts>(
  rule: Rule<Facts>,
  all: readonly Facts[],
  name: string,
  place: Pick<Problem, "builder" | "archive">,
): RuleProblem[] {
  const raised: RuleProblem[] = [];
  let more = 0;
  for (const facts of all) {
    for (const problem of rule.check(facts)) {
      if (raised.length < MAX_FINDINGS_PER_RULE) raised.push({ ...problem, rule });
      else more++;
    }
  }
  const message = `${name} has ${count(more, "more finding")} of this rule, past the limit of ${MAX_FINDINGS_PER_RULE}`;
  const help = "fix the findings that are shown, and run the check again";
  const severity = raised.at(-1)?.severity;
  return more === 0 ? raised : [...raised, { ...place, rule, severity, message, help }];
}
