import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { release } from "../../../src/index.js";
import { DOWNLOADS_AT_ONCE } from "../../../src/io/limits.js";
import { releaseSummary } from "../../../src/report/summaries/release.js";
import { renderLines } from "../../../src/report/text/lines.js";
import { authority, ENTITLEMENTS, identity, saveConfig, TRUSTING, without } from "../../support/audit.js";
import { cli } from "../../support/cli.js";
import { engine, HOST_BUILDER, HOST_ONLY, SHADERC } from "../../support/engine.js";
import { fixtureFiles, fixtureZips, FOLDER, HASH, serveBucket } from "../../support/release.js";
import { cutOff, serve, setEnv } from "../../support/server.js";
import { machO } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";
import { zipOf } from "../../support/zip.js";

const TOOLS = "darwin-arm64/artifacts.zip";
const SUBSET = "darwin-x64/subset.zip";
const CI = "flutter/.ci.yaml";
const [signed, unsigned] = await Promise.all([fixtureZips("signed"), fixtureZips("unsigned")]);
const NAMES = Object.keys(signed).sort();

async function releaseOf(zips, { root = engine(), config = TRUSTING, folder, ...options } = {}) {
  const { requests } = await serveBucket(zips, folder);
  return { ...(await release(root, { engine: HASH, config: saveConfig(config), ...options })), requests };
}

const faults = ({ findings }) => findings.map((it) => [it.rule, it.archive, it.path ?? []].flat().join(" "));
const notPassed = ({ downloads }) =>
  Object.fromEntries(downloads.flatMap(({ name, result }) => (result === "passed" ? [] : [[name, result]])));
const withTool = (shaderc) => fixtureZips("signed", { [TOOLS]: { shaderc } });

