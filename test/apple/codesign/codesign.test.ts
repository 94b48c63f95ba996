import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { appleAuthority, TEAM } from "../../support/authority.js";
import { withStandIn } from "../../support/codesign.js";
import { plist } from "../../support/plist.js";
import { framework, machO, under, xcframework } from "../../support/signed.js";
import { zipOf } from "../../support/zip.js";

const identity = appleAuthority().developer();
const tool = machO({ identity });
const wrapper = xcframework("A", { macos: framework("A", { identity, versioned: true }) }, { identity });
const VERIFY = "--verify --strict --deep --verbose=2 ";
const pathsIn = (calls) =>
  calls.filter((call) => call.startsWith(VERIFY)).map((call) => call.slice(VERIFY.length));

test("its verdict, signer and entitlements are merged into the report", async () => {
  const entitlements = { "com.apple.security.cs.allow-jit": true };
  const { signatures, findings, notChecked } = await withStandIn(
    { tool },
    { entitlements: plist(entitlements) },
  );
  expect(findings).toEqual([]);
  expect(signatures[0].codesign).toEqual({
    accepted: true,
    teamId: TEAM,
    authority: ["Leaf", "Root"],
    entitlements,
  });
  expect(notChecked.join()).not.toContain("codesign");
});

test.each(["123", "--sign", "a b; $(exit 2)"])(
  "the file %s is passed as one absolute path",
  async (input) => {
    const { calls, folder, findings } = await withStandIn({ [input]: tool }, { input });
    expect(pathsIn(calls)).toEqual([join(folder, input)]);
    expect(findings).toEqual([]);
  },
);

test.each(["", "A.xcframework"])(
  "an xcframework and each of its libraries is verified, from %j",
  async (input) => {
    const { calls, folder } = await withStandIn(under("A.xcframework", wrapper), { input });
    expect(pathsIn(calls)).toEqual(
      ["A.xcframework", "A.xcframework/macos/A.framework"].map((it) => join(folder, it)),
    );
  },
);

test.each([
  ["a.zip", under("A.xcframework", wrapper), "A.xcframework"],
  ["A.xcframework.zip", wrapper, "A.xcframework"],
  ["...zip", wrapper, "code"],
])("%s is unpacked with its links into a folder that is then removed", async (name, files, unpacked) => {
  const zip = await zipOf(files);
  for (const input of [name, ""]) {
    const { calls, links, findings } = await withStandIn({ [name]: zip }, { input });
    const [path, library] = pathsIn(calls);
    expect(findings).toEqual([]);
    expect([basename(path), library]).toEqual([unpacked, join(path, "macos/A.framework")]);
    expect(links).toContain(join(library, "Versions/Current"));
    expect(existsSync(dirname(path))).toBe(false);
  }
});

test("a link that leads outside is not unpacked", async () => {
  const zip = await zipOf(
    under("A.framework", framework("A", { identity, files: { out: { link: "../.." } } })),
  );
  expect(await withStandIn({ "a.zip": zip })).toMatchObject({
    calls: [],
    signatures: [],
    failures: [{ message: "cannot unpack A.framework for codesign: the link out leads outside it" }],
  });
});

test.each([
  [{ verify: "echo 'unrecognized option' >&2; exit 2" }, "cannot run codesign: unrecognized option"],
  [{ verify: "kill -9 $$" }, "cannot run codesign: "],
  [{ verify: "exec sleep 30", timeoutMs: 200 }, "codesign did not finish within 0.2 s"],
  [{ entitlements: "<plist>" }, "cannot read the entitlements from codesign"],
])("%j is a failure, and no verdict", async (answers, message) => {
  expect(await withStandIn({ tool }, answers)).toMatchObject({
    signatures: [],
    failures: [{ message: expect.stringContaining(message) }],
  });
});

test("it can be turned off, and the report then says so", async () => {
  const { calls, notChecked } = await withStandIn({ tool }, { codesign: "never" });
  expect(calls).toEqual([]);
  expect(notChecked).toContain("what codesign says, as it was not run");
});
