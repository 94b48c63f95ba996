// Reports AppleDouble files and Finder information that break a bundle's signature.
import type { Archive } from "../../src/model/facts/archive.js";
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { count } from "../../src/model/text.js";
import { entryAtOrAbove, inArchive } from "../support/coverage.js";
import { fileNotes } from "../support/seal-faults.js";
import { hazardsOf, problemAt } from "../support/signature.js";

/** Matches the name of a folder that is signed as a whole. */
const BUNDLE = /\.(app|appex|bundle|framework|kext|plugin|xcframework|xpc)[\\/]?$/;

export const macosDetritus: Rule<Archive | SignatureFacts> = {
  id: "macos-detritus",
  severity: "warning",
  summary: "A ._* file lies inside a bundle, or a zip holds Finder information for signed code.",
  page: `macOS keeps a file's extended attributes in a \`._name\` file wherever it cannot keep them with the file.
\`unzip\` leaves these as files, and the signer seals them into the bundle. The Finder folds them back into attributes,
and the seal is then broken. A \`._name\` file that is added after signing breaks the seal too.

\`\`\`diff
-ditto -c -k --keepParent Kit.framework Kit.zip
+ditto -c -k --keepParent --norsrc Kit.framework Kit.zip
\`\`\`

The \`__MACOSX\` folder that the Finder puts at the top of a zip lies outside every bundle. It matters only when it
holds Finder information or a resource fork for signed code: the Finder and \`ditto\` restore those, and a Mac then
rejects the code for "resource fork, Finder information, or similar detritus". Other attributes, such as quarantine, are
harmless.`,

  check: (facts) => ("signature" in facts ? restoredAttributes(facts) : filesInBundles(facts)),
};

function* restoredAttributes(facts: SignatureFacts): Generator<Problem> {
  const { signature } = facts;
  const hazards = hazardsOf(signature).filter(({ kind }) => kind !== "unicode-form");
  if (hazards.length === 0) return;
  const kinds = new Set(
    hazards.map(({ kind }) => (kind === "finder-info" ? "Finder information" : "a resource fork")),
  );
  yield {
    ...problemAt(
      facts,
      signature.path,
      `has ${[...kinds].join(" and ")} for ${count(hazards.length, "file")} under __MACOSX`,
    ),
    help: "run `xattr -cr` on it before packing, or pack with `ditto -c -k --norsrc`",
    notes: [
      "when: a Mac rejects it as detritus once the Finder or `ditto` unpacks the zip, but not after `unzip`",
      ...fileNotes(hazards, signature),
    ],
  };
}

function* filesInBundles(archive: Archive): Generator<Problem> {
  for (const { path } of archive.entries.values()) {
    if (/(^|\/)\._[^/]*$/.test(path) && isInBundle(archive, path)) {
      yield {
        ...inArchive(archive, path),
        message: `${path} in ${archive.name} is an AppleDouble file inside a bundle`,
        help: "remove it: run dot_clean -m on the bundle before packing, or pack with ditto --norsrc",
      };
    }
  }
}

function isInBundle(archive: Archive, path: string): boolean {
  const inZip = entryAtOrAbove(archive, path, "zip")?.path;
  const names = (inZip === undefined ? path : path.slice(inZip.length + 1)).split("/");
  if (names[0] === "__MACOSX") return false;
  // `Kit.framework.zip` may hold the framework's contents, or the framework with `._Kit.framework` beside it.
  const root = inZip ?? archive.name;
  const rootIsBundle = BUNDLE.test(root.replace(/\.zip$/, "")) && !BUNDLE.test(names[0] ?? "");
  return rootIsBundle || names.slice(0, -1).some((name) => BUNDLE.test(name));
}
