const MIB = 1024 * 1024;

/** For all slices of a file, or all of _CodeSignature. 4 GiB of code take 52 MiB, in SHA-1 and SHA-256 together. */
export const MAX_SIGNATURE_BYTES = 64 * MIB;
export const MAX_SIGNATURE_BLOBS = 64;
export const MAX_LOAD_COMMAND_BYTES = 16 * MIB;
/** For a CMS signature, a set of entitlements, an embedded Info.plist or an OCSP response. Real ones take about 10 KiB. */
export const MAX_MESSAGE_BYTES = MIB;
export const MAX_CERTIFICATES = 32;
/** For ASN.1, plists, requirements and the patterns of a seal. */
export const MAX_SYNTAX_DEPTH = 64;
/** In one sequence or set of ASN.1. */
export const MAX_DER_CHILDREN = 16 * 1024;
/** A seal takes three or four for each file. An XML entity counts as one too. */
export const MAX_PLIST_VALUES = 600_000;
export const MAX_REQUIREMENT_LENGTH = 16 * 1024;
/** All patterns of one seal together. Apple's own take under 400. */
export const MAX_PATTERN_LENGTH = 2048;
export const MAX_BUNDLE_DEPTH = 16;
/** Bundles and binaries in one input, at all depths. */
export const MAX_CODE_VERIFIED = 10_000;
/** Of all verdicts on one input. A signed slice takes about 2 KiB. */
export const MAX_VERDICT_BYTES = 32 * MIB;
/** A changed file that is larger is reported with no search for the cause. */
export const MAX_DIAGNOSED_BYTES = 4 * MIB;
export const OCSP_TIMEOUT_MS = 10_000;
export const CODESIGN_TIMEOUT_MS = 300_000;
