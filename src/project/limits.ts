/** Brackets inside brackets in a project file or manifest, and calls inside calls in a manifest. */
export const MAX_PROJECT_NESTING = 100;

/** Expressions evaluated in one manifest. */
export const MAX_MANIFEST_STEPS = 250_000;

/** Of one string or list in a manifest. A longer one is unknown. */
export const MAX_MANIFEST_VALUE_LENGTH = 16_384;

/** Binary targets in one manifest. Each may be a download. */
export const MAX_BINARY_TARGETS = 1000;
