import { MAX_FINDINGS_PER_RULE } from "../../io/limits.js";
import type { Problem, Raised, Rule } from "../../model/rule.js";
import { count } from "../../model/text.js";

/**
 * A rule's problems with the input called `name`, up to the limit that keeps a report in bounded memory. One more,
 * which lies at `place`, counts the rest.
 */
export function bounded<Facts>(
  rule: Rule<Facts>,
  all: readonly Facts[],
  name: string,
  place: Pick<Problem, "builder" | "archive">,
): Raised[] {
  const raised: Raised[] = [];
  let more = 0;
  for (const facts of all) {
    for (const problem of rule.check(facts)) {
      if (raised.length < MAX_FINDINGS_PER_RULE) raised.push({ ...problem, rule });
      else more++;
    }
  }
  const message = `${name} has ${count(more, "more finding")} of this rule, past the limit of ${MAX_FINDINGS_PER_RULE}`;
  const help = "mend those that are shown, and check it again";
  const severity = raised.at(-1)?.severity;
  return more === 0 ? raised : [...raised, { ...place, rule, severity, message, help }];
}
