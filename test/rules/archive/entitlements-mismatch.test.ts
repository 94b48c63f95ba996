import { expect, test } from "vitest";
import {
  AFTER,
  auditOf,
  BEFORE,
  ENTITLEMENTS,
  faults,
  identity,
  saveZip,
  TRUSTING,
  without,
} from "../../support/audit.js";
import { fat, framework, machO, under } from "../../support/signed.js";

const JIT = "com.apple.security.cs.allow-jit";
const signed = (entitlements, rest) => machO({ identity, entitlements, ...rest });
const auditAfter = async (changes, options) =>
  auditOf({ ...AFTER, ...changes }, { lists: await saveZip(BEFORE), ...options });

test("passes binaries that are signed as they were listed", async () => {
  expect(faults(await auditAfter({}))).toEqual([]);
});

test("names missing and extra keys, and points at the entry", async () => {
  const { findings } = await auditAfter({
    "bin/tool": signed({ ...without(ENTITLEMENTS, JIT), camera: true }),
  });
  expect(findings).toMatchObject([
    {
      rule: "entitlements-mismatch",
      path: "bin/tool",
      message: expect.stringContaining(`lacks ${JIT} and has the extra camera`),
      locations: [{ file: "entitlements.txt", line: 1 }],
    },
  ]);
});

test("a key that is false is not granted", async () => {
  const { findings } = await auditAfter({
    "bin/tool": signed({ ...ENTITLEMENTS, [JIT]: false, camera: false }),
  });
  expect(findings.map(({ message }) => message.split("its signature ")[1])).toEqual([`lacks ${JIT}`]);
});

test("a binary in without_entitlements.txt must have none", async () => {
  const library = signed({ [JIT]: true }, { type: "dylib", architecture: "x86_64" });
  expect(faults(await auditAfter({ "libkit.dylib": library }))).toEqual([
    "entitlements-mismatch libkit.dylib",
  ]);
});

test("names the slice that differs", async () => {
  const tool = fat(signed(ENTITLEMENTS), signed(without(ENTITLEMENTS, JIT), { architecture: "x86_64" }));
  const { findings } = await auditOf({ tool, "entitlements.txt": "tool" });
  expect(findings[0].message).toContain(`lacks ${JIT} (x86_64)`);
});

test("checks a framework's binary, and says that a library gets no entitlements", async () => {
  const files = under("Kit.framework", framework("Kit", { identity, versioned: true }));
  const { findings } = await auditOf({ ...files, "entitlements.txt": "Kit.framework/Versions/A/Kit" });
  expect(findings[0]).toMatchObject({
    rule: "entitlements-mismatch",
    help: expect.stringContaining("macOS 15"),
  });
});

test("the config can name other keys", async () => {
  const config = { ...TRUSTING, entitlements: [JIT] };
  expect(faults(await auditAfter({ "bin/tool": signed({ [JIT]: true }) }, { config }))).toEqual([]);
  expect(faults(await auditAfter({}, { config }))).toEqual(["entitlements-mismatch bin/tool"]);
});

test("leaves unsigned code to the other rules", async () => {
  expect(faults(await auditAfter({ "bin/tool": machO() }))).not.toContain("entitlements-mismatch bin/tool");
});
