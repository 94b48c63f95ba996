import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import { ARCHIVES, change, engine, faults, HOST_ONLY, read } from "../../support/engine.js";
import { initRepository } from "../../support/git.js";
import {
  CACHE_LIST,
  changedMonorepo,
  DEPS,
  monorepo,
  NEW_SDK,
  OLD_SDK,
  ROLL,
  SDK_FOLDERS,
} from "../../support/monorepo.js";
import { tempFolder, writeFiles } from "../../support/temp.js";
import { zipOf } from "../../support/zip.js";

const NO_CACHE_LIST = { [CACHE_LIST]: null };
const since = (root, options = {}) => lint(root, { base: "HEAD", ...options });
const mountsOf = (source) => Object.fromEntries(SDK_FOLDERS.map((folder) => [`//${folder}`, source]));

test("a plain lint passes, and names each opaque folder", async () => {
  expect(await lint(monorepo())).toMatchObject({
    findings: [],
    notChecked: [
      "what dart-sdk holds, in dart-sdk-darwin-x64.zip, dart-sdk-darwin-arm64.zip (--online or --mount supplies it)",
    ],
  });
});

describe("a roll", () => {
  test("whose contents were not seen is one warning at the line that changed", async () => {
    expect((await since(changedMonorepo(ROLL))).findings).toMatchObject([
      {
        rule: "unchecked-prebuilt",
        severity: "warning",
        help: expect.stringContaining("--online"),
        locations: [{ file: DEPS, line: 4 }],
        notes: ["packed in: dart-sdk-darwin-arm64.zip, dart-sdk-darwin-x64.zip"],
      },
    ]);
  });

  test.each([
    ["of something that no zip packs", ["v1.2", "v1.3"]],
    ["of a package for another system", ["linux-amd64", "linux-riscv64"]],
    [
      "that only rewrites the same pin",
      ["'git_revision:' + Var('dart_revision')", '"git_revision:{dart_revision}"'],
    ],
  ])("%s is no finding", async (_, edit) => {
    expect(faults(await since(changedMonorepo({ [DEPS]: edit })))).toEqual([]);
  });

  test("to a version that cannot be followed is a warning", async () => {
    const root = changedMonorepo({ [DEPS]: ["Var('dart_revision')", "Var('undeclared')"] });
    expect(faults(await since(root))).toEqual(["unchecked-prebuilt"]);
  });

  test("that breaks DEPS is a syntax error", async () => {
    const { findings } = await since(changedMonorepo({ [DEPS]: ["'v1.2',", "'v1.2"] }));
    expect(findings).toMatchObject([{ rule: "syntax-error", locations: [{ file: DEPS }] }]);
  });

  test("is checked against a mount, which does not stand for the base", async () => {
    const zip = `${tempFolder({ "sdk.zip": await zipOf(NEW_SDK) })}/sdk.zip`;
    const report = await since(changedMonorepo(ROLL, NO_CACHE_LIST), { mounts: mountsOf(zip), ...HOST_ONLY });
    expect(faults(report)).toEqual(["unlisted-binary dart-sdk/bin/dartvm"]);
    expect(report.base.changes.map(({ change, path }) => `${change} ${path}`)).toEqual(
      Array(2).fill("added dart-sdk/bin/dartvm"),
    );
  });

  test("is checked against a synced folder, and stays a warning for the CPU that is not synced", async () => {
    const root = changedMonorepo(ROLL, NO_CACHE_LIST);
    writeFiles(`${root}/${SDK_FOLDERS[0]}`, NEW_SDK);
    const report = await since(root, HOST_ONLY);
    expect(faults(report)).toEqual(["unchecked-prebuilt", "unlisted-binary dart-sdk/bin/dartvm"]);
    expect(report.findings[1].message).toContain(`rolls //${SDK_FOLDERS[1]},`);
  });

  test("that brings no binary passes once it is seen", async () => {
    expect(faults(await since(changedMonorepo(ROLL), { mounts: mountsOf(tempFolder(OLD_SDK)) }))).toEqual([]);
  });

  test("is found in a gclient checkout, for any package, wherever its folder is", async () => {
    const deps = `vars = {'v': 'version:1'}
deps = {'src/flutter/tools/helper': {'dep_type': 'cipd', 'packages': [{'package': 'kit/helper', 'version': Var('v')}]}}`;
    const root = engine({
      "flutter/DEPS": deps,
      [ARCHIVES]: ["rebase_path(prebuilt_dart_sdk)", 'rebase_path("//flutter/tools/helper")'],
    });
    initRepository(`${root}/flutter`);
    expect(faults(await lint(root))).toEqual([]);
    change(root, { "flutter/DEPS": ["version:1", "version:2"] });
    expect((await since(root, HOST_ONLY)).findings).toMatchObject([
      { rule: "unchecked-prebuilt", locations: [{ file: "flutter/DEPS", line: 1 }] },
    ]);
  });

  test("is reported to a commit hook that names DEPS alone", async () => {
    const root = changedMonorepo(ROLL);
    expect(faults(await since(`${root}/${DEPS}`))).toEqual(["unchecked-prebuilt"]);
    const seen = await since(`${root}/${DEPS}`, { mounts: mountsOf(tempFolder(NEW_SDK)) });
    expect(faults(seen)).toContain("unlisted-binary dart-sdk/bin/dartvm");
  });
});

describe("while the pin is unchanged", () => {
  const DROP_DART = { [ARCHIVES]: ['      "dart-sdk/bin/dart",\n', ""] };

  test("a mount stands for the base too", async () => {
    const root = changedMonorepo({ [DEPS]: ["v1.2", "v1.3"] }, NO_CACHE_LIST);
    expect(await since(root, { mounts: mountsOf(tempFolder(NEW_SDK)), ...HOST_ONLY })).toMatchObject({
      findings: [],
      base: { knownFindings: 2 },
    });
  });

  test("an entry that is dropped is an unlisted binary, which --fix puts back", async () => {
    const root = changedMonorepo(DROP_DART);
    const report = await since(root);
    expect(faults(report)).toEqual(["unlisted-binary dart-sdk/bin/dart"]);
    expect(report.base.changes[0]).toMatchObject({
      change: "moved",
      from: "entitlements.txt",
      to: undefined,
    });
    expect((await since(root, { fix: true })).findings).toEqual([]);
    expect(read(root, ARCHIVES)).toContain('"dart-sdk/bin/dart",');
  });

  test("a list that is no longer packed is missing", async () => {
    const root = changedMonorepo({ [ARCHIVES]: [/ {6}\{\n.*dart_sdk_entitlements.txt"\)\n.*\n.*\n/, ""] });
    expect(faults(await since(root))).toEqual(["missing-signing-lists"]);
  });

  test("but an entry may go with a roll", async () => {
    const root = changedMonorepo({ ...ROLL, ...DROP_DART }, NO_CACHE_LIST);
    const report = await since(root, HOST_ONLY);
    expect(faults(report)).toEqual(["unchecked-prebuilt"]);
    expect(report.base.changes[0]).toMatchObject({ change: "removed", path: "dart-sdk/bin/dart" });
  });

  test("and without any pin, a dropped entry is reported as unknown", async () => {
    const root = changedMonorepo(DROP_DART, { ...NO_CACHE_LIST, [DEPS]: null });
    expect(faults(await since(root))).toEqual(["incomplete-analysis dart-sdk/bin/dart"]);
  });
});
