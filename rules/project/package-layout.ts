// Reports a binary target of Package.swift that SwiftPM would refuse.
import type { TargetFacts, TargetLayout } from "../../src/model/facts/project.js";
import type { Rule } from "../../src/model/rule.js";

const ZIP_IT = "zip the xcframework itself, with `ditto -c -k --keepParent Foo.xcframework Foo.zip`";

function describe(layout: TargetLayout): [what: string, help: string] | undefined {
  switch (layout.kind) {
    case "xcframework":
    case "artifact-bundle":
      return undefined;
    case "absent":
      return ["does not exist", "correct the path, which starts at the manifest's folder"];
    case "absolute-path":
      return ["is an absolute path", "give the path from the manifest's folder"];
    case "not-a-zip":
      return ["is not a zip", ZIP_IT];
    case "no-artifact":
      return layout.innerZip === undefined
        ? ["holds no xcframework", "make one with `xcodebuild -create-xcframework`, and ship that"]
        : [`holds no xcframework, but another zip, ${layout.innerZip}`, "ship the inner zip in its place"];
  }
}

export const packageLayout: Rule<TargetFacts> = {
  id: "package-layout",
  severity: "error",
  summary: "SwiftPM would refuse a binary target, such as a zip with no xcframework in it.",
  page: `SwiftPM unpacks a binary target's zip once, and searches its folders for an xcframework or an artifact bundle. It
refuses a zip of a zip, a plain \`.framework\`, a file that is not a zip, and a local path that is absolute or absent.

A CI service that zips each uploaded artifact makes a zip of a zip. Publish the inner one, and update the checksum:

\`\`\`diff
 Foo.xcframework.zip
-└── Foo.xcframework.zip
-    └── Foo.xcframework/
+└── Foo.xcframework/
\`\`\``,

  *check({ name, archive, layout }) {
    const [what, help] = describe(layout) ?? [];
    if (what === undefined || help === undefined) return;
    yield { archive, message: `SwiftPM would refuse the target ${name}: ${archive} ${what}`, help };
  },
};
