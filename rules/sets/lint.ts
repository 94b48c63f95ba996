import type { Archive } from "../../src/model/archive.js";
import type { CacheFacts } from "../../src/model/cache-list.js";
import type { CheckoutFacts } from "../../src/model/checkout.js";
import type { UncheckedRoll } from "../../src/model/prebuilt.js";
import type { Rule } from "../../src/model/rule.js";
import { archiveNotProduced } from "../archive-not-produced.js";
import { cacheListMismatch } from "../cache-list-mismatch.js";
import { conflictingEntry } from "../conflicting-entry.js";
import { duplicateEntry } from "../duplicate-entry.js";
import { frameworkLayout } from "../framework-layout.js";
import { incompleteAnalysis } from "../incomplete-analysis.js";
import { inputNotBuilt } from "../input-not-built.js";
import { libraryWithEntitlements } from "../library-with-entitlements.js";
import { listedInJar } from "../listed-in-jar.js";
import { malformedList } from "../malformed-list.js";
import { missingSigningLists } from "../missing-signing-lists.js";
import { misspelledMetadataKey } from "../misspelled-metadata-key.js";
import { notAFramework } from "../not-a-framework.js";
import { staleEntry } from "../stale-entry.js";
import { syntaxError } from "../syntax-error.js";
import { uncheckedPrebuilt } from "../unchecked-prebuilt.js";
import { unlistedBinary } from "../unlisted-binary.js";
import { unsignedFrameworkBinary } from "../unsigned-framework-binary.js";

/** Run on each archive before signing, predicted or real. */
export const archiveRules: readonly Rule<Archive>[] = [
  unlistedBinary,
  staleEntry,
  conflictingEntry,
  duplicateEntry,
  missingSigningLists,
  malformedList,
  libraryWithEntitlements,
  frameworkLayout,
  listedInJar,
  notAFramework,
  unsignedFrameworkBinary,
];

/** Run once on a checkout. */
export const checkoutRules: readonly Rule<CheckoutFacts>[] = [
  misspelledMetadataKey,
  archiveNotProduced,
  inputNotBuilt,
  syntaxError,
  incompleteAnalysis,
];

/** Run on the framework's cache list, in a checkout that has one. */
export const cacheRules: readonly Rule<CacheFacts>[] = [cacheListMismatch];

/** Run under `--base`, on each change to DEPS whose new contents were not seen. */
export const rollRules: readonly Rule<UncheckedRoll>[] = [uncheckedPrebuilt];
