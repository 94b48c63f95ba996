// Reports a binary that no signing list names, with the cause and the edit that fixes it.
import type { Archive, Binary } from "../../src/model/facts/archive.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { fileAndLine, marks, type Span } from "../../src/model/source.js";
import { coverageOf, inArchive, unreadListing } from "../support/coverage.js";
import { causeOf, describeRemedy, remedyFor, type Remedy } from "../support/remedy.js";
import { jarAround } from "../support/signer.js";

export const unlistedBinary: Rule<Archive> = {
  id: "unlisted-binary",
  severity: "error",
  summary: "A Mach-O file is in no signing list, in an archive that has lists.",
  page: `The signer stops at the first Mach-O file that no list names, and the release stops with it. Nothing before
that step reads the lists, so the change that adds the binary passes every test.

In a zip made by GN, two targets decide whether a binary is listed. The **leaf** is the target that builds the binary.
It names the binary in its \`metadata\`. The **collector** is the \`generated_file\` that gathers that metadata from its
deps and writes the list. The finding names the leaf, and says which of these is the cause.

**The leaf has no metadata.** Add it, under the key that this zip's collector reads:

\`\`\`diff
 executable("shaderc") {
   sources = [ "main.cc" ]
+  metadata = {
+    entitlement_file_path = [ "shaderc" ]
+  }
 }
\`\`\`

**The collector does not reach the metadata.** A collector has its own deps, which are separate from the zip's:

\`\`\`diff
 generated_file("entitlement_config") {
   data_keys = [ "entitlement_file_path" ]
-  deps = [ "//tools/tester" ]
+  deps = [ "//tools/shaderc", "//tools/tester" ]
 }
\`\`\`

In a zip made by a generator script, add the path to the script's list, under the condition that adds the file. A list
that the script packs while it is still open holds only what was flushed: close it first.

Executables go to \`entitlements.txt\`, libraries to \`without_entitlements.txt\`, and dSYMs to
\`unsigned_binaries.txt\` where the zip has that list. \`lint --fix\` makes these edits.`,

  *check(archive) {
    if (archive.lists.length === 0 || archive.incomplete || archive.lists.some((list) => list.incomplete))
      return;
    for (const binary of coverageOf(archive).unlisted) {
      if (!binary.maybe && !unreadListing(archive, binary)) yield report(archive, binary);
    }
  },
};

function report(archive: Archive, binary: Binary): Problem {
  const remedy = remedyFor(archive, binary);
  const cause = causeOf(remedy, archive, binary);
  const { leaf } = binary;
  const jar = jarAround(archive, binary.path);
  const declared = leaf?.declaredAt ? fileAndLine(leaf.declaredAt) : "not in the checkout";
  return {
    ...inArchive(archive, binary.path),
    message: `${binary.path} is in ${archive.name} but in no signing list`,
    help: describeRemedy(remedy, archive, binary),
    marks: marks(
      binary.addedAt ? [binary.addedAt, "added here"] : [binary.packedAt, "packed here"],
      ...placesToChange(remedy),
      [archive.madeBy === "gn" ? leaf?.declaredAt : undefined, "built here"],
    ),
    notes: [
      ...(leaf ? [`leaf: ${leaf.label} (${declared})`] : []),
      ...(cause ? [`cause: ${cause}`] : []),
      ...(jar ? [`jar: the signer does not open ${jar}, so only a file outside it can be signed`] : []),
    ],
  };
}

function placesToChange(remedy: Remedy): [Span | undefined, string][] {
  switch (remedy.kind) {
    case "correct-entry":
      return [[remedy.miss.entry.at, "this entry nearly names it"]];
    case "reach-metadata":
      return [
        [remedy.collector.declaredAt, "this collector does not reach the metadata"],
        [remedy.metadata.at, "declared here"],
      ];
    case "add-metadata":
      return [[remedy.miskeyed?.at, `not under the key ${remedy.key}`]];
    case "keep-values":
      return [[remedy.collector.declaredAt, "this collector changes the entry"]];
    case "rename-list":
      return [[remedy.misnamed.entry.addedAt ?? remedy.misnamed.entry.packedAt, "this list is misnamed"]];
    case "flush-list":
      return [[remedy.list.unflushed, "opened here, and not closed in time"]];
    case "extend-list":
      return [[remedy.list.declaredAt, `${remedy.list.name} lacks it`]];
    case "create-list":
      return [];
  }
}
