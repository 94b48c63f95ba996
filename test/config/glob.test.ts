import { expect, test } from "vitest";
import { matchesGlob } from "../../src/config/glob.js";

test.each([
  ["ios*/artifacts.zip", "ios-release/artifacts.zip", true],
  ["*.zip", "ios/artifacts.zip", false],
  ["**/*.zip", "artifacts.zip", true],
  ["**/a.zip", "../out/.hidden/a.zip", true],
  ["sdk/**", "sdk/bin/dart", true],
  ["sdk/**", "sdk-2/dart", false],
  ["a/**/b/*", "a/b/x/b/c", true],
  ["?.zip", "𝒳.zip", true],
  ["a[*]/*[?]", "a*/b?", true],
  ["a[*]", "ab", false],
  ["Foo (1)/[a]*", "Foo (1)/[a].dylib", true],
  [`${"*a".repeat(50)}b`, "a".repeat(500), false],
])("%s against %s", (glob, path, matches) => {
  expect(matchesGlob(glob, path)).toBe(matches);
});