describe("release", () => {
  it("sends the bearer token to the storage that the user names", async () => {
    const seen = new Set();
    const url = await serve(
      ({ headers }, response) => (seen.add(headers.authorization), response.writeHead(404).end()),
    );
    setEnv({ FLUTTER_STORAGE_BASE_URL: url, CODESIGN_AUDIT_TOKEN: "token" });
    await release(engine(), { engine: HASH });
    expect([...seen]).toEqual(["Bearer token"]);
  });

  it("passes a good release, fetching each zip of the released builders once and keeping nothing", async () => {
    const [root, TMPDIR] = [engine(), tempFolder()];
    const config = saveConfig(TRUSTING);
    const { url, requests } = await serveBucket(signed);
    setEnv({ TMPDIR });
    const report = await release(root, { engine: HASH, config });
    expect(report).toMatchObject({ findings: [], failures: [], assumed: [] });
    expect(report.engine).toEqual({
      hash: HASH,
      source: "--engine",
      baseUrl: `${url}/flutter_infra_release/flutter`,
    });
    expect(report.downloads).toMatchObject(
      NAMES.map((name) => ({
        name,
        url: url + FOLDER + name,
        sha256: createHash("sha256").update(signed[name]).digest("hex"),
        result: "passed",
      })),
    );
    expect(report.archives).toMatchObject(
      NAMES.map((name) => ({ name, publishedAs: name, stage: "signed" })),
    );
    expect(report.archives.find(({ name }) => name === SUBSET).builder).toBe("mac_host_engine.json");
    expect([requests.length, readdirSync(TMPDIR)]).toEqual([NAMES.length, []]);
  });

  it("reports an unsigned tool, even one that is alone in its zip", async () => {
    const zips = await fixtureZips("signed", {
      [TOOLS]: { shaderc: machO() },
      [SUBSET]: { "bin/subset": machO({ architecture: "x86_64" }) },
    });
    const report = await releaseOf(zips, HOST_ONLY);
    expect(faults(report).filter((it) => it.startsWith("unsigned-code"))).toEqual([
      `unsigned-code ${TOOLS} shaderc`,
      `unsigned-code ${SUBSET} bin/subset`,
    ]);
    expect(notPassed(report)).toEqual({ [TOOLS]: "failed", [SUBSET]: "failed" });
  });

  it("reports a zip that never met the signer", async () => {
    const report = await releaseOf({ ...signed, [SUBSET]: unsigned[SUBSET] }, HOST_ONLY);
    expect(faults(report)).toContain(`unsigned-code ${SUBSET} bin/subset`);
    expect(faults(report)).toContain(`leftover-list ${SUBSET} without_entitlements.txt`);
  });

  it("reports a missing entitlement at the line that asks for it", async () => {
    const entitlements = without(ENTITLEMENTS, "com.apple.security.cs.allow-jit");
    const { findings } = await releaseOf(await withTool(machO({ identity, entitlements })), HOST_ONLY);
    expect(findings).toMatchObject([
      {
        rule: "entitlements-mismatch",
        archive: TOOLS,
        message: expect.stringContaining("lacks com.apple.security.cs.allow-jit"),
        locations: [{ file: SHADERC }],
      },
    ]);
  });

  it("reports another team", async () => {
    const other = authority.developer({ team: "OTHER12345" });
    const report = await releaseOf(
      await withTool(machO({ identity: other, entitlements: ENTITLEMENTS })),
      HOST_ONLY,
    );
    expect(faults(report)).toEqual([`unexpected-signer ${TOOLS} shaderc`]);
    const summary = renderLines(releaseSummary(report));
    expect(summary).toMatch(/^darwin-arm64\S+ +5 +signed +ABCDE12345, OTHER12345 +failed \(1 error\)$/m);
  });

  it("reports a tool that is not in its zip", async () => {
    expect(faults(await releaseOf(await withTool(null), HOST_ONLY))).toEqual([
      `archive-drift ${TOOLS} shaderc`,
    ]);
  });

  it("tries again after a 503, and after a download that was cut off", async () => {
    const report = await releaseOf({
      ...signed,
      [TOOLS]: (response, earlier) => (earlier ? response.end(signed[TOOLS]) : response.writeHead(503).end()),
      [SUBSET]: (response, earlier) =>
        earlier ? response.end(signed[SUBSET]) : cutOff(response, signed[SUBSET]),
    });
    expect([faults(report), notPassed(report), report.requests.length]).toEqual([[], {}, NAMES.length + 2]);
  });

  it("reports on all the rest when a zip cannot be had or read", async () => {
    const report = await releaseOf({
      ...(await withTool(null)),
      [SUBSET]: (response) => cutOff(response, signed[SUBSET]),
      "ios/artifacts.zip": Buffer.from("<html>Sign in</html>"),
    });
    expect(notPassed(report)).toEqual({
      [TOOLS]: "failed",
      [SUBSET]: "unchecked",
      "ios/artifacts.zip": "unchecked",
    });
    expect(report.failures).toEqual([
      { input: SUBSET, message: expect.stringContaining("cut off (tried 3 times)") },
      { input: "ios/artifacts.zip", message: expect.stringContaining("HTML page") },
    ]);
  });

  it("downloads a few at a time", async () => {
    let [open, most] = [0, 0];
    const slowly = (name) => (response) => {
      most = Math.max(most, ++open);
      setTimeout(() => (open--, response.end(signed[name])), 100);
    };
    await releaseOf(Object.fromEntries(NAMES.map((name) => [name, slowly(name)])));
    expect(most).toBeGreaterThan(1);
    expect(most).toBeLessThanOrEqual(DOWNLOADS_AT_ONCE);
  });

  it("audits a master build before signing when told, and says how when not", async () => {
    expect(faults(await releaseOf(unsigned, { stage: "unsigned" }))).toEqual([]);
    expect((await releaseOf(unsigned)).assumed).toEqual([expect.stringContaining("--stage unsigned")]);
  });

  it("asks no signature of an archive that the config exempts", async () => {
    const config = { ...TRUSTING, unsignedArchives: [{ archive: "*/subset.zip", reason: "A test tool." }] };
    const report = await releaseOf({ ...signed, [SUBSET]: unsigned[SUBSET] }, { config, ...HOST_ONLY });
    expect(faults(report)).toEqual([]);
    expect(report.archives.find(({ name }) => name === SUBSET).stage).toBe("unsigned");
  });

  it("nor of one whose lack of lists is ignored on purpose", async () => {
    const file = "flutter/tools/subset/BUILD.gn";
    const root = engine({ [file]: ['"without_entitlements.txt"', '"notes.md"'] });
    const files = without((await fixtureFiles("unsigned"))[SUBSET], "without_entitlements.txt");
    const zips = { ...signed, [SUBSET]: await zipOf(files) };
    const ignore = [{ rule: "missing-signing-lists", archive: SUBSET, reason: "Its users sign it." }];
    expect(faults(await releaseOf(zips, { root, config: { ...TRUSTING, ignore }, ...HOST_ONLY }))).toEqual(
      [],
    );
    expect(faults(await releaseOf(zips, { root, ...HOST_ONLY }))).toContain(
      `unsigned-code ${SUBSET} bin/subset`,
    );
  });

  it("still verifies a zip that cannot be predicted, and says what it could not tell", async () => {
    const root = engine({ "flutter/tools/subset/BUILD.gn": "}" });
    const zips = await fixtureZips("signed", { [SUBSET]: { "bin/subset": machO() } });
    const found = faults(await releaseOf(zips, { root, ...HOST_ONLY }));
    expect(found).toContain(`unsigned-code ${SUBSET} bin/subset`);
    expect(found).toContain(`incomplete-analysis ${SUBSET}`);
  });

  it("keeps the zips when asked", async () => {
    const keep = tempFolder();
    await releaseOf(signed, { keep });
    for (const name of NAMES) expect(readFileSync(join(keep, name)).equals(signed[name])).toBe(true);
    expect(readdirSync(keep, { recursive: true }).filter((name) => name.endsWith(".part"))).toEqual([]);
  });
});

