import type { Archive } from "../../src/model/archive.js";
import type { CheckoutFacts } from "../../src/model/checkout.js";
import type { Rule } from "../../src/model/rule.js";
import { archiveNotProduced } from "../archive-not-produced.js";
import { conflictingEntry } from "../conflicting-entry.js";
import { duplicateEntry } from "../duplicate-entry.js";
import { frameworkLayout } from "../framework-layout.js";
import { incompleteAnalysis } from "../incomplete-analysis.js";
import { inputNotBuilt } from "../input-not-built.js";
import { libraryWithEntitlements } from "../library-with-entitlements.js";
import { malformedList } from "../malformed-list.js";
import { missingSigningLists } from "../missing-signing-lists.js";
import { misspelledMetadataKey } from "../misspelled-metadata-key.js";
import { staleEntry } from "../stale-entry.js";
import { syntaxError } from "../syntax-error.js";
import { unlistedBinary } from "../unlisted-binary.js";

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
];

/** Run once on a checkout. */
export const checkoutRules: readonly Rule<CheckoutFacts>[] = [
  misspelledMetadataKey,
  archiveNotProduced,
  inputNotBuilt,
  syntaxError,
  incompleteAnalysis,
];
