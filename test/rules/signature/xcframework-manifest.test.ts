import { expect, test } from "vitest";
import { appleAuthority } from "../../support/authority.js";
import { plist } from "../../support/plist.js";
import { framework, sealed, under, xcframework } from "../../support/signed.js";
import { verified } from "../../support/verify.js";

const identity = appleAuthority().developer();
const library = framework("A", { identity, architectures: ["arm64", "x86_64"] });
const check = (files) => verified(under("A.xcframework", files));
const naming = (...AvailableLibraries) =>
  sealed({ "Info.plist": plist({ AvailableLibraries }) }, { identity });

test("a library may have more architectures than are named", async () => {
  expect((await check(xcframework("A", { ios: library }, { identity }))).rules).toEqual([]);
});

test.each([
  [
    xcframework("A", { ios: library, tvos: {} }, { identity }),
    "Info.plist names tvos/A.framework, which is not there",
  ],
  [
    xcframework("A", { ios: library }, { identity, supported: ["arm64", "arm64e"] }),
    "Info.plist names arm64e for ios/A.framework, which has only arm64, x86_64",
  ],
  [xcframework("A", { ios: { "A.h": "" } }, { identity }), "ios/A.framework has no binary"],
  [
    xcframework("A", { ios: { A: "text" } }, { identity }),
    "the binary of ios/A.framework is neither Mach-O nor a static library",
  ],
  [naming(), "Info.plist names no library"],
  [
    naming({ LibraryPath: "A.framework" }),
    "a library in Info.plist lacks its LibraryIdentifier or LibraryPath",
  ],
  [
    naming({ LibraryIdentifier: "..", LibraryPath: "A.xcframework" }),
    "Info.plist names ../A.xcframework, which is not there",
  ],
  [under("ios/A.framework", library), "Info.plist is missing"],
])("fault %# is named", async (files, fault) => {
  const { findings } = await check(files);
  expect(findings.filter(({ rule }) => rule === "xcframework-manifest")).toMatchObject([
    { message: `A.xcframework does not match its manifest: ${fault}` },
  ]);
});
