// Reports the errors that stop the evaluation of a build file, script or builder file.
import type { CheckoutFacts } from "../../src/model/facts/checkout.js";
import type { Rule } from "../../src/model/rule.js";
import { fileAndLine, marks } from "../../src/model/source.js";

const MAX_CALLERS_SHOWN = 5;

export const syntaxError: Rule<CheckoutFacts> = {
  id: "syntax-error",
  severity: "error",
  summary: "A GN file, script or builder file that is needed does not parse or evaluate.",
  page: `The real build would stop at the same line, and the zips that depend on the file cannot be checked until it is
fixed. Zips that do not depend on it are still checked.

\`\`\`diff
 deps = [
-  ":shaderc"
+  ":shaderc",
   ":tester",
 ]
\`\`\`

The rule also covers failed assertions, undefined names, import and dependency cycles, flags that a script refuses,
and evaluation that passes a limit. A name that absent third-party code could define is unknown, never an error.

In a builder file it covers a key that nearly has a known name, such as \`"Archives"\`, an archive without its source or
destination, and a \`--target-dir\` that is not ninja's \`config\`. The builder's zips are still checked. It also covers a
build file or released builder that a git repository lacks.`,

  *check({ errors }) {
    for (const { error, builder } of errors) {
      const callers = error.callStack.slice(0, MAX_CALLERS_SHOWN).map(fileAndLine);
      yield {
        builder,
        subject: `${error.at.file.path} ${error.message}`,
        message: error.message,
        help: error.help ?? "fix this line: the zips that depend on it are not checked until then",
        marks: marks([error.at, "here"]),
        notes: callers.length > 0 ? [`reached from: ${callers.join(", ")}`] : [],
      };
    }
  },
};
