// Tests archives of every format as inputs, by URL, and inside each other.
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { verify } from "../../../src/index.js";
import { ZIP_LIMITS } from "../../../src/io/limits.js";
import { AFTER, auditOf, BEFORE, faults, identity } from "../../support/audit.js";
import { TEAM } from "../../support/authority.js";
import { component, diskImageOf, installer, packageOf } from "../../support/containers.js";
import { serve } from "../../support/server.js";
import { app, framework, machO, under } from "../../support/signed.js";
import { tarOf } from "../../support/tar.js";
import { verified } from "../../support/verify.js";
import { zipOf } from "../../support/zip.js";

const tool = machO({ identity });
const tgz = (files) => gzipSync(tarOf(files));
const FRAMEWORK = framework("Kit", { identity, versioned: true, files: { "Resources/a": "a" } });
const PACKAGE = packageOf(component({ tool }), { identity: installer() });
const IMAGE = diskImageOf(Buffer.alloc(600, "x"), { identity });
const statuses = ({ signatures }) => signatures.map(({ path, status }) => `${path} ${status}`);

describe("verify", () => {
  it("gives a tar archive the report of its folder", async () => {
    const files = {
      ...under("Kit.framework", { ...FRAMEWORK, "Versions/A/Resources/a": "b" }),
      tool,
      notes: "",
    };
    const essence = (report) => [
      faults(report),
      report.notChecked,
      report.signatures.map((it) => ({ ...it, input: "" })),
    ];
    const folder = await verified(files);
    expect(statuses(folder)).toEqual(["Kit.framework invalid", "tool valid"]);
    expect(essence(await verified({ "a.tgz": tgz(files) }, { input: "a.tgz" }))).toEqual(essence(folder));
  });

  it("passes over names that collide on a Mac, unless they are of code or lie in a bundle", async () => {
    const check = (files) => verified({ "a.tgz": tgz(files) }, { input: "a.tgz" });
    expect(statuses(await check({ tool, "a.h": "", "A.h": "" }))).toEqual(["tool valid"]);
    const inBundle = under("Kit.framework", framework("Kit", { identity, files: { "a.h": "", "A.h": "" } }));
    await expect(check(inBundle)).rejects.toThrow("has the same name as another on a Mac");
  });

  it("takes a bundle at the root of a tar archive", async () => {
    const input = "Kit.framework.tar.gz";
    expect(statuses(await verified({ [input]: tgz(FRAMEWORK) }, { input }))).toEqual([`${input} valid`]);
  });

  it.each([
    ["tool valid", tgz({ tool })],
    ["latest valid", PACKAGE],
    ["latest valid", IMAGE],
  ])("knows a download by its content: %s", async (expected, bytes) => {
    const url = await serve((_, response) => response.end(bytes));
    expect(statuses(await verify(`${url}/latest`, { codesign: "never" }))).toEqual([expected]);
  });

  it("opens containers inside each other", async () => {
    const inner = tarOf({
      "c.zip": await zipOf({ tool }),
      "d.pkg": PACKAGE,
      "tool.gz": gzipSync(tool),
      "z.dmg": IMAGE,
    });
    const report = await verified({ "a.zip": await zipOf({ "b.tar": inner }) }, { input: "a.zip" });
    const paths = ["c.zip/tool", "d.pkg", "tool.gz/tool", "z.dmg"];
    expect(statuses(report)).toEqual(paths.map((path) => `b.tar/${path} valid`));
  });

  it("counts every format towards the limit of nesting", async () => {
    let bytes = tool;
    for (let depth = 0; depth <= ZIP_LIMITS.depth + 1; depth++)
      bytes = await [tgz, zipOf][depth % 2]({ a: bytes });
    const { failures } = await verified({ a: bytes }, { input: "a" });
    expect(failures).toMatchObject([
      { message: expect.stringContaining(`limit of ${ZIP_LIMITS.depth} zips`) },
    ]);
  });

  it.each([
    ["its entry ../tool has an unsafe name", "a.tgz", tgz({ "../tool": tool })],
    ["has the same name as another on a Mac", "a.tgz", tgz({ tool, Tool: "" })],
    ["it is an HTML page, not a tar archive", "a.tgz", "<html>Sign in</html>"],
    ["it is an HTML page, not a disk image", "a.dmg", "<html>Sign in</html>".padEnd(600)],
    ["it is a Git LFS pointer, not a flat package", "a.pkg", "version https://git-lfs.github.com/spec/v1"],
  ])("refuses with the cause: %s", async (message, input, bytes) => {
    await expect(verified({ [input]: bytes }, { input })).rejects.toThrow(message);
  });
});

describe("--notarizable", () => {
  const appWith = (files) => under("A.app", app("A", { identity, files: under("Resources", files) }));

  it("finds unsigned code in a jar and in a tar inside a zip, inside an app", async () => {
    const library = machO({ type: "dylib" });
    const files = appWith({
      "a.jar": await zipOf({ library }),
      "b.zip": await zipOf({ "c.tgz": tgz({ library }) }),
    });
    expect(faults(await verified(files))).toEqual([]);
    const report = await verified(files, { notarizable: true });
    const paths = ["a.jar/library", "b.zip/c.tgz/library"];
    expect(faults(report)).toEqual(paths.map((path) => `not-notarizable A.app/Contents/Resources/${path}`));
    expect(report.notChecked.join()).not.toContain("archives");
  });

  it("asks nothing of the team of that code", async () => {
    const other = packageOf(component({ tool }), { identity: installer({ team: "OTHER12345" }) });
    const report = await verified(appWith({ "a.pkg": other }), { notarizable: true, teamId: TEAM });
    expect(report).toMatchObject({
      findings: [],
      signature: { nested: [{ kind: "package", status: "valid" }] },
    });
  });
});

describe("audit", () => {
  it("reads a tar archive at either stage", async () => {
    const before = await auditOf(tgz({ ...BEFORE, extra: machO(), "../out": "" }), { name: "a.tgz" });
    expect(faults(before).sort()).toEqual(["unlisted-binary extra", "unsafe-entry ../out"]);
    const after = await auditOf(tgz(AFTER), { name: "a.tgz" });
    expect(after).toMatchObject({ findings: [], archives: [{ stage: "signed" }] });
    expect(after.notChecked.join()).not.toContain("no signature was checked");
  });

  it("finds unsigned code in a tar inside a signed zip", async () => {
    expect(faults(await auditOf({ ...AFTER, "b.tgz": tgz({ extra: machO() }) }))).toContain(
      "not-notarizable b.tgz/extra",
    );
  });

  it.each([
    ["it is a flat package, not a zip; `codesign-audit verify` checks one", PACKAGE],
    ["it is a 7z archive, not a zip", Buffer.from("377abcaf271c0004", "hex")],
  ])("names what it does not take: %s", async (message, bytes) => {
    await expect(auditOf(bytes)).rejects.toThrow(message);
  });
});
