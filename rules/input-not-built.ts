import type { CheckoutFacts } from "../src/model/checkout.js";
import type { Rule } from "../src/model/rule.js";
import { marks } from "../src/model/source.js";

export const inputNotBuilt: Rule<CheckoutFacts> = {
  id: "input-not-built",
  severity: "error",
  summary: "A generator reads a build's output that the builder provably does not build.",
  page: `A generator script combines files from the out folders of its builder's builds. GN does not know what the script
reads, so renaming an output or dropping a target breaks the script only when the release is built.

\`\`\`diff
 "ninja": {
   "config": "ci/ios_release",
-  "targets": ["flutter/shell/ios:framework"]
+  "targets": ["flutter/shell/ios:framework", "flutter/lib/snapshot:compiler"]
 }
\`\`\`

Add the target that makes the file to the build, or correct the path in the script or its parameters.`,

  *check({ unbuilt }) {
    for (const { builder, script, path, readAt, taskAt, build } of unbuilt) {
      yield {
        builder,
        path,
        subject: script,
        message: `${script} reads ${path}, which ${build ? `the build ${build.name} does not make` : `no build of ${builder} makes`}`,
        help: build
          ? `add the target that makes it to ${build.name}, or correct the path`
          : "add the build that owns this out folder to the builder, or correct the path",
        marks: marks(
          [readAt, "read here"],
          [taskAt, "run by this task"],
          [build?.targetsAt, "what the build makes"],
        ),
      };
    }
  },
};
