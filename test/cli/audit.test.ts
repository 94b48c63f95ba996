import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { ZIP_LIMITS } from "../../src/io/limits.js";
import { BEFORE, REAL_TOOL, saveZip } from "../support/audit.js";
import { CLI, cli, cliInSmallHeap, cliJson, onTerminal } from "../support/cli.js";
import { thinHeader } from "../support/headers.js";
import { serve } from "../support/server.js";
import { tempFolder } from "../support/temp.js";
import { hasTool } from "../support/tools.js";
import { rawZip, zipOf } from "../support/zip.js";

async function auditText(content, args = [], options = {}) {
  return cli(["audit", "a.zip", ...args], { cwd: dirname(await saveZip(content)), ...options });
}

describe("codesign-audit audit", () => {
  it("shows the stage and each binary, and exits 0", async () => {
    expect(await auditText(BEFORE)).toMatchObject({
      exitCode: 0,
      stderr: "",
      stdout: `a.zip: 2 binaries
  stage: unsigned (before signing)
    bin/tool      executable  arm64   entitlements.txt
    libkit.dylib  dylib       x86_64  without_entitlements.txt

not checked: signatures: no signature was checked at the unsigned stage of a.zip
No problems found.
`,
    });
  });

  it("shows the signer and each signature of a signed archive", async () => {
    const lists = tempFolder({ "without_entitlements.txt": "tool" });
    const { exitCode, stdout } = await auditText({ tool: REAL_TOOL }, ["--lists", lists]);
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/stage: signed\n {2}signer: Developer ID .* \(HX7739G8FX\)\n/);
    expect(stdout).toContain("tool  executable  x86_64  valid  without_entitlements.txt");
  });

  it("exits 1 on an error, and lets no name forge output", async () => {
    const files = {
      ...BEFORE,
      "x\x1b[2J\n::error::forged": thinHeader(),
      "unsigned_binaries.txt": "\x1b[31m\x07",
    };
    for (const format of ["text", "github", "json", "sarif"]) {
      const { exitCode, stdout } = await auditText(files, ["--format", format]);
      expect(exitCode).toBe(1);
      expect(stdout).toContain("forged");
      expect(stdout.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
      expect(stdout).not.toMatch(/^\s*::error::forged/m);
    }
  });

  it("audits the other inputs when some cannot be read, names each cause and exits 2", async () => {
    const good = await zipOf(BEFORE);
    const bad = {
      "cut.zip": [good.subarray(0, good.length >> 1), "truncated"],
      "login.zip": ["<!DOCTYPE html><title>Sign in</title>", "HTML page"],
      "secret.zip": [rawZip([{ name: "a", flags: 1 }]), "encrypted"],
      "lzma.zip": [rawZip([{ name: "a", method: 14 }]), "LZMA"],
      tool: [thinHeader(), "verify"],
    };
    const files = Object.fromEntries(Object.entries(bad).map(([name, [bytes]]) => [name, bytes]));
    const cwd = tempFolder({ ...files, "good.zip": good });
    const { exitCode, stderr, report } = await cliJson(["audit", ...Object.keys(bad), "absent", "good.zip"], {
      cwd,
    });
    expect(exitCode).toBe(2);
    expect(report.archives.map(({ name }) => name)).toEqual(["good.zip"]);
    expect(stderr.trimEnd().split("\n")).toEqual([
      ...Object.entries(bad).map(([name, [, cause]]) => expect.stringMatching(`${name}: .*${cause}`)),
      "error: cannot read absent: no such file or folder",
    ]);
  });

  it("prints no password of a URL", async () => {
    const zip = await zipOf({ tool: thinHeader() });
    const url = (await serve((_, response) => response.end(zip))).replace("//", "//me:secret@");
    const { stdout, stderr } = await cli(["audit", `${url}/a.zip`]);
    expect(stdout).toContain("missing-signing-lists");
    expect(stdout + stderr).not.toContain("secret");
  });

  it.skipIf(!hasTool("python3"))("shows progress on a terminal", async () => {
    const zip = await saveZip(BEFORE);
    expect(await onTerminal(["audit", zip])).toContain("\x1b[Kreading ");
  });

  const nested = (depth) => rawZip([{ name: "z", data: depth > 0 ? nested(depth - 1) : "" }]);
  const many = (length, entry) => rawZip(Array.from({ length }, (_, index) => entry(index)));
  const list = (data) => rawZip([{ name: "entitlements.txt", data }]);
  const PAST_LIMITS = [
    [
      `${ZIP_LIMITS.entries} entries`,
      () => many(10_000, (n) => ({ name: `${n}${"/a".repeat(20)}`, method: 0 })),
    ],
    [`${ZIP_LIMITS.totalNameBytes} bytes`, () => many(130, (n) => ({ name: `${n}${"/a".repeat(2000)}` }))],
    [
      `${ZIP_LIMITS.binaries} Mach-O files`,
      () => {
        const half = many(ZIP_LIMITS.binaries / 2 + 1, (n) => ({
          name: `${n}`,
          data: thinHeader(),
          method: 0,
        }));
        return many(2, (n) => ({ name: `${n}.zip`, data: half }));
      },
    ],
    [
      `${ZIP_LIMITS.slices} Mach-O slices`,
      () => {
        const data = Buffer.concat([Buffer.from("cafebabe00000010", "hex")], 8 + 16 * 20);
        return many(ZIP_LIMITS.slices / 16 + 1, (n) => ({ name: `${n}`, data, method: 0 }));
      },
    ],
    [
      `${ZIP_LIMITS.corruptFiles} corrupt files`,
      () => many(ZIP_LIMITS.corruptFiles + 1, (n) => ({ name: `${n}`, data: "a", crc: 1, method: 0 })),
    ],
    [
      `${ZIP_LIMITS.innerZips} inner zips`,
      () => many(ZIP_LIMITS.innerZips + 1, (n) => ({ name: `${n}`, data: rawZip([]), method: 0 })),
    ],
    [`${ZIP_LIMITS.depth} zips inside zips`, () => nested(ZIP_LIMITS.depth + 1)],
    [`${ZIP_LIMITS.inflatedBytes} bytes when`, () => many(5, (n) => ({ name: `${n}`, size: 0xf0000000 }))],
    [`${ZIP_LIMITS.nameBytes} bytes`, () => rawZip([{ name: "a".repeat(5000) }])],
    ["bytes of names", () => many(8400, (n) => ({ name: `${n}`.padEnd(4000), method: 0 }))],
    ["bytes of names", () => many(2200, (n) => ({ name: `${n}日`.padEnd(4000), method: 0 }))],
    ["bytes of names", () => many(2200, (n) => ({ name: `${n}`, link: "a".repeat(4000) }))],
    [
      "bytes of names",
      () => rawZip([{ name: "z".repeat(4000), data: many(5000, (n) => ({ name: `${n}`, method: 0 })) }]),
    ],
    ["overlap", () => many(1000, (n) => ({ name: `${n}`, offset: 0 }))],
    [`${ZIP_LIMITS.listBytes} bytes`, () => list(Buffer.alloc(ZIP_LIMITS.listBytes + 1, "a"))],
    [`${ZIP_LIMITS.lineLength} characters`, () => list("a".repeat(ZIP_LIMITS.lineLength + 1))],
    [`${ZIP_LIMITS.listLines} lines`, () => list("a\n".repeat(ZIP_LIMITS.listLines + 1))],
  ];

  it("refuses each zip that is past a limit in one line, under a memory cap", async () => {
    const zips = Object.fromEntries(PAST_LIMITS.map(([, make], index) => [`case${index}.zip`, make()]));
    const { exitCode, stdout, stderr } = await cliInSmallHeap(["audit", ...Object.keys(zips)], {
      cwd: tempFolder(zips),
    });
    expect(stderr.trimEnd().split("\n")).toEqual(
      PAST_LIMITS.map(([limit], index) => expect.stringMatching(`^error: .*case${index}.zip.*${limit}`)),
    );
    expect([exitCode, stdout]).toEqual([2, `${PAST_LIMITS.length} inputs could not be checked.\n`]);
  });
});

describe.skipIf(process.platform === "win32")("an audit that is cut short", () => {
  function start(input) {
    const TMPDIR = tempFolder();
    const child = spawn(process.execPath, [CLI, "audit", input], { env: { ...process.env, TMPDIR } });
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    const ended = once(child, "close").then((how) => ({ how, stderr, left: readdirSync(TMPDIR) }));
    return { child, ended };
  }

  it("by a closed pipe keeps its exit code and leaves no file", async () => {
    const inner = await zipOf({ tool: Buffer.concat([thinHeader(), randomBytes(2e6)]) });
    const { child, ended } = start(await saveZip({ inner }));
    child.stdout.destroy();
    expect(await ended).toEqual({ how: [1, null], stderr: "", left: [] });
  });

  it("by Ctrl-C during a download leaves no file", async () => {
    const url = await serve((_, response) => {
      response.writeHead(200, { "content-length": 1e8 });
      response.write(Buffer.alloc(2e7), () => child.kill("SIGINT"));
    });
    const { child, ended } = start(`${url}/a.zip`);
    expect(await ended).toEqual({ how: [null, "SIGINT"], stderr: "", left: [] });
  });
});
