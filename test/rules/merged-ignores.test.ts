import { expect, test } from "vitest";
import { audit } from "../../src/index.js";
import { faults, identity, saveConfig, saveZip } from "../support/audit.js";
import { app, fat, flipped, framework, machO, under, without, xcframework } from "../support/signed.js";
import { verified } from "../support/verify.js";

const flat = framework("A", { identity, files: { "Docs/a": "a\n", "Docs/b": "b\n" } });
const versioned = framework("A", { identity, versioned: true, files: { "Resources/a.txt": "a" } });
const withHelper = app("A", {
  identity,
  files: { "MacOS/helper": flipped(machO({ identity }), 5000) },
  nested: { "MacOS/helper": "always" },
});
const inFramework = (files) => under("A.framework", files);
const seals = (...paths) => paths.map((path) => ["broken-seal", `A.framework/${path}`]);

function ignoring(entries, archive) {
  const ignore = entries.map(([rule, path]) => ({ rule, path, archive, reason: "known" }));
  return { ignore, rules: { "not-notarizable": "off" } };
}

const verifiedIgnoring = (files, entries) => verified(files, { config: saveConfig(ignoring(entries)) });

const ONE_RULE = [
  [
    "files with one cause",
    inFramework({ ...flat, "Docs/a": "a\r\n", "Docs/b": "b\r\n" }),
    seals("Docs/a", "Docs/b"),
  ],
  ["a folder that is gone", inFramework(without(flat, "Docs/a", "Docs/b")), seals("Docs/a", "Docs/b")],
  ["a new folder", inFramework({ ...flat, "New/a": "", "New/b/c": "" }), seals("New/a", "New/b/c")],
  ["stray files", inFramework({ ...versioned, "a.log": "", "b.log": "" }), seals("a.log", "b.log")],
  [
    "unsigned frameworks",
    under("A.xcframework", xcframework("A", { ios: framework("A"), tvos: framework("A") }, { identity })),
    ["ios", "tvos"].map((name) => ["xcframework-slice", `A.xcframework/${name}/A.framework`]),
  ],
];

test.each(ONE_RULE)("the finding for %s goes when each is ignored, or itself", async (_, files, entries) => {
  expect(faults(await verifiedIgnoring(files, entries))).toEqual([]);
  const { findings } = await verifiedIgnoring(files, entries.slice(1));
  expect(findings).toMatchObject([{ rule: entries[0][0] }]);
  expect(faults(await verifiedIgnoring(files, [[findings[0].rule, findings[0].path]]))).toEqual([]);
});

test.each([
  ...ONE_RULE,
  [
    "a moved file",
    inFramework({ ...without(versioned, "Versions/A/Resources/a.txt"), "a.txt": "a" }),
    seals("a.txt", "Versions/A/Resources/a.txt"),
  ],
  [
    "invalid nested code",
    under("A.app", withHelper),
    ["invalid-signature", "broken-seal"].map((rule) => [rule, "A.app/Contents/MacOS/helper"]),
  ],
  [
    "unsigned and ad hoc slices",
    { tool: fat(machO({ identity: "adhoc" }), machO({ architecture: "x86_64" })) },
    ["unsigned-code", "adhoc-signature"].map((rule) => [rule, "tool"]),
  ],
])("an audit calls no ignore for %s unused", async (_, files, entries) => {
  const zip = await saveZip(files);
  const config = saveConfig(ignoring(entries, zip));
  expect(faults(await audit([zip], { config, stage: "signed" }))).toEqual([]);
});

test("an ignore of the ad hoc slice does not hide the unsigned one", async () => {
  const tool = fat(machO({ identity: "adhoc" }), machO({ architecture: "x86_64" }));
  expect(faults(await verifiedIgnoring({ tool }, [["adhoc-signature", "tool"]]))).toEqual([
    "unsigned-code tool",
  ]);
});
