import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lint } from "../../src/index.js";
import { cli } from "../support/cli.js";
import { ARCHIVES, engine, faults, NO_SHADERC_METADATA, SHADERC } from "../support/engine.js";
import { tempFolder } from "../support/temp.js";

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
    "flutter/shell/android/BUILD.gn": [/^/, 'assert(target_os == "android")\n'],
  };

  test("a folder for another system is named as not checked", async () => {
    expect((await lint(engine(NO_BUILDERS))).notChecked).toEqual([
      expect.stringContaining("//flutter/shell/android"),
    ]);
  });

  test("any other assertion that fails is a doubt, not an error or a pass", async () => {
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
