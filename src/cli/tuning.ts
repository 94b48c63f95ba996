// Sets V8's flags for the command. They apply to the whole process, so the library never sets them.
import { subscribe } from "node:diagnostics_channel";
import { setFlagsFromString } from "node:v8";
import type { Worker } from "node:worker_threads";

/**
 * A lint ends before V8's optimizing compilers save any time, and they use as much processor time as the job itself.
 * These flags start in baseline code, optimize only hot code and do so cheaply, and grow the young heap in fewer
 * steps.
 */
const SHORT_JOB_FLAGS = [
  "--always-sparkplug",
  "--no-baseline-batch-compilation",
  "--interrupt-budget=400000",
  "--no-turbo-inlining",
  "--semi-space-growth-factor=32",
];

/**
 * By default V8 lets the heap grow to four times the live data, which is hundreds of MB for a zip with many entries.
 */
const SMALL_HEAP_FLAGS = ["--heap-growing-percent=10", "--semi-space-growth-factor=1"];
const DEFAULT_HEAP_FLAGS = ["--heap-growing-percent=0", "--semi-space-growth-factor=2"];

function setFlags(flags: readonly string[]): void {
  for (const flag of flags) setFlagsFromString(flag);
}

/** V8 prints an error for an unknown flag, so the flags are set only up to the last version known to have them. */
export function tuneForSmallHeap(): void {
  if (Number.parseInt(process.versions.v8) > 14) return;
  setFlags(SMALL_HEAP_FLAGS);
  // A worker can use Node's precompiled modules only under the default flags, and starts half as fast without them.
  // The heap does not grow meanwhile, because a worker runs only while pages are being hashed.
  subscribe("worker_threads", (message) => {
    setFlags(DEFAULT_HEAP_FLAGS);
    (message as { worker: Worker }).worker.once("exit", () => setFlags(SMALL_HEAP_FLAGS));
  });
}

/** These flags differ between versions of V8, so they are set only on the V8 of Node 20. */
export async function tuneForShortJob(): Promise<void> {
  if (!process.versions.v8.startsWith("11.3.")) return;
  // Node's own modules are precompiled, and V8 discards that code once a flag changes, so they are loaded first.
  await Promise.all([import("node:crypto"), import("node:os"), import("node:stream"), import("node:url")]);
  setFlags(SHORT_JOB_FLAGS);
}
