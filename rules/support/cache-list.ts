export { cachedBy, cacheEntriesOf, LIST_OF_SECTION, pathInZip } from "./cache-contents.js"; // moved
export { agree, mismatchesOf, placeOf } from "./cache-mismatches.js"; // moved
export type { Mismatch } from "./cache-mismatches.js"; // moved
export { unseenAt } from "./coverage.js"; // moved
