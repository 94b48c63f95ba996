// Reports a plain folder that the signer will try to sign because it is named like a framework.
import type { Archive, Entry } from "../../src/model/facts/archive.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { inArchive } from "../support/coverage.js";
import { frameworkOfBinary, jarAround } from "../support/signer.js";

/** Matches the end of a folder's name when its last dotted part is `framework` or `xcframework`. */
const SIGNED_FOLDER_END = /(?<=^|[/.])(?:xc)?framework(?=\/)/g;
const INFO_PLIST = /^(?:(?:Versions\/[^/]+\/)?Resources\/|Contents\/)?Info\.plist$/;

export const notAFramework: Rule<Archive> = {
  id: "not-a-framework",
  severity: "warning",
  summary: "The signer will treat a plain folder as a framework, because of its name.",
  page: `The signer runs \`codesign\` on each folder whose name ends in \`.framework\` or \`.xcframework\`, and on one
that is called just \`framework\` or \`xcframework\`. It does not check that the folder is a bundle. \`codesign\`
refuses a folder that is not a bundle, and the signer then stops.

\`\`\`diff
 {
   source = "$root_out_dir/headers"
-  destination = "include/framework"
+  destination = "include/framework_headers"
 },
\`\`\`

Rename the folder. This rule counts a folder as a bundle when it has an \`Info.plist\` where a bundle keeps one, or a
binary that is named after it.`,

  *check(archive) {
    if (archive.incomplete) return;
    for (const [folder, entry] of plainFolders(archive)) {
      yield {
        ...inArchive(archive, folder),
        message: `the signer will run codesign on ${folder} in ${archive.name}, which is named like a framework but is a plain folder`,
        help: "rename the folder, or make it a bundle with an Info.plist",
        marks: marks([entry.addedAt, "made here"], [entry.packedAt, "packed here"]),
      };
    }
  },
};

/** Returns the folders that the signer will sign and that are certainly not bundles, each with one of its files. */
function plainFolders(archive: Archive): Map<string, Entry> {
  const folders = new Map<string, Entry>();
  const bundles = new Set<string>();
  for (const entry of archive.entries.values()) {
    const { path } = entry;
    // `macos-detritus` reports the copies of folders that Finder adds.
    if (!path.includes("framework/") || path.startsWith("__MACOSX/")) continue;
    if (jarAround(archive, path) !== undefined) continue;
    for (const { index, 0: word } of path.matchAll(SIGNED_FOLDER_END)) {
      const folder = path.slice(0, index + word.length);
      if (mayMakeBundle(folder, entry)) bundles.add(folder);
      // A path with an entry of its own is an inner zip, or a folder whose contents are not all known.
      else if (!entry.maybe && !folders.has(folder) && !archive.entries.has(folder))
        folders.set(folder, entry);
    }
  }
  for (const bundle of bundles) folders.delete(bundle);
  return folders;
}

function mayMakeBundle(folder: string, { kind, path }: Entry): boolean {
  const inside = path.slice(folder.length + 1);
  if (INFO_PLIST.test(inside) || frameworkOfBinary(path) === folder) return true;
  return kind === "opaque" && /^(Versions|Resources|Contents)(\/|$)/.test(inside);
}
