import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import {
  ARCHIVES,
  change,
  engine,
  faults,
  HOST_BUILDER,
  IOS_SCRIPT,
  NO_SHADERC_METADATA,
  SHADERC,
  SHAPES,
} from "../../support/engine.js";

const zipNamed = (report, name, builder = "mac_host_engine.json") =>
  report.archives.find((it) => it.name === name && it.builder === builder);

describe.each([
  ["bare", false],
  ["synced", true],
])("a %s checkout", (_, synced) => {
  let linted;
  const cleanReport = () => (linted ??= lint(engine({}, { synced })));

  test("is clean, and has the zips that Mac builds publish", async () => {
    const report = await cleanReport();
    expect(report.findings).toEqual([]);
    expect([...new Set(report.archives.map(({ name }) => name))].sort()).toEqual([
      "android-arm64-release/darwin-x64.zip",
      "dart-sdk-darwin-x64.zip",
      "darwin-arm64/artifacts.zip",
      "darwin-x64-ddm/artifacts.zip",
      "darwin-x64-release/artifacts.zip",
      "darwin-x64/KitMacOS.dSYM.zip",
      "darwin-x64/KitMacOS.framework.zip",
      "darwin-x64/artifacts.zip",
      "darwin-x64/subset.zip",
      "ios-release/artifacts.zip",
      "ios/artifacts.zip",
    ]);
  });

  test("gives each binary its kind, architecture and list", async () => {
    const { binaryDetails } = zipNamed(await cleanReport(), "darwin-arm64/artifacts.zip");
    expect(binaryDetails.map(({ path, type, list }) => [path, type, list])).toEqual([
      ["gen_snapshot", "executable", "entitlements.txt"],
      ["libshapes.dylib", "dylib", "without_entitlements.txt"],
      ["plugins/outline.bundle", "bundle", "without_entitlements.txt"],
      ["shaderc", "executable", "entitlements.txt"],
      ["tester", "executable", "entitlements.txt"],
    ]);
    expect(binaryDetails[1].architectures).toEqual(["arm64"]);
  });

  test("follows copy and lipo steps, and tells code for Android from Mach-O", async () => {
    const report = await cleanReport();
    expect(
      zipNamed(report, "android-arm64-release/darwin-x64.zip", "mac_android_aot_engine.json").binaryDetails,
    ).toEqual([
      {
        path: "gen_snapshot",
        type: "executable",
        architectures: ["arm64", "x86_64"],
        list: "entitlements.txt",
      },
    ]);
  });

  test("lets the destination decide the list", async () => {
    const { lists } = zipNamed(await cleanReport(), "darwin-x64/subset.zip");
    expect(lists).toEqual({ "without_entitlements.txt": ["bin/subset"] });
  });
});

test("says which value of an absent variable it took from a zip's name", async () => {
  expect((await lint(engine())).assumed).toEqual([expect.stringContaining("dart_dynamic_modules = false")]);
  expect((await lint(engine(), { gnArgs: { dart_dynamic_modules: false } })).assumed).toEqual([]);
});

describe("an unlisted binary", () => {
  test("is blamed on a leaf with no metadata", async () => {
    const report = await lint(engine(NO_SHADERC_METADATA));
    expect(faults(report)).toEqual(["unlisted-binary shaderc"]);
    expect(report.findings[0].notes).toEqual([
      `leaf: //flutter/tools/shaderc:shaderc (${SHADERC}:3)`,
      "cause: no metadata on the leaf names it",
    ]);
    expect(report.findings[0].locations[0]).toMatchObject({
      file: ARCHIVES,
      snippet: '        destination = "shaderc"',
    });
  });

  test("is blamed on a collector that does not reach the leaf", async () => {
    const report = await lint(engine({ [ARCHIVES]: ['      "//flutter/shell/testing",\n', ""] }));
    expect(faults(report)).toEqual(["unlisted-binary tester"]);
    expect(report.findings[0].notes[1]).toContain("does not reach");
  });

  test("is none while another path reaches the leaf", async () => {
    const report = await lint(engine({ [ARCHIVES]: ['      "//flutter/tools/shaderc",\n', ""] }));
    expect(report.findings).toEqual([]);
  });

  test("is found behind a barrier", async () => {
    const report = await lint(
      engine({ [SHAPES]: ['      ":outline_plugin",\n      ":shapes",\n', '      ":shapes",\n'] }),
    );
    expect(faults(report)).toEqual(["unlisted-binary plugins/outline.bundle"]);
  });
});

