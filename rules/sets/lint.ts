// Groups the rules of `lint` by the facts that they take.
import type { Archive } from "../../src/model/facts/archive.js";
import type { CacheFacts } from "../../src/model/facts/cache-list.js";
import type { CheckoutFacts } from "../../src/model/facts/checkout.js";
import type { UncheckedRoll } from "../../src/model/facts/prebuilt.js";
import type { Rule } from "../../src/model/rule.js";
import { frameworkLayout } from "../archive/framework-layout.js";
import { notAFramework } from "../archive/not-a-framework.js";
import { conflictingEntry } from "../lists/conflicting-entry.js";
import { duplicateEntry } from "../lists/duplicate-entry.js";
import { libraryWithEntitlements } from "../lists/library-with-entitlements.js";
import { listedInJar } from "../lists/listed-in-jar.js";
import { malformedList } from "../lists/malformed-list.js";
import { missingSigningLists } from "../lists/missing-signing-lists.js";
import { staleEntry } from "../lists/stale-entry.js";
import { unlistedBinary } from "../lists/unlisted-binary.js";
import { unsignedFrameworkBinary } from "../lists/unsigned-framework-binary.js";
import { archiveNotProduced } from "../source/archive-not-produced.js";
import { cacheListMismatch } from "../source/cache-list-mismatch.js";
import { incompleteAnalysis } from "../source/incomplete-analysis.js";
import { inputNotBuilt } from "../source/input-not-built.js";
import { misspelledMetadataKey } from "../source/misspelled-metadata-key.js";
import { syntaxError } from "../source/syntax-error.js";
import { uncheckedPrebuilt } from "../source/unchecked-prebuilt.js";

/** These rules run on each predicted or real archive before signing. */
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

/** These rules run once on a checkout. */
export const checkoutRules: readonly Rule<CheckoutFacts>[] = [
  misspelledMetadataKey,
  archiveNotProduced,
  inputNotBuilt,
  syntaxError,
  incompleteAnalysis,
];

/** These rules run on the framework's cache list, if the checkout has one. */
export const cacheRules: readonly Rule<CacheFacts>[] = [cacheListMismatch];

/** These rules run under `--base`, on each prebuilt that the change rolls and whose new contents were not read. */
export const rollRules: readonly Rule<UncheckedRoll>[] = [uncheckedPrebuilt];
