// Exports what `lint --fix` needs to find, show and write fixes.
export { changesOf, unifiedDiff } from "./diff.js";
export { tryFixes } from "./try-fixes.js";
export { writeChanges } from "./write.js";
