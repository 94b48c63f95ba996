import { describe, expect, test } from "vitest";
import { appleAuthority, certify, TEAM } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { app, framework, machO, sealed, under, without, xcframework } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const apple = appleAuthority();
const identity = apple.developer();
const files = {
  "Headers/A.h": "int a;\nint b;\n",
  "Headers/B.h": { link: "A.h" },
  "Privacy.xcprivacy": plist({}),
  "fr.lproj/a.strings": "a",
  "caf\u00e9.txt": "a",
};
const flat = framework("A", { identity, files });
const versioned = framework("A", { identity, versioned: true });
const check = (bundle) => verified(under("A.framework", bundle));

/** Returns the message of each broken seal, without the words that all of them share. */
async function faults(bundle) {
  const { signature, findings } = await check(bundle);
  expect(signature.status).toBe(findings.length > 0 ? "invalid" : "valid");
  return findings
    .filter(({ rule }) => rule === "broken-seal")
    .map(({ message }) =>
      message.replace("A.framework/", "").replace(/( after|, but was there when) \S+ was sealed/, ""),
    );
}

test.each([
  ["nothing", flat],
  ["nothing, in a versioned framework", versioned],
  ["a .DS_Store", { ...flat, "Headers/.DS_Store": "" }],
  ["a removed translation", without(flat, "fr.lproj/a.strings")],
  ["a stapled ticket", { ...flat, CodeResources: "s8ch..." }],
  ["a store's receipt", { ...flat, "_MASReceipt/receipt": "..." }],
])("the seal allows for %s", async (_, bundle) => {
  expect((await check(bundle)).rules).toEqual([]);
});

test("every file at fault is named", async () => {
  expect(
    await faults({
      ...without(flat, "caf\u00e9.txt"),
      "Headers/A.h": "",
      "fr.lproj/a.strings": "b",
      new: "",
    }),
  ).toEqual([
    "Headers/A.h was modified",
    "caf\u00e9.txt is missing",
    "fr.lproj/a.strings was modified",
    "new was added",
  ]);
});

test.each([
  ["Headers/A.h", "int a;\r\nint b;\r\n", "matches once line endings are restored"],
  ["Headers/A.h", "int a;\nint b;", "matches once its last newline is restored"],
  ["Headers/A.h", "\ufeffint a;\nint b;\n", "matches once its byte-order mark is removed"],
  ["Headers/A.h", "version https://git-lfs.github.com/spec/v1\n", "now a Git LFS pointer"],
  ["Headers/A.h", { link: "/etc/hosts" }, "sealed as a file, now a link"],
  ["Headers/A.h", undefined, "headers were removed after signing"],
  ["Headers/B.h", files["Headers/A.h"], "sealed as a link, now a copy: zip with -y"],
  ["Headers/B.h", "A.h", "now a file that holds its target"],
  ["Headers/B.h", { link: "C.h" }, "the link now leads to C.h"],
  ["Headers/B.h", undefined, "a link was dropped"],
  ["Privacy.xcprivacy", plist({ a: true }), "the plist was edited or rewritten"],
  ["Headers/._A.h", "", "an AppleDouble file"],
])("the cause is named for %s as %j", async (path, content, cause) => {
  const bundle = content === undefined ? without(flat, path) : { ...flat, [path]: content };
  expect(await faults(bundle)).toEqual([expect.stringMatching(`^${path} .*\\(.*${cause}`)]);
});

test.each([
  ["_CodeSignature/extra", "data"],
  ["_CodeSignature/CodeEntitlements", "data"],
  ["_CodeSignature/CodeSignature", "data"],
  ["cafe\u0301.txt/a", "data"],
  ["fr.lproj/b.strings", "data"],
  [".DS_Store/a", "data"],
  [".DS_Store", { link: "A" }],
  [".DS_Store", machO()],
])("nothing can be hidden in %s", async (path, content) => {
  const bundle = { ...framework("A", { identity }), [path]: content };
  expect(await faults(bundle)).toEqual([expect.stringContaining(`${path} was added`)]);
});

test("nothing can be hidden in a part that a detached signature does not use", async () => {
  const bundle = {
    ...sealed({ "Info.plist": plist({}) }, { identity }),
    "_CodeSignature/LibraryConstraint": "data",
  };
  expect(await faults(bundle)).toEqual(["_CodeSignature/LibraryConstraint was added"]);
});

test("the heaviest rule decides whether a file counts", async () => {
  const rules = { "^.*": true, "^PkgInfo$": { omit: true, weight: 2 } };
  const withPkgInfo = (more) => ({
    ...framework("A", { identity, rules: { ...rules, ...more } }),
    PkgInfo: "",
  });
  expect(await faults(withPkgInfo({ "^Pkg": { weight: 1.5 } }))).toEqual([]);
  expect(await faults(withPkgInfo({ "^Pkg": { weight: 2.5 } }))).toEqual(["PkgInfo was added"]);
});

