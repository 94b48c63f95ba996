import type { UnopenedFacts } from "../../src/model/container.js";
import type { Rule } from "../../src/model/rule.js";
import type { ChecksumFacts, SignatureFacts } from "../../src/model/signature-facts.js";
import { adhocSignature } from "../adhoc-signature.js";
import { brokenSeal } from "../broken-seal.js";
import { checksumMismatch } from "../checksum-mismatch.js";
import { codesignRejected } from "../codesign-rejected.js";
import { expiredCertificate } from "../expired-certificate.js";
import { invalidSignature } from "../invalid-signature.js";
import { invalidTicket } from "../invalid-ticket.js";
import { macosDetritus } from "../macos-detritus.js";
import { notNotarizable } from "../not-notarizable.js";
import { revokedCertificate } from "../revoked-certificate.js";
import { alsoInPayloads } from "../support/payload.js";
import { unexpectedSigner } from "../unexpected-signer.js";
import { unopenedContainer } from "../unopened-container.js";
import { unsignedCode } from "../unsigned-code.js";
import { untrustedSigner } from "../untrusted-signer.js";
import { xcframeworkManifest } from "../xcframework-manifest.js";
import { xcframeworkSlice } from "../xcframework-slice.js";

/** Run on each outermost bundle, loose binary, package and disk image. */
export const signatureRules: readonly Rule<SignatureFacts>[] = [
  alsoInPayloads(unsignedCode, "warning"),
  alsoInPayloads(adhocSignature, "warning"),
  alsoInPayloads(invalidSignature),
  alsoInPayloads(brokenSeal),
  alsoInPayloads(untrustedSigner, "warning"),
  unexpectedSigner,
  alsoInPayloads(revokedCertificate),
  expiredCertificate,
  alsoInPayloads(xcframeworkManifest),
  alsoInPayloads(xcframeworkSlice),
  macosDetritus,
  alsoInPayloads(invalidTicket),
  notNotarizable,
  codesignRejected,
];

/** Run on each container that was not opened. */
export const containerRules: readonly Rule<UnopenedFacts>[] = [unopenedContainer];

/** Run on a file whose checksum is given. */
export const checksumRules: readonly Rule<ChecksumFacts>[] = [checksumMismatch];
