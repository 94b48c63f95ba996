import { spawnSync } from "node:child_process";

/**
 * Whether the programs that a test compares us with are installed. CI sets REQUIRE_ORACLES=1, so that a missing
 * one fails there instead of skipping its tests.
 */
export function hasTool(...names) {
  const missing = names.filter((name) => spawnSync(name, ["--version"], { stdio: "ignore" }).error);
  if (missing.length > 0 && process.env.REQUIRE_ORACLES === "1") {
    throw new Error(`not installed: ${missing.join(", ")}`);
  }
  return missing.length === 0;
}
