// Limits the work that one script can cause, so that no script can hang or exhaust the evaluator.

/** The most steps in one run. Statements, calls and copied items all count as steps. */
export const MAX_STEPS = 2_000_000;
export const MAX_CALL_DEPTH = 100;
export const MAX_TEXT_LENGTH = 4 * 1024 * 1024;
export const MAX_SCRIPT_BYTES = 256 * 1024;
export const MAX_SYNTAX_DEPTH = 400;
/** A value with more options than this becomes wholly unknown. */
export const MAX_OPTIONS = 8;
