export { changesOf, unifiedDiff } from "./diff.js";
export { mend } from "./mend.js";
export { writeChanges } from "./write.js";
