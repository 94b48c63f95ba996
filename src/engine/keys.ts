import type { ListName } from "../model/archive.js";

/** The metadata keys that Flutter uses. They are a convention only: a list's name in the zip is what counts. */
export const STANDARD_KEYS: Readonly<Record<ListName, string>> = {
  "entitlements.txt": "entitlement_file_path",
  "without_entitlements.txt": "without_entitlement_file_path",
  "unsigned_binaries.txt": "unsigned_file_path",
};
