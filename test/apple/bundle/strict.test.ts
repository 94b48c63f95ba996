// Each case follows a check in Apple's libsecurity_codesigning. Most groups are named after Apple's function.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { verify } from "../../../src/index.js";
import { plist } from "../../support/plist.js";
import { fat, framework, machO, RULES, under, without } from "../../support/signed.js";
import { aFramework, anApp, holding, identity, oneError, VALID } from "../../support/strict.js";
import { tempFolder } from "../../support/temp.js";
import { verified } from "../../support/verify.js";
import { zipOf } from "../../support/zip.js";

const NESTED_RULES = { ...RULES, "^Frameworks/": { nested: true, weight: 10 } };

/** Verifies a folder of `files` after `change` has been given its path. */
function changedOnDisk(files, change) {
  const folder = tempFolder(files);
  change(folder);
  return verify([folder], { codesign: "never" });
}

describe("loadResources", () => {
  const withExecutable = (bytes) => ({ ...anApp({ identity: undefined }), "A.app/Contents/MacOS/A": bytes });
  const linked = machO({ identity: "adhoc" });

  test("a bundle with only the linker's signature is damaged", async () => {
    const report = await verified(withExecutable(linked));
    expect(report).toMatchObject(oneError("invalid-signature", "a Mac calls the bundle damaged"));
    expect(report.findings[0].help).toMatch(/^sign the bundle as a whole/);
  });

  test("it is unsigned when the linker left another slice without a signature", async () => {
    const report = await verified(withExecutable(fat(linked, machO({ architecture: "x86_64" }))));
    expect(report).toMatchObject({ signature: { status: "unsigned" }, rules: ["unsigned-code"] });
  });

  test("as nested code, it makes the app around it invalid", async () => {
    const inner = { ...framework("B"), B: linked };
    expect(await verified(holding(inner))).toMatchObject(
      oneError("invalid-signature", "B.framework has an invalid signature"),
    );
  });
});

describe("validateSymlinkResource", () => {
  const linking = (link) =>
    anApp({ files: { "Resources/link": { link }, "Resources/Data/a": "a", "fr.lproj/a": "a" } });

  test.each([
    ["gone", "which does not exist"],
    ["../../../other", "which lies outside the part of the bundle that is sealed"],
    ["../../../../other", "which leaves the bundle or never ends"],
    ["link", "which leaves the bundle or never ends"],
    ["/usr/lib/libz.dylib", "an absolute path outside /System and /Library"],
    ["/System/../tmp/a", "an absolute path outside /System and /Library"],
    ["../Info.plist", "which the seal leaves out"],
    ["../_CodeSignature/CodeResources", "which the seal leaves out"],
  ])("a sealed link to %s is refused", async (link, why) => {
    const report = await verified({ ...linking(link), other: "" });
    expect(report).toMatchObject(
      oneError("broken-seal", `link is not allowed in A.app (it leads to ${link}, ${why})`),
    );
  });

  test.each(["Data/a", "Data", "data/A", "../MacOS/A", "../../Contents/Resources/Data/"])(
    "a link to %s is accepted",
    async (link) => expect(await verified(linking(link))).toMatchObject(VALID),
  );

  test("a link into the system is accepted, and named as not checked", async () => {
    const report = await verified(linking("/System/Library/Fonts"));
    expect(report).toMatchObject(VALID);
    expect(report.notChecked).toContainEqual(expect.stringContaining("A.app/Contents/Resources/link"));
  });

  test("nested code may link to a file of the app around it", async () => {
    const inner = framework("B", { identity, files: { link: { link: "../../Resources/a" } } });
    expect(await verified(holding(inner, { "Resources/a": "a" }))).toMatchObject(VALID);
  });

  test("a removed target is one fault: its own, or the link's when it was optional", async () => {
    const removed = (link, path) => verified(without(linking(link), `A.app/Contents/${path}`));
    expect(await removed("Data/a", "Resources/Data/a")).toMatchObject(
      oneError("broken-seal", "Data/a is missing"),
    );
    expect(await removed("../fr.lproj/a", "fr.lproj/a")).toMatchObject(
      oneError("broken-seal", "which does not exist"),
    );
  });
});

describe("hasWeakResourceRules", () => {
  test.each([
    [{ seal: plist({ files: {}, rules: { "^Resources/": true } }) }, "of the obsolete version 1"],
    [{ rules: without(RULES, "^.*") }, "lacks the rule ^.*"],
    [{ rules: { ...RULES, "^.*": { weight: 1 } } }, "lacks the rule ^.*"],
    [{ rules: { ...RULES, "^cache/": { omit: true, weight: 2 } } }, "a rule of its own, ^cache/"],
    [{ rules: { ...RULES, "^cache/": false } }, "a rule of its own, ^cache/"],
  ])("weak seal %# is refused", async (options, why) => {
    expect(await verified(anApp(options))).toMatchObject(oneError("invalid-signature", why));
  });

  test("the rule for locversion.plist must fit the bundle's form", async () => {
    const rules = { ...RULES, "^.*\\.lproj/locversion.plist$": { omit: true, weight: 1100 } };
    expect(await verified(aFramework({ rules }))).toMatchObject(VALID);
    expect(await verified(anApp({ rules }))).toMatchObject(
      oneError("invalid-signature", "a rule of its own"),
    );
  });
});

