// Extends a signature rule to the code inside an installer package.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import { withNested } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";

/**
 * Returns a rule that also checks the code that a package installs, as if it were loose code. Pins apply only to the
 * package. `severity` lowers the faults that do not stop an installation, because the package's own signature covers
 * those bytes. When notarization is checked, `not-notarizable` reports those faults instead.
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
