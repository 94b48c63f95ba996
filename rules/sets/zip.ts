import type { Archive } from "../../src/model/archive.js";
import type { Contents } from "../../src/model/contents.js";
import type { Rule, RuleInfo } from "../../src/model/rule.js";
import { archiveDrift } from "../archive-drift.js";
import { archiveMissing } from "../archive-missing.js";
import { corruptEntry } from "../corrupt-entry.js";
import { entitlementsMismatch } from "../entitlements-mismatch.js";
import { leftoverList } from "../leftover-list.js";
import { macosDetritus } from "../macos-detritus.js";
import { unsafeEntry } from "../unsafe-entry.js";

/** Run on each real archive, at either stage. */
export const contentRules: readonly Rule<Archive & Contents>[] = [unsafeEntry, corruptEntry, macosDetritus];

/** Every rule that needs a real archive. */
export const zipRules: readonly RuleInfo[] = [
  ...contentRules,
  leftoverList,
  archiveDrift,
  entitlementsMismatch,
  archiveMissing,
];
