import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import { cli } from "../../support/cli.js";
import {
  ARCHIVES,
  change,
  engine,
  faults,
  FIXTURES,
  NO_SHADERC_METADATA,
  SHADERC,
  SHAPES,
} from "../../support/engine.js";
import { tempFolder } from "../../support/temp.js";

describe("the GN root is found", () => {
  test.each([
    ["engine/src", "../.."],
    ["engine/src", ".."],
    ["src", ".."],
    ["src", "."],
    ["src", "flutter/tools/shapes"],
    ["with spaces/ünï/src", SHADERC],
  ])("at %s from %s", async (at, from) => {
    const root = engine(NO_SHADERC_METADATA, { at });
    const report = await lint(join(root, from));
    expect(report.sourceRoot).toBe(root);
    expect(faults(report)).toEqual(["unlisted-binary shaderc"]);
  });

  test("above third-party code that has a .gn of its own", async () => {
    const root = engine({ "flutter/third_party/skia/.gn": "" });
    expect((await lint(join(root, "flutter/third_party/skia"))).sourceRoot).toBe(root);
  });
});

test("paths in two checkouts are refused", async () => {
  await expect(lint([engine(), engine()])).rejects.toThrow("several checkouts");
});

test.each([
  ["an empty folder", {}],
  ["a GN project with no zips", { "BUILD.gn": 'group("all") {\n}\n' }],
])("%s exits 2", async (_, files) => {
  const { exitCode, stdout, stderr } = await cli(["lint", tempFolder(files)]);
  expect([exitCode, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^.*nothing to check in .*\n$/);
});

describe("without builder files", () => {
  const NO_BUILDERS = {
    "flutter/ci": null,
    "flutter/.ci.yaml": null,
    "flutter/sky/tools": null,
    "flutter/shell/android/BUILD.gn": [/^/, 'assert(target_os == "android")\n'],
  };

  test("a folder for another system is named as not checked", async () => {
    expect((await lint(engine(NO_BUILDERS))).notChecked).toEqual([
      expect.stringContaining("//flutter/shell/android"),
    ]);
  });

  test("any other assertion that fails is a warning, not an error or a pass", async () => {
    const root = engine({
      ...NO_BUILDERS,
      "flutter/tools/subset/BUILD.gn": [/^/, 'declare_args() {\n  vendor = ""\n}\nassert(vendor != "")\n'],
    });
    expect(faults(await lint(root))).toEqual(["incomplete-analysis"]);
    expect(faults(await lint(root, { gnArgs: { vendor: "us" } }))).toEqual([]);
  });

  test("debug, profile and release are assumed", async () => {
    const report = await lint(engine(NO_BUILDERS));
    expect(report.findings).toEqual([]);
    expect(report.archives.map(({ name }) => name)).toEqual(
      expect.arrayContaining(
        ["", "-profile", "-release"].map((mode) =>
          expect.stringMatching(`^darwin-\\w+${mode}/artifacts.zip`),
        ),
      ),
    );
    expect(report.assumed).toContainEqual(expect.stringContaining("debug, profile and release"));
  });

  test("a fault is found", async () => {
    expect(faults(await lint(engine({ ...NO_BUILDERS, ...NO_SHADERC_METADATA })))).toEqual([
      "unlisted-binary shaderc",
    ]);
  });

  test("a script's lists are checked by themselves, with a warning that its zip is not known", async () => {
    const script = `with_entitlements = ["tool", "libkit.dylib"]\nwithout_entitlements = ["tool"]\n`;
    expect(faults(await lint(tempFolder({ "pack.py": script })))).toEqual([
      "conflicting-entry tool",
      "incomplete-analysis",
      "library-with-entitlements libkit.dylib",
    ]);
  });

  test("the config's builds are used", async () => {
    const builds = [
      { name: "tools", gnArgs: { target_os: "mac", target_cpu: "x64" }, targets: ["//flutter/tools/subset"] },
    ];
    const report = await lint(engine({ ...NO_BUILDERS, "codesign-audit.json": JSON.stringify({ builds }) }));
    expect(report.archives).toMatchObject([
      { name: "darwin-x64/subset.zip", builder: "tools", binaries: ["bin/subset"] },
    ]);
  });

  test("an engine that is cloned by itself is checked, and its files go by their own paths", async () => {
    const root = engine({ ".gn": null, "BUILD.gn": null, ...NO_SHADERC_METADATA });
    const report = await lint(join(root, "flutter"));
    const errors = report.findings.filter(({ severity }) => severity === "error");
    expect(faults({ findings: errors })).toEqual(["unlisted-binary shaderc"]);
    expect(`flutter/${errors[0].locations[0].file}`).toBe(ARCHIVES);
  });
});

describe("a partial checkout", () => {
  const FAULTS = expect.arrayContaining(["unlisted-binary libshapes.dylib"]);
  const faulty = (changes) => {
    const root = tempFolder();
    cpSync(join(FIXTURES, "faulty"), root, { recursive: true });
    change(root, changes);
    return root;
  };
  const USUAL_FLAGS = {
    "flutter/ci/builders/mac_engine.json": [
      '["mac", "arm64"]',
      '["--mac-cpu", "arm64"]',
      '["ios", "arm64"]',
      '["--ios"]',
    ],
  };

  test.each([
    ["tools/gn", { "flutter/tools/gn": null }],
    ["tools/gn and .gn", { "flutter/tools/gn": null, ".gn": null }],
    ["tools/gn and the build config", { "flutter/tools/gn": null, build: null }],
  ])("without %s gives its builders' flags their usual meaning", async (_, changes) => {
    const report = await lint(faulty({ ...USUAL_FLAGS, ...changes }));
    expect(faults(report)).toEqual(FAULTS);
    expect(faults(report)).not.toContain("syntax-error");
    expect(report.archives).toContainEqual(
      expect.objectContaining({ name: "darwin-arm64/artifacts.zip", builder: "mac_engine.json" }),
    );
    expect(report.assumed).toContainEqual(expect.stringContaining("usual meaning"));
  });

  test("that is the engine alone has its scripts followed, and fixed where they lie", async () => {
    const root = join(
      faulty({ ".gn": null, build: null, "BUILD.gn": null, "flutter/BUILD.gn": "" }),
      "flutter",
    );
    const { findings } = await lint(root);
    expect(findings.find(({ rule }) => rule === "stale-entry").locations[0].file).toBe(
      "sky/tools/create_xcframework.py",
    );
    await lint(root, { fix: true });
    expect((await lint(root)).findings).toEqual([]);
  });

  test("without a build config cannot prove that a zip is not made", async () => {
    const renamed = { "flutter/sky/tools/create_xcframework.py": [/\.zip/g, "2.zip"] };
    expect(faults(await lint(faulty(renamed)))).toContain("archive-not-produced");
    expect(faults(await lint(faulty({ ...renamed, build: null })))).toEqual([
      "incomplete-analysis",
      "unlisted-binary libshapes.dylib",
    ]);
  });

  test("that is the engine alone predicts what the whole checkout does", async () => {
    const contents = ({ archives }) =>
      archives.map(({ name, binaries, lists }) => ({ name, binaries, lists }));
    const alone = await lint(join(engine({ ".gn": null, "BUILD.gn": null, build: null }), "flutter"));
    expect(contents(alone)).toEqual(contents(await lint(engine())));
  });

  test("whose tools/gn is not Python gets a warning too", async () => {
    const report = await lint(faulty({ ...USUAL_FLAGS, "flutter/tools/gn": "#!/bin/sh\nexec gn gen $@\n" }));
    expect(faults(report)).toEqual(FAULTS);
    expect(report.findings).toContainEqual(
      expect.objectContaining({
        rule: "incomplete-analysis",
        message: expect.stringContaining("not Python"),
      }),
    );
  });

  test("of build files alone is found from the one leaf that a commit hook names", async () => {
    const root = faulty({
      ".gn": null,
      build: null,
      "BUILD.gn": null,
      "flutter/ci": null,
      "flutter/sky": null,
    });
    expect(faults(await lint(join(root, SHAPES)))).toEqual(["unlisted-binary libshapes.dylib"]);
  });

  test("has its zips found when the script that packs them has another name", async () => {
    const root = faulty({ "flutter/build/zip_bundle.gni": ["zip.py", "pack.py"] });
    expect(faults(await lint(root))).toEqual(FAULTS);
  });
});

describe("a single BUILD.gn", () => {
  const build = (metadata, condition = "true") => `import("//flutter/build/zip_bundle.gni")
executable("tool") { ${metadata} }
generated_file("list") {
  outputs = [ "$target_gen_dir/list.txt" ]
  data_keys = [ "entitlement_file_path" ]
  deps = [ ":tool" ]
}
zip_bundle("archive") {
  output = "$full_platform_name/tools.zip"
  deps = [ ":list", ":tool" ]
  files = [ { source = "$target_gen_dir/list.txt"  destination = "entitlements.txt" } ]
  if (${condition}) {
    files += [ { source = "$root_out_dir/tool"  destination = "tool" } ]
  }
}
`;
  const lintText = (text) => lint(join(tempFolder({ "BUILD.gn": text }), "BUILD.gn"));

  test("passes when it is right, and says what it assumed", async () => {
    const report = await lintText(build('metadata = { entitlement_file_path = [ "tool" ] }'));
    expect(report.findings).toEqual([]);
    expect(report.archives).toMatchObject([{ binaries: ["tool"], lists: { "entitlements.txt": ["tool"] } }]);
    expect(report.assumed).toContainEqual(expect.stringContaining("absent templates"));
  });

  test("fails on a fault in one mode", async () => {
    expect(faults(await lintText(build("", 'is_mac && flutter_runtime_mode == "profile"')))).toEqual([
      "unlisted-binary tool",
    ]);
  });

  test("passes when a binary and its entry stand under the same unknown condition", async () => {
    const metadata = 'if (ship) { metadata = { entitlement_file_path = [ "tool" ] } }';
    expect((await lintText(build(metadata, "ship"))).findings).toEqual([]);
    expect(faults(await lintText(build(metadata, "!ship")))).not.toEqual([]);
  });

  test("with no lists fails, unless only its own file can use the zip", async () => {
    const listless = build("").replace(/files = \[ \{.*/, "files = []");
    expect(faults(await lintText(listless))).toEqual(["missing-signing-lists"]);
    const hidden = listless.replace("files = []", 'files = []  visibility = [ ":*" ]');
    expect(faults(await lintText(hidden))).toEqual(["incomplete-analysis"]);
  });

  test("names a zip whose script it cannot follow", async () => {
    const action = 'action("a") { script = "a.sh"  outputs = [ "$root_out_dir/a.zip" ] }';
    expect((await lintText(action)).findings).toMatchObject([
      { rule: "incomplete-analysis", archive: "a.zip" },
    ]);
  });

  test("with only a leaf has its keys checked, and says that it has no zip", async () => {
    const report = await lintText('executable("a") { metadata = { entitlement_file_paths = [ "a" ] } }');
    expect(faults(report)).toEqual(["misspelled-metadata-key"]);
    expect(report.notChecked).toEqual([expect.stringContaining("pack none")]);
  });

  test("has its syntax error reported at its line", async () => {
    const { findings } = await lintText('\n\nexecutable("a") { x = }');
    expect(findings).toMatchObject([{ rule: "syntax-error", locations: [{ file: "BUILD.gn", line: 3 }] }]);
  });
});
