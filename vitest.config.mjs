import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    setupFiles: "test/support/offline.ts",
    // Many tests start whole processes, which a busy machine makes slow.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
