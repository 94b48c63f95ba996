import { expect, test } from "vitest";
import { misspelledMetadataKey } from "../../../rules/source/misspelled-metadata-key.js";
import { at, check, checkoutOf } from "../../support/archives.js";

test("reports only the keys that are near a signing key", () => {
  const keys = ["entitlements_file_path", "license_file_path", "without_entitlement_file_path"];
  const facts = checkoutOf({
    signingKeys: new Set(["entitlement_file_path"]),
    uncollectedKeys: keys.map((key) => ({ key, at: at(key) })),
  });
  expect(check(misspelledMetadataKey, facts)).toMatchObject([
    {
      message: "nothing collects the metadata key entitlements_file_path",
      help: "did you mean entitlement_file_path?",
    },
  ]);
});
