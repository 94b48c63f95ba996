/** fast-check's options. Set FUZZ_RUNS and FUZZ_SEED to search for longer, or elsewhere. */
export function fuzzing(numRuns) {
  return { numRuns: Number(process.env.FUZZ_RUNS ?? numRuns), seed: Number(process.env.FUZZ_SEED ?? 1) };
}
