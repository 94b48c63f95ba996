// Reports a pin that matches no code.
import type { SignerPin } from "../../src/model/config.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";

export const unusedPin: Rule<SignerPin> = {
  id: "unused-pin",
  severity: "warning",
  summary: "A pin matches nothing in a run over the folder that it is for.",
  page: `A pin that matches nothing checks nothing. Its path has a typo, or its dependency was moved, removed or not
installed before the run.

Install the dependencies first. If the code was removed on purpose, \`codesign-audit pin --update\` drops the pin:

\`\`\`diff
 "signers": [
-  { "path": "Pods/Bar/Bar.xcframework", "teamId": "FGHIJ67890" },
   { "path": "Pods/Foo/Foo.xcframework", "teamId": "ABCDE12345" }
 ]
\`\`\`

\`verify Carthage\` does not give this warning for a pin under \`Pods\`. It names that pin under "not checked".`,

  *check({ path, at }) {
    yield {
      path,
      message: `the pin for ${path} matches no code`,
      help: "install the dependency or correct the path; if the code is gone, run `codesign-audit pin --update`",
      marks: marks([at, "pinned here"]),
    };
  },
};
