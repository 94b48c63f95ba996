// npm's `prepare` step: builds dist/, after installing the packages that the build needs if npm has not.
// For a global install from a git URL, which is also what pre-commit runs, npm passes `--global` on to the install
// that should have put them in its clone.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
/** Flags override the settings of the outer npm, which reach this one through the environment. */
const LOCAL_INSTALL = [
  "ci",
  "--global=false",
  "--location=project",
  `--prefix=${root}`,
  "--include=dev",
  "--include=optional",
];

if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) {
  const args = [...LOCAL_INSTALL, "--ignore-scripts", "--no-audit", "--no-fund"];
  // Older pre-commit takes all that `npm pack` prints as the tarball's name, so nothing may go to stdout.
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd: root, stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");
