// Groups the rules that need a real archive.
import type { Archive } from "../../src/model/facts/archive.js";
import type { Contents } from "../../src/model/facts/contents.js";
import type { Rule, RuleInfo } from "../../src/model/rule.js";
import { archiveDrift } from "../archive/archive-drift.js";
import { archiveMissing } from "../archive/archive-missing.js";
import { corruptEntry } from "../archive/corrupt-entry.js";
import { entitlementsMismatch } from "../archive/entitlements-mismatch.js";
import { leftoverList } from "../archive/leftover-list.js";
import { macosDetritus } from "../archive/macos-detritus.js";
import { unsafeEntry } from "../archive/unsafe-entry.js";

/** These rules run on each real archive, before and after signing. */
export const contentRules: readonly Rule<Archive & Contents>[] = [unsafeEntry, corruptEntry, macosDetritus];

/** Every rule that needs a real archive. */
export const zipRules: readonly RuleInfo[] = [
  ...contentRules,
  leftoverList,
  archiveDrift,
  entitlementsMismatch,
  archiveMissing,
];
