import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { audit, InputError } from "../../../src/index.js";
import { MAX_FINDINGS_PER_RULE } from "../../../src/io/limits.js";
import { auditOf, BEFORE, faults, saveZip, without } from "../../support/audit.js";
import { fuzzing } from "../../support/fuzz.js";
import { fatFile, JAVA_CLASS, thinHeader } from "../../support/headers.js";
import { serve } from "../../support/server.js";
import { framework, machO, under } from "../../support/signed.js";
import { tempFolder } from "../../support/temp.js";
import { hasTool } from "../../support/tools.js";
import { rawZip, zipOf } from "../../support/zip.js";

const PYTHON_ZIP = `import os, sys, zipfile
with zipfile.ZipFile(sys.argv[1] if sys.argv[1:] else sys.stdout.buffer, "w", zipfile.ZIP_DEFLATED) as out:
  for folder, folders, files in os.walk("."):
    for path in (os.path.join(folder, name)[2:] for name in folders + files):
      if not os.path.islink(path):
        out.write(path)
        continue
      link = zipfile.ZipInfo(path)
      link.external_attr = 0o120755 << 16
      out.writestr(link, os.readlink(path))`;

describe("audit before signing", () => {
  it("passes a good archive, and tells each binary's kind, architectures and list", async () => {
    const report = await auditOf(BEFORE);
    expect(report).toMatchObject({
      findings: [],
      signatures: [],
      notChecked: [expect.stringContaining("no signature was checked")],
      failures: [],
    });
    expect(report.archives).toMatchObject([
      {
        stage: "unsigned",
        binaries: ["bin/tool", "libkit.dylib"],
        lists: { "entitlements.txt": ["bin/tool"], "without_entitlements.txt": ["libkit.dylib"] },
        binaryDetails: [
          { type: "executable", architectures: ["arm64"], list: "entitlements.txt" },
          { type: "dylib", architectures: ["x86_64"], list: "without_entitlements.txt" },
        ],
      },
    ]);
  });

  const copies = {
    "Kit.framework/Versions/A/Resources/Info.plist": "",
    "Kit.framework/Versions/Current/Resources/Info.plist": "",
  };
  it.each([
    [{ "vm.snapshot": thinHeader("dylib"), "A.class": JAVA_CLASS }, ["unlisted-binary vm.snapshot"]],
    [{ "unsigned_binaries.txt": "gone\nREADME.md" }, ["stale-entry README.md", "stale-entry gone"]],
    [{ link: { link: "bin/tool" }, "unsigned_binaries.txt": "link" }, ["stale-entry link"]],
    [{ "unsigned_binaries.txt": "bin/tool" }, ["conflicting-entry bin/tool"]],
    [
      { "entitlements.txt": "bin/tool\nlibkit.dylib", "without_entitlements.txt": "" },
      ["library-with-entitlements libkit.dylib"],
    ],
    [copies, ["framework-layout Kit.framework"]],
  ])("runs the archive rules (%#)", async (changes, expected) => {
    expect(faults(await auditOf({ ...BEFORE, ...changes }))).toEqual(expected);
  });

  it("takes a repeated line for a note, unless the config says otherwise", async () => {
    const files = { ...BEFORE, "entitlements.txt": "bin/tool\nbin/tool" };
    const config = { rules: { "duplicate-entry": "error" } };
    expect((await auditOf(files)).findings).toMatchObject([{ rule: "duplicate-entry", severity: "note" }]);
    expect((await auditOf(files, { config })).findings).toMatchObject([{ severity: "error" }]);
  });

  it.each([
    ["Tool", "tool", "case"],
    ["caf\u00e9", "cafe\u0301", "Unicode form"],
    ["tool", "tool ", "spaces"],
    ["inner.zip/lib", "lib", "lacks the prefix inner.zip/"],
  ])("says how %j and the entry %j differ", async (path, entry, difference) => {
    const files = path.includes("/") ? { "inner.zip": await zipOf({ lib: machO() }) } : { [path]: machO() };
    const { findings, archives } = await auditOf({ ...files, "entitlements.txt": entry });
    expect(archives[0].stage).toBe("unsigned");
    expect(findings.find(({ rule }) => rule === "unlisted-binary")).toMatchObject({
      path,
      notes: [expect.stringContaining(difference)],
      locations: [{ file: "entitlements.txt", line: 1, column: 1 }],
    });
  });

  it("says when the lists lie one folder down", async () => {
    expect((await auditOf(under("out", BEFORE))).findings).toMatchObject([
      {
        rule: "missing-signing-lists",
        help: expect.stringContaining("out/entitlements.txt is not at the root"),
      },
    ]);
  });

  it("asks for no lists in an archive of dSYMs, of no code, or that the config exempts", async () => {
    const config = { unsignedArchives: [{ archive: "**/a.zip", reason: "Its users sign it." }] };
    expect(faults(await auditOf({ "DWARF/tool": thinHeader("dsym") }))).toEqual([]);
    expect(faults(await auditOf({ text: "" }))).toEqual([]);
    expect(faults(await auditOf({ tool: machO() }, { config }))).toEqual([]);
    expect(faults(await auditOf({ tool: machO() }, { config, name: "b.zip" }))).toEqual([
      "missing-signing-lists",
    ]);
  });

  it.skipIf(!hasTool("zip", "python3"))("reports the same whatever holds or wrote the files", async () => {
    const files = {
      ...BEFORE,
      ...under("Kit.framework", framework("Kit", { versioned: true })),
      "naïve dir/fat": Buffer.concat([
        fatFile({ arm64: thinHeader(), x86_64: thinHeader() }),
        randomBytes(2e6),
      ]),
      "inner.zip": await zipOf({ "lib.jar": await zipOf({ jni: thinHeader("bundle") }) }),
      empty: "",
    };
    const [cwd, out] = [tempFolder(files), tempFolder()];
    const written = ["zip", "stored", "zip64", "python"].map((name) => join(out, `${name}.zip`));
    [[], ["-0"], ["-fz"]].forEach((flags, n) =>
      execFileSync("zip", ["-qry", ...flags, written[n], "."], { cwd }),
    );
    execFileSync("python3", ["-c", PYTHON_ZIP, written[3]], { cwd });
    const piped = await saveZip(execFileSync("python3", ["-c", PYTHON_ZIP], { cwd, maxBuffer: 1e8 }));
    const bytes = await zipOf(files);
    const url = `${await serve((_, response) => response.end(bytes))}/a.zip`;

    async function reportOn(input) {
      const text = JSON.stringify(await audit([input]), (key, value) => (key === "fingerprint" ? 0 : value));
      return JSON.parse(text.replaceAll(input, "input"));
    }
    const expected = await reportOn(await saveZip(bytes));
    expect(faults(expected)).toEqual(
      ["Kit.framework/Versions/A/Kit", "inner.zip/lib.jar/jni", "naïve dir/fat"].map(
        (it) => `unlisted-binary ${it}`,
      ),
    );
    for (const input of [...written, piped, cwd, url]) expect(await reportOn(input)).toEqual(expected);
  });

  // No links here: Info-ZIP 3.0 refuses to write one to a pipe, unless it is patched.
  it.skipIf(!hasTool("zip"))("reads what Info-ZIP writes to a pipe, with sizes after the data", async () => {
    const files = { ...BEFORE, "inner.zip": await zipOf({ jni: thinHeader("bundle") }), empty: "" };
    const bytes = execFileSync("zip", ["-qr", "-", "."], { cwd: tempFolder(files) });
    expect(bytes.includes("PK\x07\x08")).toBe(true);
    const report = await auditOf(bytes);
    expect(report.archives[0].binaries).toEqual(["bin/tool", "inner.zip/jni", "libkit.dylib"]);
    expect(faults(report)).toEqual(["unlisted-binary inner.zip/jni"]);
  });

  it("counts an inner zip once towards the limits, however often it is opened", async () => {
    const inner = rawZip([
      ...[0, 1, 2].map((index) => ({ name: `${index}`, data: "x".repeat(99), size: 0xf0000000 })),
      { name: "tool", data: machO() },
    ]);
    const report = await auditOf(
      { "inner.zip": inner, "entitlements.txt": "inner.zip/tool" },
      { quick: true },
    );
    expect(report.archives[0].binaries).toEqual(["inner.zip/tool"]);
  });

  it("counts the findings of a rule that are past the limit", async () => {
    const stale = Array.from({ length: MAX_FINDINGS_PER_RULE + 7 }, (_, index) => `gone${index}`);
    const { findings } = await auditOf({ ...BEFORE, "unsigned_binaries.txt": stale.join("\n") });
    expect(findings).toHaveLength(MAX_FINDINGS_PER_RULE + 1);
    expect(findings[0]).toMatchObject({
      rule: "stale-entry",
      message: expect.stringContaining("7 more findings"),
    });
  });

  it("takes one path as well as a list", async () => {
    const zip = await saveZip(BEFORE);
    expect(await audit(zip)).toEqual(await audit([zip]));
  });

  it("refuses an archive with no file, and no input at all", async () => {
    await expect(audit([tempFolder()])).rejects.toThrow("holds no file");
    await expect(auditOf({})).rejects.toThrow("holds no file");
    await expect(audit([])).rejects.toThrow(InputError);
  });

  it("gives a report or an input error for a zip with any bytes changed", { timeout: 0 }, async () => {
    const small = { size: 128 };
    const files = {
      tool: machO({ ...small, identity: "adhoc" }).subarray(0, 700),
      ...under("K.framework", framework("K", { ...small, versioned: true })),
      "in.zip": rawZip([{ name: "b", data: machO(small), method: 0 }]),
      "entitlements.txt": "in.zip/b\ntool",
    };
    const zips = await Promise.all(
      [true, false].map((compress) => zipOf(files, { compress, mtime: new Date(0) })),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
    const options = fc.record({ quick: fc.boolean(), stage: fc.constantFrom(undefined, "signed") });
    const property = fc.asyncProperty(
      fc.constantFrom(...zips),
      edits,
      options,
      async (zip, changes, chosen) => {
        const bytes = Buffer.from(zip);
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const outcome = await auditOf(bytes, chosen).catch((error) => error);
        expect(outcome).toSatisfy((value) => value instanceof InputError || value.archives?.length === 1);
      },
    );
    await fc.assert(property, fuzzing(150));
  });
});

describe("the lists of a real archive", () => {
  const withList = (list) => auditOf({ ...BEFORE, "entitlements.txt": list });

  it.each(["bin/tool", "bin/tool\r\n", "\r\n\nbin/tool\r", "\uFEFFbin/tool\n", "bin/tool\n \n"])(
    "reads %j as the signer does",
    async (list) => expect(faults(await withList(list))).toEqual([]),
  );

  it.each([
    ["UTF-16", Buffer.from("\uFEFFbin/tool\r\n", "utf16le")],
    ["UTF-16", Buffer.from("\uFEFFbin/tool\r\n", "utf16le").swap16()],
    ["UTF-16", Buffer.from("bin/tool\n", "utf16le")],
    ["not valid UTF-8", Buffer.from("bin/tool\ncaf\xe9\n", "latin1")],
    ["spaces", "bin/tool\t\n"],
    ["./", "./bin/tool"],
    ["backslash", "bin\\tool"],
  ])("names the cause when the signer would misread one: %s", async (cause, list) => {
    const { findings } = await withList(list);
    expect(findings.find(({ rule }) => rule === "malformed-list").message).toContain(cause);
  });

  it("reads a list through a link", async () => {
    const files = { ...without(BEFORE, "README.md"), real: "bin/tool", "entitlements.txt": { link: "real" } };
    expect(faults(await auditOf(files))).toEqual([]);
  });

  it("passes any bytes only if a line of them names the binary", { timeout: 0 }, async () => {
    const words = [
      "bin/tool",
      "\n",
      "\r",
      "\0",
      " ",
      "/",
      "..",
      "\\",
      "\xef\xbb\xbf",
      "\xff\xfe",
      "__proto__",
    ];
    const piece = fc.oneof(
      fc.constantFrom(...words),
      fc.string({ unit: fc.nat(255).map((n) => String.fromCharCode(n)) }),
    );
    const property = fc.asyncProperty(fc.array(piece), async (pieces) => {
      const text = pieces.join("");
      const isListed = text
        .replace(/^\xef\xbb\xbf/, "")
        .split(/[\r\n]/)
        .includes("bin/tool");
      const { findings } = await withList(Buffer.from(text, "latin1"));
      expect(isListed || findings.some(({ severity }) => severity === "error")).toBe(true);
    });
    await fc.assert(property, fuzzing(150));
  });
});