test.each([
  [
    "a misspelled entry",
    { [SHADERC]: ['[ "shaderc" ]', '[ "shadrec" ]'] },
    ["stale-entry shadrec", "unlisted-binary shaderc"],
  ],
  [
    "a misspelled key",
    { [SHADERC]: ["entitlement_", "entitlements_"] },
    ["misspelled-metadata-key", "unlisted-binary shaderc"],
  ],
  [
    "an entry written twice",
    { [SHADERC]: ['[ "shaderc" ]', '[ "shaderc", "shaderc" ]'] },
    ["duplicate-entry shaderc"],
  ],
  [
    "an entry in two lists",
    { [SHAPES]: ['[ "libshapes.dylib" ]', '[ "libshapes.dylib", "tester" ]'] },
    ["conflicting-entry tester"],
  ],
  [
    "a zip that loses its list",
    { "flutter/tools/subset/BUILD.gn": ['"without_entitlements.txt"', '"list.txt"'] },
    ["missing-signing-lists"],
  ],
  [
    "a renamed zip",
    { "flutter/tools/subset/BUILD.gn": ["subset.zip", "subsets.zip"] },
    ["archive-not-produced"],
  ],
  [
    "a zip's target that is not built",
    { [HOST_BUILDER]: [', "flutter/tools/subset"]', "]"] },
    ["archive-not-produced"],
  ],
  [
    "a generator's zip that is renamed",
    { [IOS_SCRIPT]: ["'artifacts.zip'", "'artefacts.zip'"] },
    ["archive-not-produced"],
  ],
  ["a syntax error", { [SHADERC]: ["sources = [", "sources = [["] }, ["syntax-error"]],
  ["a dep on no target", { [ARCHIVES]: ["shapes:libraries", "shapes:librarys"] }, ["syntax-error"]],
  [
    "a dependency cycle",
    { [SHADERC]: ["  sources", '  deps = [ "//flutter/shell/testing" ]\n  sources'] },
    ["syntax-error"],
  ],
  ["a builder file that is not JSON", { [HOST_BUILDER]: ['"builds": [', '"builds": [,'] }, ["syntax-error"]],
  [
    "a flag that tools/gn refuses",
    { [HOST_BUILDER]: ['"--cpu", "x64"', '"--cpu", "x65"'] },
    ["syntax-error"],
  ],
])("%s is reported, and nothing that follows from it", async (_, changes, expected) => {
  expect(faults(await lint(engine(changes)))).toEqual(expected);
});

test("a generator's input that is not built is one fault", async () => {
  const report = await lint(engine({ [HOST_BUILDER]: [', "flutter/shell/darwin:framework"]', "]"] }));
  expect([...new Set(report.findings.map(({ rule }) => rule))]).toEqual(["input-not-built"]);
});

test("a syntax error leaves the zips that do not need its file checked", async () => {
  const report = await lint(
    engine({ "flutter/tools/subset/BUILD.gn": ["sources = [", "sources = [["], ...NO_SHADERC_METADATA }),
  );
  expect(faults(report)).toEqual(["syntax-error", "unlisted-binary shaderc"]);
  expect(report.notChecked).toContainEqual(expect.stringContaining("darwin-x64/subset.zip"));
});

