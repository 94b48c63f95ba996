// Limits the work of reading an untrusted Xcode project or Swift package manifest.
/** The nesting depth of brackets in a project file or manifest, and of calls in a manifest. */
export const MAX_PROJECT_NESTING = 100;

/** The number of expressions evaluated in one manifest. */
export const MAX_MANIFEST_STEPS = 250_000;

/** The length of one string or list in a manifest. A longer value is treated as unknown. */
export const MAX_MANIFEST_VALUE_LENGTH = 16_384;

/** The number of binary targets in one manifest, each of which may need a download. */
export const MAX_BINARY_TARGETS = 1000;
