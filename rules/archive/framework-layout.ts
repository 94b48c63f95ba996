// Reports a versioned framework whose root holds something other than `Versions` and links.
import { isListName, type Archive, type Entry } from "../../src/model/facts/archive.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { inArchive } from "../support/coverage.js";
import { frameworkRootEnds, isCopyOfLink } from "../support/link-copies.js";

export const frameworkLayout: Rule<Archive> = {
  id: "framework-layout",
  severity: "error",
  summary: "A versioned framework's links became copies, or a stray file lies in its root.",
  page: `A macOS framework keeps its files in \`Versions/A\`. \`Versions/Current\` and everything else in its root must be
links. \`codesign\` refuses any other layout, with "bundle format is ambiguous" or "unsealed contents present in the root
directory of an embedded framework".

Links become copies when \`zip\` runs without \`-y\`, or \`shutil.copytree\` without \`symlinks=True\`:

\`\`\`diff
-subprocess.check_call(['zip', '-r', 'Kit.zip', 'Kit.framework'], cwd=out)
+subprocess.check_call(['zip', '-r', '-y', 'Kit.zip', 'Kit.framework'], cwd=out)
\`\`\`

The finding names each copy of a binary. The signer stops at a copy that is in no list, but the right fix is to keep the
links, so \`unlisted-binary\` does not report the copies and \`--fix\` does not list them. With this rule off or ignored,
nothing reports them.

Move a stray file into \`Versions/A/Resources\`. Signing lists are not stray, as the signer deletes them. A flat iOS
framework has no \`Versions\` folder, so this rule skips it.`,

  *check(archive) {
    for (const [root, inside] of frameworksOf(archive)) yield* checkRoot(archive, root, inside);
  },
};

/**
 * Maps the root of each versioned framework to the entries below it. A root ends in `/`, unless it is the archive's
 * root.
 */
function frameworksOf(archive: Archive): Map<string, Entry[]> {
  const entries = [...archive.entries.values()].filter(
    (entry) => !entry.path.startsWith("__MACOSX/") && entry.kind !== "opaque" && !entry.maybe,
  );

  const frameworks = new Map<string, Entry[]>();
  for (const entry of entries.filter(({ path }) => path.includes("Versions/"))) {
    for (const end of frameworkRootEnds(archive, entry.path)) {
      if (entry.path.startsWith("Versions/", end)) frameworks.set(entry.path.slice(0, end), []);
    }
  }
  for (const entry of frameworks.size > 0 ? entries : []) {
    for (const end of frameworkRootEnds(archive, entry.path))
      frameworks.get(entry.path.slice(0, end))?.push(entry);
  }
  return frameworks;
}

function* checkRoot(archive: Archive, root: string, inside: readonly Entry[]): Generator<Problem> {
  const versioned = new Set<string>();
  const notLinks = new Map<string, Entry>();
  for (const entry of inside) {
    const path = entry.path.slice(root.length);
    const [top = "", version, name] = path.split("/", 3);
    if (top === "Versions" && name !== undefined) {
      versioned.add(name);
      if (version === "Current") notLinks.set("Versions/Current", entry);
    } else if (path === "Versions/Current") {
      if (entry.kind !== "link") notLinks.set(path, entry);
    } else if (top !== "Versions" && !(path === top && entry.kind === "link") && !isTolerated(top)) {
      notLinks.set(top, entry);
    }
  }

  const framework = root.slice(0, -1);
  const where = framework === "" ? archive.name : `${framework} in ${archive.name}`;
  const copies = [...notLinks].filter(([name]) => name === "Versions/Current" || versioned.has(name));
  const copy = copies[0]?.[1];
  if (copy) {
    const binaries = inside.filter((entry) => entry.kind === "binary" && isCopyOfLink(archive, entry));
    yield {
      ...inArchive(archive, framework || undefined),
      message: `${where} has copies where it needs links: ${copies
        .map(([name]) => name)
        .sort()
        .join(", ")}`,
      help: "keep links when copying and packing it: zip with -y, and copy with cp -R or symlinks=True",
      marks: marks([copy.packedAt, "packed here"], [copy.addedAt, "copied here"]),
      notes: binaries.map(({ path }) => `copy: ${path} is a Mach-O file where a link should be`),
    };
  }
  for (const [name, entry] of notLinks) {
    if (name === "Versions/Current" || versioned.has(name)) continue;
    yield {
      ...inArchive(archive, root + name),
      message: `${name} lies in the root of ${where}, where only Versions and links may be`,
      help: "move it into Versions/A/Resources, or out of the framework",
      marks: marks([entry.addedAt ?? entry.packedAt, "added here"]),
    };
  }
}

/**
 * The signer deletes the signing lists, `codesign` allows .DS_Store and module.map, and `macos-detritus` reports `._*`
 * files.
 */
function isTolerated(name: string): boolean {
  return isListName(name) || name === ".DS_Store" || name === "module.map" || name.startsWith("._");
}
