// Orders the test files. Starting a process takes longer the more memory the worker holds, and the worker keeps what
// it once needed. So the files that start many processes go first, and those that build huge inputs go last.
import { readFileSync } from "node:fs";
import { BaseSequencer } from "vitest/node";

const STARTS_PROCESSES = /support\/(git|tools)\.js/;
const HUGE_INPUTS = /\/(limits|python\/eval\/language|cli\/audit|zip|tar)\.test\.ts$/;

function rankOf({ moduleId }) {
  if (HUGE_INPUTS.test(moduleId)) return 2;
  return STARTS_PROCESSES.test(readFileSync(moduleId, "utf8")) ? 0 : 1;
}

export class SmallMemoryFirst extends BaseSequencer {
  async sort(files) {
    const ranks = new Map(files.map((file) => [file, rankOf(file)]));
    return (await super.sort(files)).sort((a, b) => ranks.get(a) - ranks.get(b));
  }
}
