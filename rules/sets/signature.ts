// Groups the rules about signatures and containers, which `verify` and `audit` share.
import type { UnopenedFacts } from "../../src/model/facts/container.js";
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Rule } from "../../src/model/rule.js";
import { macosDetritus } from "../archive/macos-detritus.js";
import { adhocSignature } from "../signature/adhoc-signature.js";
import { brokenSeal } from "../signature/broken-seal.js";
import { codesignRejected } from "../signature/codesign-rejected.js";
import { expiredCertificate } from "../signature/expired-certificate.js";
import { invalidSignature } from "../signature/invalid-signature.js";
import { invalidTicket } from "../signature/invalid-ticket.js";
import { notNotarizable } from "../signature/not-notarizable.js";
import { revokedCertificate } from "../signature/revoked-certificate.js";
import { unexpectedSigner } from "../signature/unexpected-signer.js";
import { unopenedContainer } from "../signature/unopened-container.js";
import { unsignedCode } from "../signature/unsigned-code.js";
import { untrustedSigner } from "../signature/untrusted-signer.js";
import { xcframeworkManifest } from "../signature/xcframework-manifest.js";
import { xcframeworkSlice } from "../signature/xcframework-slice.js";
import { alsoInPayloads } from "../support/payload.js";

/** These rules run on each outermost bundle, loose binary, package and disk image. */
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

/** These rules run on each container that was not opened. */
export const containerRules: readonly Rule<UnopenedFacts>[] = [unopenedContainer];