describe("an error in a generator's task", () => {
  const IOS_BUILDER = "flutter/ci/builders/mac_ios_engine.json";
  const TYPO = ["x86_64", "x84_64"];
  const zipsWith = ({ findings }, id) => [
    ...new Set(findings.filter(({ rule }) => rule === id).map((it) => it.archive)),
  ];

  test.each([
    ["a parameter that is refused", ['"--dsym"', '"--dsim"'], "syntax-error"],
    ["an input that is not built", [/(?<="out\/ci\/ios_rel)ease/, "aese"], "input-not-built"],
  ])("such as %s leaves the zips of the other tasks checked", async (_, edit, rule) => {
    const report = await lint(engine({ [IOS_BUILDER]: edit, [IOS_SCRIPT]: TYPO }));
    expect(report.findings.map((it) => it.rule)).toContain(rule);
    expect(zipsWith(report, "stale-entry")).toEqual(["ios/artifacts.zip"]);
    expect(report.notChecked.filter((line) => line.includes(", until"))).toEqual([
      expect.stringContaining("ios-release/artifacts.zip"),
    ]);
  });
});

test("an archive that the config says is unsigned needs no lists", async () => {
  const root = engine({ "flutter/tools/subset/BUILD.gn": ['"without_entitlements.txt"', '"list.txt"'] });
  const faultsWith = async (archive) => {
    const unsignedArchives = [{ archive, reason: "Its users sign it." }];
    change(root, { "codesign-audit.json": JSON.stringify({ unsignedArchives }) });
    return faults(await lint(root));
  };
  expect(await faultsWith("*/subset.zip")).toEqual([]);
  expect(await faultsWith("*/other.zip")).toEqual(["missing-signing-lists", "unused-ignore"]);
});

describe("an unknown condition", () => {
  const guard = 'if (exec_script("//probe.py", [], "value")) {';
  const packed = (extra) => ({
    [ARCHIVES]: [
      "  if (is_mac) {",
      `  ${guard}\n files += [ { source = "$root_out_dir/gen_snapshot"\n destination = "${extra}" } ]\n }\n  if (is_mac) {`,
    ],
  });

  test("around an unlisted binary is a warning, not an error", async () => {
    expect(faults(await lint(engine(packed("extra"))))).toEqual(["incomplete-analysis extra"]);
  });

  test("hides no other fault", async () => {
    const report = await lint(engine({ ...packed("extra"), ...NO_SHADERC_METADATA }));
    expect(faults(report)).toEqual(["incomplete-analysis extra", "unlisted-binary shaderc"]);
  });
});

describe("--builder", () => {
  test.each(["mac_ios_engine", "mac_ios_engine.json", "flutter/ci/builders/mac_ios_engine.json"])(
    "takes %s",
    async (name) => {
      const { archives } = await lint(engine(), { builders: [name] });
      expect(archives.map((it) => it.name)).toEqual(["ios/artifacts.zip", "ios-release/artifacts.zip"]);
    },
  );

  test("names the nearest builder", async () => {
    await expect(lint(engine(), { builders: ["mac_ios_engin"] })).rejects.toThrow(
      "did you mean mac_ios_engine?",
    );
  });
});

test("what a local build left in out/ is not taken for the builder's", async () => {
  const root = engine({
    "out/ci/host_release/zip_archives/darwin-x64/subset.zip": "",
    [HOST_BUILDER]: [', "flutter/tools/subset"]', "]"],
  });
  expect(faults(await lint(root))).toEqual(["archive-not-produced"]);
});

test.each(["//flutter/list.txt", "../../../../secret.txt", "ABSOLUTE"])(
  "%s, outside the checkout, is not read",
  async (path) => {
    const root = engine(
      { "../secret.txt": "hidden\n", "flutter/list.txt": { link: "../../secret.txt" } },
      { at: "src" },
    );
    const source = path.replace("ABSOLUTE", join(root, "../secret.txt"));
    change(root, { [ARCHIVES]: ['"$target_gen_dir/dart_sdk_entitlements.txt")', `"${source}")`] });
    const report = await lint(root);
    expect(JSON.stringify(report)).not.toContain("hidden");
    expect(report.findings.map(({ rule }) => rule)).toContain("incomplete-analysis");
  },
);
