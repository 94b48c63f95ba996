/** Statements, calls and items copied in one run.  */
export const MAX_STEPS = 2_000_000;
export const MAX_CALL_DEPTH = 100;
export const MAX_TEXT_LENGTH = 4 * 1024 * 1024;
export const MAX_SCRIPT_BYTES = 256 * 1024;
export const MAX_SYNTAX_DEPTH = 400;
/** A value that may be one of more things than this is plainly unknown. */
export const MAX_OPTIONS = 8;
