// Exports what `lint --fix` needs to find, show and write fixes.
export { changesOf, unifiedDiff } from "./diff.js";
export { mend } from "./try-fixes.js";
export { writeChanges } from "./write.js";
