// Reports a disk image or archive that may hold code and was not opened.
import type { Unopened, UnopenedFacts } from "../../src/model/facts/container.js";
import type { Rule } from "../../src/model/rule.js";

/**
 * Returns undefined when no warning is needed, because a bundle's seal covers the file or another rule reports the
 * cause.
 */
function describe(container: Unopened): [what: string, help: string] | undefined {
  const unpack = "unpack it with its own tool, and verify the folder";
  switch (container.why) {
    case "image-files":
      return ["whose files were not opened", "mount it with `hdiutil attach`, and verify the volume"];
    case "encrypted":
      return [
        "so neither its signature nor its files were checked",
        "mount it with `hdiutil attach` and its password, and verify the volume",
      ];
    case "unsupported":
      return ["which codesign-audit does not open", unpack];
    case "unreadable":
      return [`which could not be opened: ${container.error}`, unpack];
    case "bundled":
    case "invalid-package":
      return undefined;
  }
}

export const unopenedContainer: Rule<UnopenedFacts> = {
  id: "unopened-container",
  severity: "warning",
  summary: "Something that may hold code was not opened, such as a disk image's files or an encrypted image.",
  page: `The report says nothing about the code inside such a container. A valid signature on a disk image shows who
made the image and that it is unchanged, but not that the app inside is signed. Archives in a format that is not read,
such as 7z, rar, xip and asar, get this warning too.

Open it with its own tool, and verify what comes out:

\`\`\`diff
 codesign-audit verify Foo.dmg --team-id ABCDE12345
+hdiutil attach Foo.dmg -mountpoint volume
+codesign-audit verify volume/Foo.app --team-id ABCDE12345
\`\`\`

An archive inside a bundle gets the warning only where notarization is checked, because the bundle's seal covers its
bytes. It is named under "not checked" either way.`,

  *check({ container, archive, builder }) {
    const [what, help] = describe(container) ?? [];
    if (what === undefined || help === undefined) return;
    const { path, format } = container;
    const name = archive === undefined || archive === path ? path : `${path} in ${archive}`;
    yield { archive, builder, path, message: `${name} is ${format}, ${what}`, help };
  },
};
