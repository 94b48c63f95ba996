import { defineConfig } from "vitest/config";
import { compiledSources } from "./test/support/compiled.mjs";
import { SmallMemoryFirst } from "./test/support/order.mjs";

/** Tests are short jobs, in which V8's optimizer and collector threads cost more than they save. Flags differ between V8s. */
const NODE_20_FLAGS = [
  "--single-threaded-gc",
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
  "--initial-old-space-size=512",
  "--always-sparkplug",
  "--no-flush-bytecode",
  "--no-turbo-inlining",
  "--interrupt-budget=400000",
];

export default defineConfig({
  plugins: [compiledSources()],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/machine.ts", "test/support/build.ts"],
    setupFiles: "test/support/offline.ts",
    // A worker loads the sources once for all its test files. So a test undoes what it changes, and mocks no module.
    isolate: false,
    sequence: { sequencer: SmallMemoryFirst },
    execArgv: process.versions.v8.startsWith("11.3.") ? NODE_20_FLAGS : [],
    // Transformed sources are kept in node_modules between runs.
    experimental: { fsModuleCache: true },
    // Many tests start whole processes, which a busy machine makes slow.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
