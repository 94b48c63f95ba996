// Builds dist/: the command, the library and its types. With --command-only, as for the tests, only the command.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "./notices.mjs";

/**
 * The dependencies are the packages that are large and seldom loaded. Every other package is a devDependency and is
 * bundled, because finding and reading its files would slow each start.
 */
const EXTERNAL = Object.keys(
  JSON.parse(readFileSync(new URL("../package.json", import.meta.url))).dependencies,
);
/** Bundled CommonJS packages `require` Node's own modules. */
const BANNER = `import { createRequire as bundleRequire } from "node:module";
const require = bundleRequire(import.meta.url);`;

/** Compiling takes a good part of a short job, so the bytecode that these need is saved with the command. */
const WARM_UPS = [
  ["lint", "fixtures/engine"],
  ["audit", "node_modules/term-size/vendor/macos"],
  ["verify", "node_modules/term-size/vendor/macos", "--codesign", "never"],
];
const COMMON = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: EXTERNAL,
  // Less to parse at each start. Names stay, for the sake of stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
};

/** Writes the library's declarations, and keeps those that its entry point leads to. */
function buildTypes() {
  const tsc = (...args) =>
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...args], { encoding: "utf8" });
  const all = resolve("dist/all-types");
  tsc("--project", "tsconfig.types.json", "--outDir", all);
  const listing = tsc(
    "--ignoreConfig",
    "--listFilesOnly",
    "--module",
    "nodenext",
    join(all, "src/index.d.ts"),
  );
  for (const file of listing.trim().split(/\r?\n/)) {
    const path = relative(all, file);
    if (!path.startsWith("..")) cpSync(file, join("dist/types", path));
  }
  rmSync(all, { recursive: true });
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
const [{ metafile }] = await Promise.all([
  // The command is one script, as V8 saves bytecode for scripts alone. src/cli/bundle.ts calls it.
  build({
    ...COMMON,
    entryPoints: { command: "src/cli/main.ts" },
    format: "cjs",
    banner: { js: '(function (require, bundleUrl) { "use strict";' },
    footer: { js: "})" },
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    metafile: true,
  }),
  build({ ...COMMON, entryPoints: { cli: "src/cli/launch.ts", bundle: "src/cli/bundle.ts" }, format: "esm" }),
]);
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices(Object.keys(metafile.inputs)));
// Each run starts from the bytecode of the one before, and adds its own.
for (const args of WARM_UPS) {
  execFileSync(process.execPath, ["scripts/save-bytecode.mjs", ...args], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}
if (!process.argv.includes("--command-only")) {
  await build({
    ...COMMON,
    entryPoints: { index: "src/index.ts" },
    format: "esm",
    splitting: true,
    banner: { js: BANNER },
  });
  buildTypes();
}
