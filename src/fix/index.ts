export { changesOf, unifiedDiff } from "./diff.js";
export { mend } from "./try-fixes.js";
export { writeChanges } from "./write.js";
