// Reports the files of a bundle that do not match its seal.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { count } from "../../src/model/text.js";
import { baseName } from "../../src/tree/tree.js";
import {
  brokenSeals,
  commonFolder,
  fileNotes,
  nestedCodePaths,
  sealFaultGroups,
} from "../support/seal-faults.js";
import type { SealFaultGroup } from "../support/seal-faults.js";
import { disagreementNotes, hazardsOf, problemAt } from "../support/signature.js";

const CHANGES = {
  modified: "was modified after",
  missing: "is missing, but was there when",
  added: "was added after",
};

const CHANGES_TO_SEVERAL = {
  modified: "that were modified after it was sealed",
  missing: "missing",
  added: "that were added after it was sealed",
  refused: "that a Mac does not allow",
};

function problemOf(facts: SignatureFacts, { bundle, faults }: SealFaultGroup): Problem {
  const [{ path, change, cause, remedy }] = faults;
  const why = cause === undefined ? "" : ` (${cause})`;
  const help =
    remedy ?? "restore the bundle as it was signed, or sign it again after the last step that changes it";
  const notes = disagreementNotes(facts.signature);
  if (faults.length > 1) {
    return {
      ...problemAt(
        facts,
        bundle.path,
        `has ${count(faults.length, "file")} ${CHANGES_TO_SEVERAL[change]}${why}`,
      ),
      path: commonFolder(faults) || bundle.path,
      subject: `${change} ${cause}`,
      help: help.replaceAll(/\b(delete|move|without) it\b/g, "$1 them"),
      notes: [...fileNotes(faults, bundle), ...notes],
    };
  }
  const name = baseName(bundle.path);
  const fault = change === "refused" ? `is not allowed in ${name}` : `${CHANGES[change]} ${name} was sealed`;
  return { ...problemAt(facts, path, fault + why), help, notes };
}

export const brokenSeal: Rule<SignatureFacts> = {
  id: "broken-seal",
  severity: "error",
  summary: "A sealed file is modified, missing or added, or a Mac does not allow it in a bundle.",
  page: `A bundle's signature seals every file in it. Any difference makes Xcode and Gatekeeper refuse the whole bundle,
and most differences come from packaging. Files that differ for the same known cause are listed in one finding. A folder
that was added or removed as a whole is one finding too.

| Cause | Remedy |
| --- | --- |
| Links became copies | \`zip -y\`, \`cp -R\` or \`ditto\` |
| Line endings were converted | \`*.xcframework/** -text\` in \`.gitattributes\` |
| A plist was rewritten | Set versions before signing |
| \`._*\` files were added | \`ditto --norsrc\`, or \`COPYFILE_DISABLE=1 tar\` |
| Headers or modules were removed | Remove them before signing |
| A file lies beside \`Versions\` or \`Contents\` | Delete it, or move it inside if the bundle needs it. The finding says which |

A Mac also refuses some things that were there at signing: a link that dangles, leaves the bundle, leads to a file
that the seal omits, or is absolute outside \`/System\` and \`/Library\`; a pipe; and an executable \`.DS_Store\` beside
\`Versions\` or \`Contents\`.

A name whose Unicode form differs from the seal's is a warning. A Mac compares the bytes, and whether they differ there
depends on the tool that unpacks the bundle.

\`\`\`diff
-zip -r Foo.xcframework.zip Foo.xcframework
+zip -r -y Foo.xcframework.zip Foo.xcframework
\`\`\``,

  *check(facts) {
    const { signature } = facts;
    const nested = nestedCodePaths(signature);
    for (const group of sealFaultGroups(signature)) {
      if (group.signatureFault) continue;
      yield { ...problemOf(facts, group), merged: brokenSeals(nested, group.faults) };
    }
    const renamed = hazardsOf(signature).filter(({ kind }) => kind === "unicode-form");
    if (renamed.length === 0) return;
    yield {
      ...problemAt(
        facts,
        signature.path,
        `has ${count(renamed.length, "name")} in another Unicode form than its seal`,
      ),
      severity: "warning",
      subject: "unicode-form",
      help: "pack it with `ditto -c -k` on the Mac that signed it, or use ASCII names",
      notes: [
        "when: a Mac rejects it if the name stays in this form, as it does when `unzip` or Git writes it to APFS",
        ...fileNotes(renamed, signature),
      ],
    };
  },
};
