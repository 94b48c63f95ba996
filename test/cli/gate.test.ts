// Tests `pin` and `verify` on a project through the command, with code that two real teams signed.
import { join } from "node:path";
import { expect, test } from "vitest";
import { hashOf } from "../support/authority.js";
import { cli, cliJson } from "../support/cli.js";
import { manifest, project, sdk, xcodeProject } from "../support/project.js";
import { BINARY, XCFRAMEWORK } from "../support/samples.js";
import { serve } from "../support/server.js";
import { under } from "../support/signed.js";
import { zipOf } from "../support/zip.js";

const A = "Vendor/A.xcframework";
const U = "Vendor/U.xcframework";
const PROJECT = "App.xcodeproj/project.pbxproj";
const signed = XCFRAMEWORK.read();
const run = (cwd, ...args) => cli([...args, "--codesign", "never"], { cwd });

test("pin and then verify pass, from any folder, until code is swapped, added, edited or removed", async () => {
  const gate = project({
    ...under(A, signed),
    ...sdk(U),
    "bin/gone": BINARY.read(),
    "bin/tool": BINARY.read(),
    [PROJECT]: xcodeProject(`AppleDeveloperProgram:${XCFRAMEWORK.teamId}:Name`),
  });
  const pinned = await run(gate.root, "pin", "--accept-unsigned");
  expect(pinned.exitCode).toBe(0);
  expect(pinned.stdout).toMatch(/^added +bin\/tool +team HX7739G8FX \(Node.js Foundation\)$/m);
  expect(pinned.stdout).toContain("Wrote codesign-audit.json: 4 pins added.");

  const passed = await run(join(gate.root, "bin"), "verify", "..", "--max-warnings", "0");
  expect(passed.exitCode).toBe(0);
  expect(passed.stdout.split("\n\n")[0]).toMatchInlineSnapshot(`
    "Dependency            Signer                Team        Status    Pinned by
    Vendor/A.xcframework  9224-2932 Quebec Inc  32A636YFGZ  valid     config (team), Xcode
    Vendor/U.xcframework  -                     -           unsigned  config (digest)
    bin/gone              Node.js Foundation    HX7739G8FX  valid     config (team)
    bin/tool              Node.js Foundation    HX7739G8FX  valid     config (team)"
  `);
  expect(passed.stdout).not.toContain("signer: ");

  gate.replace("bin/gone", { "bin/new": BINARY.read(), [`${U}/extra`]: "" });
  gate.replace("bin/tool", under("bin/tool", signed));
  const failed = await run(gate.root, "verify", ".");
  expect(failed.exitCode).toBe(1);
  expect(failed.stdout.match(/^(error|warning)\[.*?\]/gm)).toEqual([
    "error[checksum-mismatch]",
    "error[unpinned-code]",
    "error[unexpected-signer]",
    "warning[unused-pin]",
  ]);
  expect(failed.stdout.match(/^\S+(?=: (valid|unsigned))/gm)).toEqual([U, "bin/new", "bin/tool"]);

  const updated = await run(gate.root, "pin", ".", "--update", "--accept-unsigned");
  expect(updated.exitCode).toBe(0);
  expect(updated.stdout).toContain("1 pin added, 2 pins replaced, 1 pin dropped, 1 pin kept.");
  expect(updated.stdout).toMatch(/team 32A636YFGZ .*, was team HX7739G8FX/);
});

test("Xcode's pin needs no configuration, and its finding points at the line", async () => {
  const { root } = project({
    ...under(A, signed),
    [PROJECT]: xcodeProject("AppleDeveloperProgram:OTHER12345:Name"),
  });
  const { exitCode, stdout } = await run(root, "verify", ".", "--format", "github");
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/^::error file=App.xcodeproj\/project.pbxproj,line=6,.*title=unexpected-signer/m);
});

test("a manifest's targets are downloaded, and findings are at their lines", async () => {
  const inner = await zipOf(under("A.xcframework", signed));
  const outer = await zipOf({ "A.zip": inner });
  const origin = await serve(({ url }, response) => response.end(url === "/1.0/good.zip" ? inner : outer));
  const target = (name, zip) =>
    `.binaryTarget(name: "${name}", url: "${origin}/\\(version)/${name}.zip", checksum: "${hashOf("sha256", zip).toString("hex")}")`;
  const text = manifest(target("good", inner), target("nested", outer), target("changed", inner));
  const { root } = project({ "Package.swift": text.replace("\n\n", '\nlet version = "1.0"\n') });
  const { exitCode, report } = await cliJson(["verify", "Package.swift", "--codesign", "never"], {
    cwd: root,
  });
  const errors = report.findings.filter(({ severity }) => severity === "error");
  expect(errors.map(({ rule, locations: [{ file, line }] }) => `${rule} ${file}:${line}`)).toEqual([
    "checksum-mismatch Package.swift:7",
    "package-layout Package.swift:6",
  ]);
  expect(exitCode).toBe(1);
});

test("a broken manifest exits 2 with its line", async () => {
  const { root } = project({ "Package.swift": "\nlet package = Package(" });
  expect(await run(root, "verify", "Package.swift")).toMatchObject({
    exitCode: 2,
    stderr: "error: Package.swift:2:22: this ( is never closed\n",
  });
});
