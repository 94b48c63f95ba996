// Reports a roll of a prebuilt whose new contents were not checked.
import type { UncheckedRoll } from "../../src/model/facts/prebuilt.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";

export const uncheckedPrebuilt: Rule<UncheckedRoll> = {
  id: "unchecked-prebuilt",
  severity: "warning",
  summary: "Under `--base`, the change rolls a prebuilt that a zip packs, and its contents were not seen.",
  page: `A one-line change to \`DEPS\` can bring a new binary into a release zip, as when the Dart SDK gained \`dartvm\`.
Nothing in the checkout shows that, so the change, called a roll, passes every test and the signer stops at the new file.

\`\`\`diff
-  'dart_revision': '5ede85aff798',
+  'dart_revision': '14ea8d342149',
\`\`\`

Run \`lint --base REF --online\`, which reads the list of each package's files from its registry. Without a network,
supply the new contents with \`--mount\`, or run \`gclient sync\`. A new binary is then an
[unlisted-binary](unlisted-binary.md) error, and a roll that brings none passes.`,

  *check({ at, folders, archives, isInRegistry }) {
    const paths = folders.map((folder) => `//${folder}`);
    const mount = `supply the new contents with --mount ${paths[0]}=PATH`;
    yield {
      subject: folders.join(),
      message: `this change rolls ${paths.join(" and ")}, whose new contents were not checked for binaries`,
      help: isInRegistry ? `run again with --online to read them from the registry, or ${mount}` : mount,
      marks: marks([at, "rolled here"]),
      notes: [`packed in: ${archives.join(", ")}`],
    };
  },
};
