import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

function isOnPath(name) {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, file)));
}

/**
 * Whether the programs that a test compares us with are installed. CI sets REQUIRE_ORACLES=1, so that a missing
 * one fails there instead of skipping its tests.
 */
export function hasTool(...names) {
  const missing = names.filter((name) => !isOnPath(name));
  if (missing.length > 0 && process.env.REQUIRE_ORACLES === "1") {
    throw new Error(`not installed: ${missing.join(", ")}`);
  }
  return missing.length === 0;
}
