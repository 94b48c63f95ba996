// Groups the rules about a project's pins and binary targets.
import type { RuleInfo } from "../../src/model/rule.js";
import { checksumMismatch } from "../project/checksum-mismatch.js";
import { packageLayout } from "../project/package-layout.js";
import { unpinnedCode } from "../project/unpinned-code.js";
import { unusedPin } from "../project/unused-pin.js";

/** `verify` runs each of these rules separately, because each takes its own kind of facts. */
export const projectRules: readonly RuleInfo[] = [checksumMismatch, unpinnedCode, unusedPin, packageLayout];
