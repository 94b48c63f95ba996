import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { audit } from "../../../src/index.js";
import { auditOf, faults, saveConfig, without } from "../../support/audit.js";
import { cli } from "../../support/cli.js";
import { ARCHIVES, engine, IOS_SCRIPT, NO_SHADERC_METADATA, SHADERC } from "../../support/engine.js";
import { fixtureFiles, fixtureZips } from "../../support/release.js";
import { machO } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";

const TOOLS = "darwin-arm64/artifacts.zip";
const files = await fixtureFiles("unsigned");
const lacksShaderc = { ...files[TOOLS], "entitlements.txt": "gen_snapshot\ntester\n" };

describe("audit --checkout", () => {
  it.each([
    ["unsigned", false],
    ["unsigned", true],
    ["signed", false],
  ])("passes the fixture's zips, known by their paths (%s, synced: %s)", async (stage, synced) => {
    const zips = await fixtureZips(stage);
    const [folder, names] = [tempFolder(zips), Object.keys(zips)];
    const inputs = names.map((name) => join(folder, name));
    const report = await audit(inputs, { checkout: engine({}, { synced }) });
    expect(report).toMatchObject({ findings: [], failures: [], assumed: [] });
    expect(report.archives.map(({ publishedAs }) => publishedAs)).toEqual(names);
  });

  it.each(["unsigned", "signed"])(
    "recognizes a renamed %s zip by its contents, and names another match",
    async (stage) => {
      const zips = await fixtureZips(stage);
      const names = [
        TOOLS,
        "darwin-x64/subset.zip",
        "dart-sdk-darwin-x64.zip",
        "ios/artifacts.zip",
        "darwin-x64/artifacts.zip",
      ];
      const folder = tempFolder(Object.fromEntries(names.map((name, index) => [`${index}.zip`, zips[name]])));
      const report = await audit(
        names.map((_, index) => join(folder, `${index}.zip`)),
        { checkout: engine() },
      );
      expect(report.findings).toEqual([]);
      expect(report.archives.map(({ publishedAs }) => publishedAs)).toEqual(names);
      expect(report.assumed).toEqual([expect.stringContaining("darwin-x64-ddm/artifacts.zip")]);
    },
  );

  it("takes --archive over the path, and refuses a name that is not published", async () => {
    const options = { checkout: engine(), name: TOOLS };
    const report = await auditOf(files[TOOLS], { ...options, archive: "darwin-x64-release/artifacts.zip" });
    expect(faults(report)).toContain("archive-drift tester");
    await expect(auditOf(files[TOOLS], { ...options, archive: "subset.zip" })).rejects.toThrow(
      "did you mean darwin-x64/subset.zip?",
    );
    await expect(auditOf(files[TOOLS], { archive: TOOLS })).rejects.toThrow("pass --checkout too");
  });

  it("still audits a zip that is like none of the checkout's, as a failure", async () => {
    const report = await auditOf({ stranger: machO() }, { checkout: engine() });
    expect(faults(report)).toEqual(["missing-signing-lists"]);
    expect(report.failures).toMatchObject([{ message: expect.stringContaining("--archive") }]);
  });

  it("does not take a zip that cannot be predicted for another", async () => {
    const report = await auditOf(files[TOOLS], { checkout: engine({ [ARCHIVES]: "}" }), name: TOOLS });
    expect(report.findings).toMatchObject([{ rule: "incomplete-analysis", locations: [{ file: ARCHIVES }] }]);
  });

  it("points an unlisted binary at the GN target that lacks metadata", async () => {
    const checkout = engine(NO_SHADERC_METADATA);
    const { findings, sourceRoot } = await auditOf(lacksShaderc, { checkout });
    expect(sourceRoot).toBe(checkout);
    expect(findings).toMatchObject([
      { rule: "unlisted-binary", path: "shaderc", help: expect.stringContaining("entitlement_file_path") },
    ]);
    expect(findings[0].locations.map(({ file }) => file)).toEqual([ARCHIVES, SHADERC]);
  });

  it("points a misspelled entry at the script's literal", async () => {
    const name = "ios/artifacts.zip";
    const checkout = engine({ [IOS_SCRIPT]: ["x86_64-simulator", "x84_64-simulator"] });
    const list = files[name]["without_entitlements.txt"].replace("x86", "x84");
    const { findings } = await auditOf(
      { ...files[name], "without_entitlements.txt": list },
      { checkout, name },
    );
    expect(findings.map(({ rule }) => rule)).toEqual(["stale-entry", "unlisted-binary"]);
    expect(findings[0].locations).toMatchObject([
      { file: IOS_SCRIPT, snippet: expect.stringContaining("x84_64") },
    ]);
  });

  it("reports drift where the zip was built from something else", async () => {
    const changed = { ...without(lacksShaderc, "shaderc"), tester: machO({ architecture: "x86_64" }) };
    const report = await auditOf(changed, { checkout: engine(), name: TOOLS });
    expect(faults(report)).toEqual(["archive-drift shaderc", "archive-drift shaderc"]);
    expect(report.findings.map(({ locations }) => locations[0].file)).toEqual([ARCHIVES, SHADERC]);
    expect(report.assumed).toEqual([expect.stringContaining("tester (x86_64, not arm64)")]);
  });

  it("finds a binary that arrived inside the prebuilt SDK", async () => {
    const sdk = { ...files["dart-sdk-darwin-x64.zip"], "dart-sdk/bin/dartvm": machO() };
    const { findings } = await auditOf(sdk, { checkout: engine() });
    expect(findings).toMatchObject([{ rule: "unlisted-binary", help: expect.stringContaining(ARCHIVES) }]);
  });

  it("says what it assumed of a checkout that has no builder files", async () => {
    const report = await auditOf(files[TOOLS], {
      checkout: engine({ "flutter/ci": null, "flutter/.ci.yaml": null }),
      name: TOOLS,
    });
    expect(report.findings).toEqual([]);
    expect(report.assumed).toContainEqual(expect.stringContaining("a Mac host"));
  });

  it("honours an ignore that names the zip as it is published", async () => {
    const config = { ignore: [{ rule: "unlisted-binary", archive: TOOLS, reason: "Known." }] };
    expect(faults(await auditOf(lacksShaderc, { checkout: engine(NO_SHADERC_METADATA), config }))).toEqual(
      [],
    );
  });

  it("names the zip and its builder in the summary, for a folder too", async () => {
    const args = ["audit", ".", "--checkout", engine(), "--archive", TOOLS, "--config", saveConfig({})];
    expect(await cli(args, { cwd: tempFolder(files[TOOLS]) })).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining(`compared with: ${TOOLS} of mac_host_engine.json`),
    });
  });
});
