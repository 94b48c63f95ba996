// Each case follows a check that Apple's libsecurity_codesigning makes of a Mach-O file or its signature.
import { describe, expect, test } from "vitest";
import { certify, hashOf, TEAM } from "../../support/authority.js";
import { fat, framework, machO } from "../../support/signed.js";
import { anApp, apple, holding, identity, oneError, VALID } from "../../support/strict.js";
import { verified } from "../../support/verify.js";

describe("fat files and segments", () => {
  const intel = (signing) => machO({ architecture: "x86_64", ...signing });

  test("a team's slice beside an ad hoc one is invalid", async () => {
    const tool = fat(machO({ identity }), intel({ identity: "adhoc" }));
    expect(await verified({ tool })).toMatchObject(
      oneError("invalid-signature", `arm64 ${TEAM}, x86_64 ad hoc`),
    );
  });

  test("__LINKEDIT must end where the slice does", async () => {
    expect(await verified({ tool: machO({ identity, linkEditShortBy: 0 }) })).toMatchObject(VALID);
    const tool = machO({ identity, linkEditShortBy: 16 });
    expect(await verified({ tool })).toMatchObject(
      oneError("invalid-signature", "__LINKEDIT segment does not end"),
    );
  });

  test("a gap between slices must be smaller than their alignment", async () => {
    const [first, second] = [machO({ identity, size: 4096, room: 8192 }), intel({ identity })];
    const tight = fat(first, second);
    const withGap = (bytes) => {
      const tool = Buffer.concat([tight.subarray(0, -second.length), Buffer.alloc(bytes), second]);
      tool.writeUInt32BE(tight.readUInt32BE(36) + bytes, 36);
      return verified({ tool });
    };
    expect(await withGap(4095)).toMatchObject(VALID);
    expect(await withGap(4096)).toMatchObject(
      oneError("invalid-signature", "the gap before its x86_64 slice"),
    );
  });
});

describe("the designated requirement", () => {
  const [IDENTIFIER, ANCHOR_HASH, AND, OR, NOT, INFO, SUBJECT, EXTENSION, APPLE, PLATFORM, NOTARIZED] = [
    2, 4, 6, 7, 9, 10, 11, 14, 15, 20, 21,
  ];
  const DEVELOPER_ID = Buffer.from("2a864886f7636406010d", "hex");
  const ofTeam = (team) => [SUBJECT, 0, "subject.OU", 1, team];

  test.each([
    [[AND, AND, IDENTIFIER, "com.example.code", APPLE, AND, EXTENSION, 0, DEVELOPER_ID, 0, ...ofTeam(TEAM)]],
    [[OR, IDENTIFIER, "other", INFO, "CFBundleExecutable", 1, "A"]],
    [[ANCHOR_HASH, 0, hashOf("sha1", identity.certificate)]],
    [[NOTARIZED]],
    [[PLATFORM, 1]],
  ])("requirement %# is met, or only a Mac could tell", async (designated) => {
    expect(await verified(anApp({ designated }))).toMatchObject(VALID);
  });

  test.each([
    [[IDENTIFIER, 'an "other"'], String.raw`identifier "an \"other\""`],
    [[AND, APPLE, ...ofTeam("OTHER12345")], 'generic and certificate leaf["subject.OU"] = "OTHER12345"'],
    [[NOT, OR, NOTARIZED, APPLE], "! (notarized or anchor apple generic)"],
    [[AND, APPLE], "the designated requirement is malformed"],
    [Array(100).fill(NOT), "it is nested too deeply"],
  ])("requirement %# is not met", async (designated, text) => {
    expect(await verified({ tool: machO({ identity, designated }) })).toMatchObject(
      oneError("invalid-signature", text),
    );
  });

  test("nested code is checked against the seal's requirement instead", async () => {
    expect(
      await verified(holding(framework("B", { identity, designated: [IDENTIFIER, "other"] }))),
    ).toMatchObject(VALID);
  });

  test("an untrusted signer is not reported a second time", async () => {
    const tool = machO({ identity: certify({ name: "Self" }), designated: [APPLE] });
    expect((await verified({ tool })).rules).toEqual(["untrusted-signer"]);
  });
});

test("the force-expiration flag makes an expired certificate fatal, unless there is a timestamp", async () => {
  const signing = { identity: apple.developer({ notAfter: "2025-01-01" }), flags: 0x400 };
  expect(await verified({ tool: machO(signing) })).toMatchObject(VALID);
  expect(await verified({ tool: machO({ ...signing, identity, stamp: false }) })).toMatchObject(VALID);
  const tool = machO({ ...signing, stamp: false });
  expect(await verified({ tool })).toMatchObject(
    oneError("invalid-signature", "signed to expire with its certificate"),
  );
});
