import { expect, test } from "vitest";
import { InputError, verify } from "../../../src/index.js";
import { appleAuthority, hashOf, TEAM } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { serve } from "../../support/server.js";
import { app, framework, machO, under, xcframework } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";
import { verified } from "../../support/verify.js";
import { rawZip, zipOf } from "../../support/zip.js";

const identity = appleAuthority().developer();
const tool = machO({ identity });
const library = framework("A", { identity, versioned: true, files: { "Headers/A.h": "int a;" } });
const wrapper = under("A.xcframework", xcframework("A", { macos: library }, { identity }));
const statuses = ({ signatures }) => signatures.map(({ path, status }) => `${path} ${status}`);

test.each([
  ["a binary", { "my tool \u00e9": tool }, "my tool \u00e9", "my tool \u00e9"],
  ["a link to a binary", { tool, link: { link: "tool" } }, "link", "link"],
  ["a bundle", wrapper, "A.xcframework/", "A.xcframework"],
  ["an app", under("A.app", app("A", { identity })), "A.app", "A.app"],
  ["a bundle's executable, as the bundle", under("A.framework", library), "A.framework/A", "A.framework"],
  ["a bundle under another name", under("copy", library), "copy", "copy"],
  ["a zip", { "a.zip": await zipOf(wrapper) }, "a.zip", "A.xcframework"],
  ["a zip that is not compressed", { a: await zipOf(wrapper, { compress: false }) }, "a", "A.xcframework"],
  [
    "a zip from the Finder",
    { "a.zip": await zipOf({ ...wrapper, "__MACOSX/A.xcframework/._Info.plist": "" }) },
    "a.zip",
    "A.xcframework",
  ],
  [
    "a zip of a framework's contents",
    { "A.framework.zip": await zipOf(library) },
    "A.framework.zip",
    "A.framework.zip",
  ],
  ["a zip in a zip", { "a.zip": await zipOf({ "b.zip": await zipOf({ tool }) }) }, "a.zip", "b.zip/tool"],
])("the input may be %s", async (_, files, input, path) => {
  const report = await verified(files, { input, teamId: TEAM });
  expect(statuses(report)).toEqual([`${path} valid`]);
  expect(report.findings).toEqual([]);
  expect(report.notChecked.join()).not.toContain("outside any bundle");
});

test("the input may be a URL, whose password is not reported", async () => {
  const zip = await zipOf(wrapper);
  const url = await serve((_, response) => response.end(zip));
  const checksum = hashOf("sha256", zip).toString("hex");
  const report = await verify([`${url.replace("//", "//me:secret@")}/A.zip`], {
    checksum,
    codesign: "never",
  });
  expect(statuses(report)).toEqual(["A.xcframework valid"]);
  expect(report.findings).toEqual([]);
  expect(JSON.stringify(report)).not.toContain("secret");
});

test("a folder gives every outermost bundle and loose binary, and names what else it holds", async () => {
  const outside = tempFolder({ tool: machO() });
  const report = await verified({
    ...under("Pods/A", wrapper),
    "Pods/B/b.zip": await zipOf(under("B.framework", framework("B"))),
    "Pods/B/Images.bundle/Info.plist": plist({}),
    "Pods/elsewhere": { link: outside },
    "bin/install.sh": "#!/bin/sh",
    "bin/tool": tool,
  });
  expect(statuses(report)).toEqual([
    "Pods/A/A.xcframework valid",
    "Pods/B/b.zip/B.framework unsigned",
    "bin/tool valid",
  ]);
  expect(report.notChecked).toContain(
    "other files that lie outside any bundle: Pods/B/Images.bundle/Info.plist, bin/install.sh",
  );
});

test("entitlements are those of the DER form, when there is one", async () => {
  const entitlements = { xml: true, groups: ["a"] };
  const derEntitlements = Buffer.from("700f020101b00a30080c036465720101ff", "hex");
  expect((await verified({ tool: machO({ identity, entitlements }) })).signature.entitlements).toEqual(
    entitlements,
  );
  const { signature } = await verified({ tool: machO({ identity, entitlements, derEntitlements }) });
  expect(signature.entitlements).toEqual({ der: true });
});

test("code that is signed with SHA-1 alone is named", async () => {
  const files = {
    old: machO({ identity, digests: ["sha1"] }),
    both: machO({ identity, digests: ["sha1", "sha256"] }),
  };
  expect((await verified(files)).notChecked).toContain(
    "hash collisions in code that is signed with SHA-1 alone: old",
  );
});

test("what cannot be read is a failure, and the rest is still verified", async () => {
  const folder = tempFolder({ tool, "cut.zip": (await zipOf({ tool })).subarray(0, 100) });
  const report = await verify([`${folder}/absent`, folder], { codesign: "never" });
  expect(statuses(report)).toEqual(["tool valid"]);
  expect(report.failures.map(({ message }) => message)).toEqual([
    expect.stringContaining("no such file"),
    expect.stringContaining("cut.zip"),
  ]);
});

test.each([
  ["a second entry of one name", "tool"],
  ["names that a Mac takes for one", "TOOL"],
  ["an entry that climbs out", "../tool"],
])("a zip with %s is refused", async (_, name) => {
  const zip = rawZip([
    { name: "tool", data: tool },
    { name, data: machO() },
  ]);
  await expect(verified({ "a.zip": zip }, { input: "a.zip" })).rejects.toThrow("may unpack to other files");
});

test.each([
  [{ README: "" }, {}, "found no bundle or Mach-O file"],
  [{ "a.a": "!<arch>\n" }, {}, "static libraries carry no signature"],
  [{ tool }, { teamId: "" }, "the team id must be ten capital letters and digits"],
  [{ tool }, { fingerprint: "ab".repeat(20) }, "the fingerprint must be a SHA-256"],
  [{ tool }, { checksum: "" }, "the checksum must be a SHA-256"],
  [{ tool }, { codesign: "yes" }, "codesign must be auto, always or never"],
])("bad request %# is refused with its cause", async (files, options, cause) => {
  const error = await verified(files, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(cause);
});

test("takes one path as well as a list, and verifies a repeated one once", async () => {
  const folder = tempFolder({ tool });
  const options = { codesign: "never" };
  expect(statuses(await verify(folder, options))).toEqual(["tool valid"]);
  expect(statuses(await verify([folder, folder], options))).toEqual(["tool valid"]);
});
