import { expect, test } from "vitest";
import { appleAuthority, stampedBy } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { blob, fat, flipped, framework, machO, sealed, under, without } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const apple = appleAuthority();
const identity = apple.developer();
const tool = machO({ identity });
const both = fat(tool, machO({ identity, architecture: "x86_64" }));
const edited = (edit, signing) => machO({ identity, edit, ...signing });
const entitlements = { "com.apple.security.cs.allow-jit": true };
const digests = ["sha1", "sha256"];
const CMS = 0x10000;
const ALTERNATE = 0x1000;

/** Returns a blob from another file's signature. */
function partOf(slot, signing) {
  let part;
  edited((parts) => (part = parts.get(slot)), signing);
  return part;
}

/** Signs only the first `limit` bytes. */
function partlySigned(limit) {
  const directory = partOf(0, { identity: "adhoc", size: limit });
  return edited((parts) => parts.set(0, directory), { identity: "adhoc" });
}

test.each([
  ["4 KiB pages", { size: 600_000 }],
  ["16 KiB pages", { size: 600_000, pageSize: 16384 }],
  ["1 MiB pages", { size: 2_500_000, pageSize: 1 << 20 }],
  ["one page for all", { size: 600_000, pageSize: 0 }],
  ["two directories", { size: 600_000, digests }],
])("code with %s is covered to its last byte", async (_, signing) => {
  const bytes = machO({ identity, ...signing });
  expect((await verified({ tool: bytes })).rules).toEqual([]);
  for (const offset of [100, 262_144, signing.size - 1]) {
    expect((await verified({ tool: flipped(bytes, offset) })).rules).toEqual(["invalid-signature"]);
  }
});

test.each([
  ["a changed page", flipped(tool, 5000), "changed after signing, in the page at offset 0x1000"],
  ["a changed slice", flipped(both, 4096 + 5000), "offset 0x1000 (for arm64)"],
  ["data after the signature", Buffer.concat([tool, Buffer.of(0)]), "data was appended after the signature"],
  [
    "data after the last slice",
    Buffer.concat([both, Buffer.of(0)]),
    "data was appended after its last slice",
  ],
  ["data before the first slice", flipped(both, 100), "data lies between its slices"],
  ["data between slices", flipped(both, 4096 + tool.length), "data lies between its slices"],
  [
    "a slice that is listed twice",
    Buffer.from(both).fill(both.subarray(8, 28), 28, 48),
    "its slices overlap",
  ],
  [
    "a slice under another architecture's name",
    flipped(both, 11),
    "another architecture than its table says",
  ],
  [
    "slices from two teams",
    fat(tool, machO({ identity: apple.developer({ team: "OTHER12345" }), architecture: "x86_64" })),
    "signed by different teams",
  ],
  ["a file that is cut short", tool.subarray(0, -1), "may be cut short"],
  ["a fat file that is cut short", both.subarray(0, -1), "may be cut short"],
  ["a file that is only a magic number", tool.subarray(0, 4), "ends inside its Mach-O header"],
  [
    "a code limit short of the signature",
    partlySigned(8192),
    "covers 8192 bytes of the code, which has 8704",
  ],
  ["no code directory", edited((parts) => parts.delete(0)), "has no code directory"],
  ["a removed CMS", edited((parts) => parts.delete(CMS)), "the code directory is not ad hoc"],
  [
    "another file's CMS",
    edited((parts) => parts.set(CMS, partOf(CMS, { fill: "other" }))),
    "was made for other content",
  ],
  [
    "a damaged CMS",
    edited((parts) => parts.set(CMS, Buffer.from("damage"))),
    "the CMS signature is malformed",
  ],
  [
    "a CMS from another key",
    machO({ identity: { ...identity, privateKey: apple.developer().privateKey } }),
    "does not check against its certificate",
  ],
  [
    "a swapped alternate directory",
    edited((parts) => parts.set(ALTERNATE, partOf(ALTERNATE, { digests, hardenedRuntime: false })), {
      digests,
    }),
    "the code directories are not those that were signed",
  ],
  [
    "a removed alternate directory",
    edited((parts) => parts.delete(ALTERNATE), { digests }),
    "are not those that were signed",
  ],
  [
    "added entitlements",
    edited((parts) => parts.set(5, partOf(5, { entitlements }))),
    "entitlements that are not signed",
  ],
  [
    "removed entitlements",
    edited((parts) => parts.delete(5), { entitlements }),
    "CodeEntitlements was signed with the code, but is missing",
  ],
  [
    "changed entitlements",
    edited((parts) => parts.set(5, blob(0xfade7171, plist({}))), { entitlements }),
    "CodeEntitlements is not the one that was signed",
  ],
  [
    "malformed DER entitlements",
    machO({ identity, derEntitlements: Buffer.of(0x70, 9) }),
    "the DER form of the entitlements is malformed",
  ],
  [
    "a timestamp from after the certificate's end",
    machO({ identity: apple.developer({ notAfter: "2021-01-01" }) }),
    "was not valid at signing",
  ],
  [
    "a timestamp from before its authority's certificate",
    machO({ identity, stamp: stampedBy(apple.clock, "2019-01-01") }),
    "not valid at the time that it attests",
  ],
  [
    "a timestamp that the signer made",
    machO({ identity, stamp: stampedBy(identity) }),
    "not from Apple's timestamp authority",
  ],
])("%s is invalid, with the reason", async (_, bytes, reason) => {
  const { signature, findings } = await verified({ tool: bytes });
  expect(signature).toMatchObject({ status: "invalid", teamId: undefined });
  expect(findings).toMatchObject([{ rule: "invalid-signature", message: expect.stringContaining(reason) }]);
});

const bundle = framework("A", { identity });
const detached = sealed({ "Info.plist": plist({ a: "b" }) }, { identity });

test.each([
  [
    "a rewritten Info.plist",
    { ...bundle, "Info.plist": plist({ CFBundleExecutable: "A", a: "b" }) },
    "edited or rewritten",
  ],
  [
    "an Info.plist with other line endings",
    { ...detached, "Info.plist": String(detached["Info.plist"]).replaceAll("\n", "\r\n") },
    "matches once line endings are restored",
  ],
  ["no Info.plist", without(detached, "Info.plist"), "Info.plist is missing"],
  [
    "a malformed Info.plist",
    sealed({ "Info.plist": Buffer.from("<plist>") }, { identity }),
    "Info.plist is malformed",
  ],
  [
    "no seal",
    without(bundle, "_CodeSignature/CodeResources"),
    "CodeResources was signed with the code, but is missing",
  ],
  [
    "another seal",
    { ...bundle, "_CodeSignature/CodeResources": plist({ files2: {}, rules2: {} }) },
    "CodeResources is not the one that was signed",
  ],
  [
    "a malformed seal",
    framework("A", { identity, seal: plist({ files2: { a: {} }, rules2: {} }) }),
    "the entry for a has no hash",
  ],
  ["a signed tool in place of its executable", { ...bundle, A: tool }, "the signature seals no resources"],
  ["a link in place of its executable", { ...bundle, A: { link: "../A" } }, "its executable, A, is missing"],
])("a bundle with %s is invalid", async (_, files, reason) => {
  const { signature, findings } = await verified(under("A.framework", files));
  expect(signature.status).toBe("invalid");
  expect(findings).toContainEqual(
    expect.objectContaining({ rule: "invalid-signature", message: expect.stringContaining(reason) }),
  );
});
