// Prints the outputs of the action's first step: the cache key of the build, and the folder that holds it.
// The runner's own hashFiles() sees only the workspace, and an action's ref may be a branch that moves.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const sources = ["src", "rules", "scripts"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => statSync(path).isFile());
const hash = createHash("sha256");
for (const path of [...sources.sort(), "package.json", "package-lock.json", "tsconfig.json"]) {
  hash.update(`${path}\0`).update(readFileSync(path)).update("\0");
}
// The build holds bytecode, which only the same Node can load.
const key = [
  "codesign-audit",
  process.version,
  process.platform,
  process.arch,
  hash.digest("hex").slice(0, 32),
].join("-");
console.log(`key=${key}\nfolder=${join(process.env.RUNNER_TEMP, key)}`);
