import { expect, test } from "vitest";
import { appleAuthority } from "../../support/authority.js";
import { fat, framework, machO, under, xcframework } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const identity = appleAuthority().developer();

test.each([
  ["a binary", { tool: machO() }, "tool is not signed"],
  [
    "one slice",
    { tool: fat(machO({ identity }), machO({ architecture: "x86_64" })) },
    "tool is not signed for x86_64",
  ],
  ["a framework", under("A.framework", framework("A")), "A.framework is not signed"],
  [
    "an xcframework, though its frameworks are signed",
    under("A.xcframework", xcframework("A", { ios: framework("A", { identity }) })),
    "A.xcframework is not signed",
  ],
])("%s without a signature is an error", async (_, files, message) => {
  expect(await verified(files)).toMatchObject({ rules: ["unsigned-code"], messages: [message] });
});

test("what cannot carry a signature is named as unchecked instead", async () => {
  const files = {
    tool: machO({ identity }),
    "a.a": "!<arch>\n",
    "a.o": machO({ type: "object" }),
    dwarf: machO({ type: "dsym" }),
  };
  const { rules, notChecked } = await verified(files);
  expect(rules).toEqual([]);
  expect(notChecked).toContain("files that cannot carry a signature: a.a, a.o, dwarf");
});

test("a slice that needs no signature does not hide one that does", async () => {
  const tool = fat(machO({ type: "dsym" }), machO({ architecture: "x86_64" }));
  expect((await verified({ tool })).rules).toEqual(["unsigned-code"]);
});