test.each([
  [
    "a link that became a copy",
    { ...versioned, A: versioned["Versions/A/A"] },
    "A was modified (sealed as a link, now a copy",
  ],
  [
    "a link to elsewhere",
    { ...versioned, A: { link: "../B" } },
    "A was modified (the link now leads to ../B)",
  ],
  ["a stray file", { ...versioned, stray: "" }, "stray was added (it lies outside the part that is sealed)"],
  ["code under a name that is let through", { ...versioned, "module.map": machO() }, "module.map was added"],
  ["no current version", without(versioned, "Versions/Current"), "Versions/Current is missing"],
  [
    "a current version outside",
    { ...versioned, "Versions/Current": { link: "../.." } },
    "Versions/Current was modified",
  ],
])("a versioned framework may not have %s", async (_, bundle, fault) => {
  expect(await faults(bundle)).toEqual([expect.stringContaining(fault)]);
});

test.each([
  ["A.app", "Contents/", app("A", { identity })],
  ["A.framework", "", flat],
  ["A.xcframework", "", xcframework("A", { ios: flat }, { identity })],
])("the Info.plist of %s cannot be moved aside, or replaced by a link", async (name, content, bundle) => {
  const info = `${content}Info.plist`;
  const moved = { ...without(bundle, info), [`${content}Resources/Info.plist`]: bundle[info] };
  const replaced = { ...moved, [info]: { link: ".DS_Store" }, [`${content}.DS_Store`]: plist({}) };
  for (const changed of [moved, replaced]) {
    expect((await verified(under(name, changed))).signature.status).toBe("invalid");
  }
});

test("nothing may lie beside Contents", async () => {
  const { messages } = await verified(
    under("A.app", { ...app("A", { identity }), stray: "", ".DS_Store": "" }),
  );
  expect(messages).toEqual([expect.stringContaining("A.app/stray was added")]);
});

describe("nested code", () => {
  const PATH = "Frameworks/B.framework";
  const requirement = `identifier "com.example.code" and anchor apple generic and certificate leaf[subject.OU] = ${TEAM}`;
  const holding = (inner) =>
    verified(
      under("A.app", app("A", { identity, files: under(PATH, inner), nested: { [PATH]: requirement } })),
    );
  const inner = (signing) => framework("B", { versioned: true, files: { a: "a" }, ...signing });

  test("may be any that meets its requirement", async () => {
    expect(await holding(inner({ identity: apple.developer(), fill: "newer" }))).toMatchObject({
      rules: [],
      signature: { status: "valid", nested: [{ path: `A.app/Contents/${PATH}`, status: "valid" }] },
    });
  });

  test.each([
    [
      "is another team's",
      inner({ identity: apple.developer({ team: "OTHER12345" }) }),
      "does not meet the requirement",
    ],
    [
      "only claims the team",
      inner({ identity: certify({ name: "Self", team: TEAM }) }),
      "does not meet the requirement",
    ],
    ["has another identifier", inner({ identity, identifier: "other" }), "does not meet the requirement"],
    [
      "has another version that does not meet it",
      { ...inner({ identity }), ...under("Versions/B", framework("B", { identity, identifier: "other" })) },
      "does not meet the requirement",
    ],
    ["is ad hoc", inner({ identity: "adhoc" }), "does not meet the requirement"],
    ["is unsigned", inner(), "its signature was removed"],
    [
      "has a broken seal",
      { ...inner({ identity }), "Versions/A/a": "b" },
      "Versions/A/a was modified after B.framework",
    ],
    ["is gone", {}, "B.framework is missing"],
  ])("breaks the seal when it %s", async (_, bundle, reason) => {
    const { signature, messages } = await holding(bundle);
    expect(signature.status).toBe("invalid");
    expect(messages).toContainEqual(expect.stringContaining(reason));
  });

  test("cannot gain a stronger code directory than the one whose hash was sealed", async () => {
    const helper = (...digests) => machO({ identity: "adhoc", digests });
    const [{ cdhash }] = (await verified({ helper: helper("sha1") })).signature.slices;
    const nested = { helper: `cdhash H"${cdhash}"` };
    expect(await faults(framework("A", { identity, nested, files: { helper: helper("sha1") } }))).toEqual([]);
    expect(
      await faults(framework("A", { identity, nested, files: { helper: helper("sha1", "sha256") } })),
    ).toHaveLength(1);
  });
});
