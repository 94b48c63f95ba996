import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import { withNested } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";

/**
 * Runs a rule on the code that a package installs too, as if that code lay loose. Pins apply to the package alone.
 * `severity` is for the faults that do not stop an installation: the package's own signature vouches for those bytes.
 * Where notarization is checked, `not-notarizable` reports such code instead.
 */
export function alsoInPayloads(rule: Rule<SignatureFacts>, severity?: "warning"): Rule<SignatureFacts> {
  return {
    ...rule,
    *check(facts) {
      yield* rule.check(facts);
      if (severity && facts.notarizable) return;
      for (const code of withNested(facts.signature).filter(({ inPayload }) => inPayload)) {
        const signature = { ...code, role: undefined };
        for (const problem of rule.check({ ...facts, signature, expectedSigners: [] })) {
          yield { ...problem, severity: severity ?? problem.severity };
        }
      }
    },
  };
}
