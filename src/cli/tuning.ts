import { setFlagsFromString } from "node:v8";

/**
 * A lint is over before V8's optimizing compilers have paid for themselves, and they take as much processor time as
 * the job. So start in baseline code, optimize cheaply and only what stays hot, and let the young heap grow in
 * fewer steps.
 */
const SHORT_JOB_FLAGS = [
  "--always-sparkplug",
  "--no-baseline-batch-compilation",
  "--interrupt-budget=400000",
  "--no-turbo-inlining",
  "--semi-space-growth-factor=32",
];

/** V8 lets garbage grow to four times what is in use, which a zip of very many entries turns into hundreds of MB. */
const SMALL_HEAP_FLAGS = ["--heap-growing-percent=10", "--semi-space-growth-factor=1"];

/** V8 prints an error for a flag that it does not know, so these are set only up to the last V8 known to have them. */
export function tuneForSmallHeap(): void {
  if (Number.parseInt(process.versions.v8) > 14) return;
  for (const flag of SMALL_HEAP_FLAGS) setFlagsFromString(flag);
}

/** For the command alone, as flags hold for a whole process. They differ between V8s, and these are Node 20's. */
export async function tuneForShortJob(): Promise<void> {
  if (!process.versions.v8.startsWith("11.3.")) return;
  // Node's own modules come compiled, and V8 throws that code away once a flag has changed.
  await Promise.all([import("node:crypto"), import("node:os"), import("node:stream"), import("node:url")]);
  for (const flag of SHORT_JOB_FLAGS) setFlagsFromString(flag);
}
