import { expect, test } from "vitest";
import { explain } from "../../../src/index.js";
import { cli } from "../../support/cli.js";
import { ARCHIVES, engine, IOS_SCRIPT, NO_SHADERC_METADATA, read, SHADERC } from "../../support/engine.js";

test("draws the path to the leaf, and the line that lists it", async () => {
  const { exitCode, stdout } = await cli(["explain", "libshapes.dylib", "--builder", "mac_host_engine"], {
    cwd: engine(),
  });
  expect(exitCode).toBe(0);
  expect(stdout).toMatchInlineSnapshot(`
    "libshapes.dylib in darwin-x64/artifacts.zip  dylib x86_64, from mac_host_engine.json
    libshapes.dylib in darwin-arm64/artifacts.zip  dylib arm64, from mac_host_engine.json
    libshapes.dylib in darwin-x64-ddm/artifacts.zip  dylib x86_64, from mac_host_engine.json
    ├─ //flutter/build/archives:artifacts  flutter/build/archives/BUILD.gn:23
    │  └─ //flutter/tools/shapes:libraries  flutter/tools/shapes/BUILD.gn:27
    │     └─ //flutter/tools/shapes:shapes (leaf)  flutter/tools/shapes/BUILD.gn:3
    ├─ packed at  flutter/build/archives/BUILD.gn:80
    └─ in without_entitlements.txt
       ├─ without_entitlement_file_path = [ "libshapes.dylib" ]  flutter/tools/shapes/BUILD.gn:7
       └─ written by //flutter/build/archives:without_entitlements  flutter/build/archives/BUILD.gn:16

    assumed: dart_dynamic_modules = false, the only value that gives the published zip's name
    "
  `);
});

test.each(["libshapes.dylib", "shapes", "//flutter/tools/shapes", "//flutter/tools/shapes:shapes"])(
  "finds a binary by %s",
  async (name) => {
    const { explanations } = await explain(name, { checkout: engine() });
    expect(new Set(explanations.map(({ path }) => path))).toEqual(new Set(["libshapes.dylib"]));
  },
);

test("shows a generator's binary with its script's lines", async () => {
  const { explanations } = await explain("gen_snapshot_arm64", { checkout: engine() });
  expect(explanations[0]).toMatchObject({
    archive: "ios/artifacts.zip",
    list: "entitlements.txt",
    addedAt: { file: IOS_SCRIPT, snippet: expect.stringContaining("shutil.copy2") },
    listedAt: { file: IOS_SCRIPT, snippet: "  with_entitlements = ['gen_snapshot_arm64']" },
  });
});

test("knows a binary in an opaque folder from its entry", async () => {
  const { explanations } = await explain("dart", { checkout: engine() });
  expect(explanations).toMatchObject([
    { path: "dart-sdk/bin/dart", within: "dart-sdk", listedAt: { file: ARCHIVES } },
  ]);
});

test("gives the edit for an unlisted binary, and does not make it", async () => {
  const checkout = engine(NO_SHADERC_METADATA);
  const [first] = (await explain("shaderc", { checkout })).explanations;
  expect(first.list).toBeUndefined();
  expect(first.diff).toContain(`+++ b/${SHADERC}`);
  expect(first.diff).toContain('+    entitlement_file_path = [ "shaderc" ]');
  expect(read(checkout, SHADERC)).not.toContain("metadata");
});

test("lists every zip without a name", async () => {
  const { stdout } = await cli(["explain", "--checkout", engine()]);
  expect(stdout).toMatch(
    /^darwin-x64\/subset.zip +from mac_host_engine.json\n +bin\/subset +without_entitlements.txt +executable x86_64$/m,
  );
  expect(stdout).toMatch(/dart-sdk\/bin\/dart +entitlements.txt +inside dart-sdk/);
});

test("names the nearest binary when there is none of that name", async () => {
  const { exitCode, stderr } = await cli(["explain", "shadrec", "--checkout", engine()]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain("did you mean shaderc?");
});
