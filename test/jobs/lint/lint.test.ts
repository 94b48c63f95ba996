import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import { cli, cliJson } from "../../support/cli.js";
import {
  ARCHIVES,
  change,
  engine,
  faults,
  FIXTURES,
  HOST_BUILDER,
  HOST_ONLY,
  IOS_SCRIPT,
  NO_SHADERC_METADATA,
  read,
  SHADERC,
  SHAPES,
} from "../../support/engine.js";
import { commitAll, git, initRepository } from "../../support/git.js";

const SUBSET = "flutter/tools/subset/BUILD.gn";
const HOST_FLAG = "--builder=mac_host_engine";
const OLD_FAULT = { [SUBSET]: ['[ "bin/subset" ]', "[]"] };

test("the clean fixture exits 0, and the faulty one 1", async () => {
  expect(await cli(["lint", join(FIXTURES, "engine")])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("No problems found."),
  });
  const { exitCode, report } = await cliJson(["lint"], { cwd: join(FIXTURES, "faulty") });
  expect(exitCode).toBe(1);
  expect(faults(report)).toEqual([
    "stale-entry Kit.xcframework/ios-amr64/Kit.framework/Kit",
    "unlisted-binary Kit.xcframework/ios-arm64/Kit.framework/Kit",
    "unlisted-binary libshapes.dylib",
  ]);
});

test.each([
  ["dart_dynamic_modules=false", 0],
  ["dart_dynamic_modules=true", 1],
  ["dart_dynamic_modules", 2],
  ["list=[1,", 2],
])("--gn-arg %s exits %i", async (arg, exitCode) => {
  expect((await cli(["lint", engine(), "--gn-arg", arg, HOST_FLAG])).exitCode).toBe(exitCode);
});

test("an inline ignore silences its finding, and is reported once it silences none", async () => {
  const comment = {
    [SHADERC]: ["host_tool(", "# codesign-audit: ignore[unlisted-binary] Signed elsewhere.\nhost_tool("],
  };
  const root = engine(comment);
  expect(faults(await lint(root))).toEqual(["unused-ignore"]);
  change(root, NO_SHADERC_METADATA);
  expect((await lint(root)).findings).toEqual([]);
});

describe("given files", () => {
  test.each([
    [SHADERC, ["unlisted-binary shaderc"]],
    [ARCHIVES, ["unlisted-binary shaderc"]],
    ["flutter/build/components.gni", ["unlisted-binary shaderc"]],
    [SUBSET, ["unlisted-binary bin/subset"]],
    [HOST_BUILDER, ["unlisted-binary bin/subset", "unlisted-binary shaderc"]],
    [SHAPES, []],
    [IOS_SCRIPT, []],
  ])("%s takes part in %j", async (file, expected) => {
    expect(faults(await lint(join(engine({ ...OLD_FAULT, ...NO_SHADERC_METADATA }), file)))).toEqual(
      expected,
    );
  });

  test("a group that drops a collector's path takes part", async () => {
    const root = engine({ [SHAPES]: ['      ":outline_plugin",\n      ":shapes",\n', '      ":shapes",\n'] });
    expect(faults(await lint(join(root, SHAPES)))).toEqual(["unlisted-binary plugins/outline.bundle"]);
  });

  test("one that no zip needs is still parsed", async () => {
    const root = engine({ "flutter/other/BUILD.gn": "x = [" });
    expect(faults(await lint(join(root, "flutter/other/BUILD.gn")))).toEqual(["syntax-error"]);
  });
});

describe.each([
  ["the monorepo", "engine/src", "../.."],
  ["a repository of flutter/ alone", "src", "flutter"],
])("--base in %s", (_, at, top) => {
  function repository() {
    const root = engine(OLD_FAULT, { at });
    initRepository(join(root, top));
    return { root, repo: join(root, top) };
  }

  test("leaves out old findings", async () => {
    const { exitCode, report } = await cliJson(["lint", repository().root, "--base", "HEAD"]);
    expect([exitCode, report.findings, report.base]).toMatchObject([
      0,
      [],
      { changes: [], knownFindings: 2 },
    ]);
  });

  test("reports a new one in a file that the change did not touch, and leaves the work tree alone", async () => {
    const { root, repo } = repository();
    git(repo, "switch", "--quiet", "--create", "feature");
    change(root, NO_SHADERC_METADATA);
    commitAll(repo);
    const report = await lint(root, { base: "main", ...HOST_ONLY });
    expect(faults(report)).toEqual(["unlisted-binary shaderc"]);
    expect(report.findings[0].locations[0].file).toBe(ARCHIVES);
    expect(report.base.changes[0]).toMatchObject({
      path: "shaderc",
      change: "moved",
      from: "entitlements.txt",
      to: undefined,
    });
    expect(git(repo, "status", "--porcelain")).toBe("");
  });

  test("keeps a finding old when lines move and its builder file is renamed", async () => {
    const { root } = repository();
    change(root, {
      [SUBSET]: [/^/, "\n\n"],
      "flutter/ci/builders/mac_host.json": read(root, HOST_BUILDER),
      [HOST_BUILDER]: null,
    });
    expect(await lint(root, { base: "HEAD" })).toMatchObject({ findings: [], base: { changes: [] } });
  });

  test("prints the binaries whose listing changes, even inside an opaque folder", async () => {
    const { root } = repository();
    change(root, { [ARCHIVES]: ['"dart-sdk/bin/dart",', '"dart-sdk/bin/dartvm",'] });
    const { exitCode, stdout } = await cli(["lint", root, "--base", "HEAD", HOST_FLAG]);
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(
      /dart-sdk-darwin-x64.zip +moved +dart-sdk\/bin\/dart +entitlements.txt -> no list\n.*added +dart-sdk\/bin\/dartvm /,
    );
  });

  test("with --fix fixes only what is new", async () => {
    const { root } = repository();
    change(root, NO_SHADERC_METADATA);
    expect((await cli(["lint", root, "--base", "HEAD", "--fix", HOST_FLAG])).exitCode).toBe(0);
    expect(faults(await lint(root))).toEqual(["unlisted-binary bin/subset"]);
  });
});

test.each([
  ["a file that is not read", { "flutter/README.md": "text" }],
  ["a new file in a folder that is packed", { "flutter/tools/shaderc/include/new.glsl": "text" }],
  ["a build file", NO_SHADERC_METADATA],
  ["a new builder", { "flutter/ci/builders/mac_new.json": "{" }],
  ["a file that is gone", { [SHADERC]: null }],
])("--base gives what two whole lints give, after a change to %s", async (_, changes) => {
  const root = engine({ [SHAPES]: ["without_entitlement_file_path", "unread_key"] });
  initRepository(root);
  const known = new Set((await lint(root)).findings.map(({ fingerprint }) => fingerprint));
  change(root, changes);
  const fresh = (await lint(root)).findings.filter(({ fingerprint }) => !known.has(fingerprint));
  expect(known.size).toBeGreaterThan(0);
  expect((await lint(root, { base: "HEAD" })).findings).toEqual(fresh);
});