describe("where a release lies", () => {
  it("is below FLUTTER_REALM", async () => {
    setEnv({ FLUTTER_REALM: "flutter_archives_v2" });
    expect(notPassed(await releaseOf(signed, { folder: `/flutter_archives_v2${FOLDER}` }))).toEqual({});
  });

  it("is below an archive's own realm", async () => {
    const root = engine({
      "flutter/ci/builders/mac_android_aot_engine.json": ['"production"', '"experimental"'],
    });
    const { requests } = await releaseOf(signed, { root });
    expect(requests.filter((url) => !url.startsWith(FOLDER))).toEqual([
      `/flutter_infra_release/flutter/experimental/${HASH}/android-arm64-release/darwin-x64.zip`,
    ]);
  });

  it("is reached through the proxy of the environment, and no password is shown", async () => {
    const { url, requests } = await serveBucket({});
    const proxy = await serve((request, response) => response.end(signed[request.url.split(FOLDER)[1]]));
    setEnv({ FLUTTER_STORAGE_BASE_URL: url.replace("//", "//me:secret@"), HTTP_PROXY: proxy });
    const report = await release(engine(), { engine: HASH });
    expect([notPassed(report), requests]).toEqual([{}, []]);
    expect(JSON.stringify(report)).not.toContain("secret");
  });

  it.each([
    ["has no flutter/.ci.yaml", { [CI]: null }],
    ["cannot read flutter/.ci.yaml", { [CI]: "targets: [" }],
    ["has release_build", { [CI]: "targets: []" }],
    ["no released builder publishes", { [CI]: [/\n\n[^]*/, ""] }],
    [
      "leads out of the version's folder",
      { [HOST_BUILDER]: ['"darwin-x64/KitMacOS.dSYM.zip"', '"../x.zip"'] },
    ],
  ])("cannot be told: %s", async (cause, changes) => {
    await expect(releaseOf(signed, { root: engine(changes) })).rejects.toThrow(cause);
  });

  it("is never the real bucket in a test", async () => {
    await expect(release(engine(), { engine: HASH })).rejects.toThrow("must be an http or https URL");
  });

  it("is told for the other builders when one's file is broken", async () => {
    const report = await releaseOf(signed, {
      root: engine({ "flutter/ci/builders/mac_ios_engine.json": "{" }),
    });
    expect(report.failures).toMatchObject([{ input: "mac_ios_engine.json" }]);
    expect(report.downloads).toHaveLength(NAMES.length - 2);
  });
});

describe("codesign-audit release", () => {
  const run = (...args) =>
    cli(["release", "--engine", HASH, "--stage", "unsigned", ...args], { cwd: engine() });

  it("prints the version, its source, the base URL and one row for each zip", async () => {
    const { url } = await serveBucket(unsigned);
    const { exitCode, stdout } = await run();
    expect(exitCode).toBe(0);
    expect(stdout).toContain(
      `engine: ${HASH} (from --engine)\nbase URL: ${url}/flutter_infra_release/flutter\n`,
    );
    expect(stdout).toMatch(/^zip +binaries +stage +signer +result$/m);
    expect(stdout).toMatch(/^darwin-arm64\/artifacts.zip +5 +unsigned +- +passed$/m);
    expect(stdout).toContain(`${createHash("sha256").update(unsigned[TOOLS]).digest("hex")}  ${TOOLS}\n`);
  });

  it("exits 1 for an absent zip, and 2 for a network failure", async () => {
    await serveBucket(without(unsigned, TOOLS));
    expect(await run()).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("error[archive-missing]"),
    });
    await serveBucket({ ...without(unsigned, TOOLS), [SUBSET]: (response) => response.writeHead(403).end() });
    expect(await run()).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining("error[archive-missing]"),
      stderr: expect.stringMatching(/^error: cannot download .*subset.zip: HTTP 403 Forbidden\n$/),
    });
  });
});