describe("scan and validateMetaDirectory", () => {
  const withFolder = (path) =>
    changedOnDisk(anApp({ rules: NESTED_RULES }), (root) =>
      mkdirSync(join(root, "A.app/Contents", path), { recursive: true }),
    );

  test.each([
    ["Frameworks/Old.framework/Versions/A", "Frameworks/Old.framework was added"],
    ["_CodeSignature/old", "_CodeSignature/old was added"],
  ])("the empty folder %s is refused", async (path, fault) => {
    expect(await withFolder(path)).toMatchObject(oneError("broken-seal", fault));
  });

  test.each(["Frameworks/Old", "Resources/Old.bundle"])("the empty folder %s is accepted", async (path) => {
    expect(await withFolder(path)).toMatchObject(VALID);
  });

  test
    .skipIf(process.platform === "win32")
    .each(["pipe", "Contents/MacOS/pipe", "Contents/_CodeSignature/pipe"])("%s is refused", async (path) => {
    const report = await changedOnDisk(anApp(), (root) =>
      execFileSync("mkfifo", [join(root, "A.app", path)]),
    );
    expect(report).toMatchObject(oneError("broken-seal", `${path} is not allowed in A.app (it is a pipe`));
  });
});

describe("the bundle's root", () => {
  const versioned = aFramework({ versioned: true });

  test.skipIf(process.platform === "win32").each([
    ["A.app/.DS_Store", anApp(), false],
    ["A.framework/.DS_Store", versioned, false],
    ["A.framework/Versions/.DS_Store", versioned, false],
    ["A.app/Contents/.DS_Store", anApp(), true],
    ["A.framework/.DS_Store", aFramework(), true],
  ])(
    "an execute bit on %s counts only beside the sealed part (case %#)",
    async (path, bundle, isAccepted) => {
      const files = { ...bundle, [path]: "" };
      expect(await verified(files)).toMatchObject(VALID);
      const report = await changedOnDisk(files, (root) => chmodSync(join(root, path), 0o654));
      expect(report).toMatchObject(isAccepted ? VALID : oneError("broken-seal", "has an execute bit"));
    },
  );

  test("a zip's execute bits count too", async () => {
    const zipped = async (mode) =>
      verified({ "a.zip": await zipOf({ ...anApp(), "A.app/.DS_Store": "" }, { mode }) });
    expect(await zipped(0o100644)).toMatchObject(VALID);
    expect(await zipped(0o100755)).toMatchObject(oneError("broken-seal", "has an execute bit"));
  });

  test("Versions/Current may start with ./ but not end in a slash", async () => {
    const linked = (link) => verified({ ...versioned, "A.framework/Versions/Current": { link } });
    expect(await linked("./A")).toMatchObject(VALID);
    expect(await linked("A/")).toMatchObject(oneError("broken-seal", "its target ends in a slash"));
  });
});

describe("what a Mac accepts", () => {
  const stale = { ...framework("B", { identity, versioned: true }), "Versions/Old/B": machO() };

  test("a stale version counts only in a nested framework", async () => {
    const report = await verified(under("B.framework", stale));
    expect(report).toMatchObject(VALID);
    expect(report.notChecked).toContainEqual(expect.stringContaining("B.framework/Versions/Old"));
    expect(await verified(holding(stale))).toMatchObject(oneError("broken-seal", "Versions/Old was added"));
  });

  test.each([
    ["CodeResources", "data"],
    ["CodeResources/a", "data"],
    ["_MASReceipt/extra", "data"],
    ["_MASReceipt/receipt", machO()],
  ])("anything may lie at %s, and is named as not checked", async (name, content) => {
    const path = `A.app/Contents/${name}`;
    const report = await verified({ ...anApp(), [path]: content });
    expect(report).toMatchObject(VALID);
    expect(report.notChecked).toContainEqual(expect.stringContaining(path));
  });

  test("when an omit rule ties with another, the seal shows which the signer took", async () => {
    const rules = { ...RULES, "^": { weight: 20 }, "^PkgInfo$": { omit: true, weight: 20 } };
    const changed = (files) => verified({ ...aFramework({ rules, files }), "A.framework/PkgInfo": "new" });
    expect(await changed({})).toMatchObject(VALID);
    expect(await changed({ PkgInfo: "old" })).toMatchObject(oneError("broken-seal", "PkgInfo was modified"));
  });
});
