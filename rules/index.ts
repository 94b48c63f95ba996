// Lists every rule.
import type { RuleInfo } from "../src/model/rule.js";
import { compareText } from "../src/model/text.js";
import { archiveRules, cacheRules, checkoutRules, rollRules } from "./sets/lint.js";
import { projectRules } from "./sets/project.js";
import { containerRules, signatureRules } from "./sets/signature.js";
import { zipRules } from "./sets/zip.js";
import { unusedIgnore } from "./source/unused-ignore.js";

/** A rule may be in several of these sets. */
const SETS: readonly (readonly RuleInfo[])[] = [
  archiveRules,
  checkoutRules,
  cacheRules,
  rollRules,
  signatureRules,
  containerRules,
  projectRules,
  zipRules,
  [unusedIgnore],
];

/** Every rule, in order of id. */
export const RULES: readonly RuleInfo[] = [...new Set(SETS.flat())].sort((a, b) => compareText(a.id, b.id));

export const RULE_IDS: readonly string[] = RULES.map(({ id }) => id);
