import { defineConfig } from "vitest/config";
import { compiledSources } from "./test/support/compiled.mjs";

export default defineConfig({
  plugins: [compiledSources()],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/machine.ts", "test/support/build.ts"],
    setupFiles: "test/support/offline.ts",
    // A worker loads the sources once for all its test files. So a test undoes what it changes, and mocks no module.
    isolate: false,
    // Transformed sources are kept in node_modules between runs.
    experimental: { fsModuleCache: true },
    // Many tests start whole processes, which a busy machine makes slow.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
