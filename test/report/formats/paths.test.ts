import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { RULES } from "../../../rules/index.js";
import { audit, verify } from "../../../src/index.js";
import { annotations } from "../../../src/report/formats/github.js";
import { sarifLog } from "../../../src/report/formats/sarif.js";
import { BEFORE } from "../../support/audit.js";
import { markOn, problem, reportOf } from "../../support/problems.js";
import { XCFRAMEWORK } from "../../support/samples.js";
import { serve } from "../../support/server.js";
import { machO } from "../../support/signed.js";
import { tempFolder, writeFiles } from "../../support/temp.js";
import { zipOf } from "../../support/zip.js";

const UNSIGNED = machO();
const verified = (inputs, options = {}) => verify(inputs, { codesign: "never", ...options });

/** Creates a repository of `files`, and makes its `folder` the current folder until the test ends. */
function enterRepository(files, folder = "") {
  const top = tempFolder({ ".git/HEAD": "", ...files });
  const before = process.cwd();
  process.chdir(join(top, folder));
  onTestFinished(() => process.chdir(before));
  return top;
}

/** Returns the distinct places of the SARIF results, as "uri:line". */
function places(report) {
  const all = sarifLog(report, RULES).runs[0].results.map(({ locations: [{ physicalLocation }] }) => {
    return `${physicalLocation.artifactLocation.uri}:${physicalLocation.region.startLine}`;
  });
  return [...new Set(all)];
}

const annotated = (report) =>
  Array.from([...annotations(report)].join("").matchAll(/^::\w+ file=(.*?),line=(\d+)/gm), ([, ...at]) =>
    at.join(":"),
  );

describe("a path from the repository's root", () => {
  test.each([["Vendor"], ["."], ["Vendor/bin/tool"], ["../app/Vendor/"], ["linked"]])(
    "is given for a binary in %s",
    async (input) => {
      const files = { "app/Vendor/bin/tool": UNSIGNED, "app/linked": { link: "Vendor" } };
      enterRepository(files, "app");
      const report = await verified(input);
      expect([places(report), annotated(report)]).toEqual([
        ["app/Vendor/bin/tool:1"],
        ["app/Vendor/bin/tool:1"],
      ]);
    },
  );

  test("is given for each of several inputs, absolute ones too, and a zip stands for what it holds", async () => {
    const zip = await zipOf({ "bin/tool": UNSIGNED });
    const top = enterRepository({ "a/tool": UNSIGNED, "b/kit.zip": zip, "c/in/kit.zip": zip }, "a");
    const report = await verified([".", join(top, "b/kit.zip"), "../c"]);
    expect(places(report).sort()).toEqual(["a/tool:1", "b/kit.zip:1", "c/in/kit.zip:1"]);
  });

  test("names a bundle by its Info.plist, and a changed file by itself", async () => {
    const kit = `Pods/TSBackgroundFetch.xcframework`;
    const top = enterRepository({});
    cpSync(XCFRAMEWORK.path, join(top, kit), { recursive: true });
    expect(places(await verified(kit, { teamId: "ABCDE12345" }))).toContain(`${kit}/Info.plist:1`);
    writeFiles(top, { [`${kit}/added.txt`]: "" });
    for (const input of [kit, "Pods"]) expect(places(await verified(input))).toContain(`${kit}/added.txt:1`);
  });

  test("is that of the input's repository when the current folder is in none", async () => {
    const top = tempFolder({ "app/.git/HEAD": "", "app/bin/tool": UNSIGNED });
    enterRepository({});
    expect(places(await verified(join(top, "app/bin")))).toEqual(["bin/tool:1"]);
  });

  test("leads to the line of a list in an audited folder, and not to another file of that name", async () => {
    const files = { ...BEFORE, "entitlements.txt": "bin/tool\ngone\n" };
    const top = enterRepository({ "entitlements.txt": "", "out/a.zip": await zipOf(files) });
    writeFiles(join(top, "out/a"), files);
    expect(places(await audit("out/a"))).toEqual(["out/a/entitlements.txt:2"]);
    expect(places(await audit("out/a.zip"))).toEqual(["out/a.zip:1"]);
  });

  test("is given for a file above the GN root, and for one that a sparse checkout leaves out", () => {
    const sourceRoot = join(tempFolder({ ".git/HEAD": "", DEPS: "", "engine/src/.gn": "" }), "engine/src");
    const problems = ["../../DEPS", "flutter/absent.gn"].map((path) =>
      problem({ path, marks: [markOn({ path, text: "\nx" }, "x")] }),
    );
    const report = reportOf(problems, { sourceRoot });
    const expected = ["DEPS:2", "engine/src/flutter/absent.gn:2"];
    expect([places(report), annotated(report)]).toEqual([expected, expected]);
  });

  test("is that of the builder file for a published zip with no line to show", () => {
    const sourceRoot = join(tempFolder({ ".git/HEAD": "", "src/flutter/ci/builders/mac.json": "" }), "src");
    const report = reportOf([problem({ builder: "mac.json" })], { sourceRoot });
    expect(places(report)).toEqual(["src/flutter/ci/builders/mac.json:1"]);
  });
});

describe("what lies outside the repository gets a relative URI", () => {
  test("from a URL's host and path", async () => {
    const zip = await zipOf({ tool: UNSIGNED });
    const url = await serve((_request, response) => response.end(zip));
    const report = await verified(`${url}/v1/kit.zip?signature=secret`);
    expect(places(report)).toEqual([`127.0.0.1%3A${new URL(url).port}/v1/kit.zip:1`]);
    expect(annotated(report)).toEqual([]);
  });

  test("from the last name of a path", async () => {
    const zip = join(tempFolder({ "kit.zip": await zipOf({ tool: UNSIGNED }) }), "kit.zip");
    enterRepository({});
    expect(places(await verified(zip))).toEqual(["kit.zip:1"]);
  });

  test("also for an entry whose name leads out of its folder", () => {
    enterRepository({ "in/tool": "", other: "" });
    expect(places(reportOf([problem({ archive: "in", path: "../other" })]))).toEqual(["in:1"]);
  });
});
