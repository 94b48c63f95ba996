// This is npm's `prepare` step. It builds dist/, after installing the build's packages if npm has not. That happens
// in a global install from a git URL, which pre-commit also runs: npm passes `--global` on to the install that should
// have put the packages in its clone.
import { execFileSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
/** These flags override the settings of the outer npm, which reach the inner npm through the environment. */
const LOCAL_INSTALL = [
  "ci",
  "--global=false",
  "--location=project",
  `--prefix=${root}`,
  "--include=dev",
  "--include=optional",
];

/** Without `--install-links`, a global install links to the clone. npm then removes the clone and reports success. */
function isLinkedToClone() {
  const prefix = process.env.npm_config_global_prefix ?? "";
  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/codesign-audit");
  return (
    basename(root).startsWith("git-clone") &&
    existsSync(installed) &&
    realpathSync(installed) === realpathSync(root)
  );
}

if (isLinkedToClone()) {
  console.error("A global install from a git URL needs: npm install --global --install-links <url>");
  process.exit(1);
}
if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) {
  const args = [...LOCAL_INSTALL, "--ignore-scripts", "--no-audit", "--no-fund"];
  // Older pre-commit takes all that `npm pack` prints as the tarball's name, so nothing may go to stdout.
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd: root, stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");
