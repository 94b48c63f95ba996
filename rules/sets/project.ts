import type { RuleInfo } from "../../src/model/rule.js";
import { packageLayout } from "../project/package-layout.js";
import { unpinnedCode } from "../project/unpinned-code.js";
import { unusedPin } from "../project/unused-pin.js";

/** Run by `verify` on a project's code, its pins and its binary targets. Each takes facts of its own. */
export const projectRules: readonly RuleInfo[] = [unpinnedCode, unusedPin, packageLayout];
