// Limits the memory and time that verifying untrusted code can take.
const MIB = 1024 * 1024;

/**
 * This limit is shared by all slices of a file, or all files of _CodeSignature. The SHA-1 and SHA-256 hashes
 * of 4 GiB of code take 52 MiB together.
 */
export const MAX_SIGNATURE_BYTES = 64 * MIB;
export const MAX_SIGNATURE_BLOBS = 64;
export const MAX_LOAD_COMMAND_BYTES = 16 * MIB;
/**
 * The size of a CMS signature, a set of entitlements, an embedded Info.plist or an OCSP response. Real
 * examples take about 10 KiB.
 */
export const MAX_MESSAGE_BYTES = MIB;
export const MAX_CERTIFICATES = 32;
/** The nesting depth of ASN.1, plists, requirements and the patterns of a seal. */
export const MAX_SYNTAX_DEPTH = 64;
/** The number of elements in one ASN.1 sequence or set. */
export const MAX_DER_CHILDREN = 16 * 1024;
/**
 * The number of values in one plist. A seal uses three or four for each file, and each XML entity counts as a
 * value too.
 */
export const MAX_PLIST_VALUES = 600_000;
export const MAX_REQUIREMENT_LENGTH = 16 * 1024;
/** The total length of the patterns in one seal. Apple's own patterns total under 400 characters. */
export const MAX_PATTERN_LENGTH = 2048;
export const MAX_BUNDLE_DEPTH = 16;
/** The number of bundles and binaries in one input, at any depth. */
export const MAX_CODE_VERIFIED = 10_000;
/** The total size of the verdicts on one input. A signed slice takes about 2 KiB. */
export const MAX_VERDICT_BYTES = 32 * MIB;
/** A changed file that is larger than this is reported without a search for the cause. */
export const MAX_DIAGNOSED_BYTES = 4 * MIB;
export const OCSP_TIMEOUT_MS = 10_000;
export const CODESIGN_TIMEOUT_MS = 300_000;
