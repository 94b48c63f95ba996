// Builds the command, the library and its types into dist/. With --command-only, which the tests use, it builds only
// the command.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { notices } from "./notices.mjs";

/**
 * Only large packages that are seldom loaded are dependencies. Every other package is a devDependency and is bundled,
 * because finding and reading its files would slow each start.
 */
const EXTERNAL = Object.keys(
  JSON.parse(readFileSync(new URL("../package.json", import.meta.url))).dependencies,
);
const BUNDLE = "dist/command.cjs";
/** Compiling takes much of a short job's time, so the build runs these commands and saves their bytecode. */
const WARM_UPS = [
  ["lint", "fixtures/engine"],
  ["audit", "node_modules/term-size/vendor/macos"],
  ["verify", "node_modules/term-size/vendor/macos", "--codesign", "never"],
];
/** The command and the library share one bundle, and each initializes only the modules that it needs. */
const ENTRY = `exports.main = () => require("./src/cli/main.ts");
exports.library = () => require("./src/index.ts");`;
const COMMON = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: EXTERNAL,
  // Minifying leaves less to parse at each start. Names are kept, so that stack traces stay readable.
  minifyWhitespace: true,
  minifySyntax: true,
};

/**
 * Loads child_process on first use. commander imports it, and with it Node's sockets, only for subcommands in
 * separate executables, which this program does not have.
 */
const lazyChildProcess = {
  name: "lazy-child-process",
  setup(builder) {
    builder.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "lazy" } : undefined,
    );
    builder.onLoad({ filter: /^/, namespace: "lazy" }, () => ({
      contents: 'exports.spawn = (...args) => require("node:child_process").spawn(...args);',
    }));
  },
};

/**
 * Escapes the non-ASCII text that esbuild leaves in comments and regular expressions, so that the launcher need not
 * decode UTF-8.
 */
function toAscii(text) {
  return text.replace(/[\u0080-\uFFFF]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes the library's ES module, which re-exports each of the bundle's exports by name. */
function buildLibrary() {
  const names = Object.keys(createRequire(import.meta.url)(resolve(BUNDLE)).library());
  const text = `import bundle from "./${basename(BUNDLE)}";\n\nexport const { ${names.join(", ")} } = bundle.library();\n`;
  writeFileSync("dist/index.js", text);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
const [{ metafile, outputFiles }] = await Promise.all([
  // The bundle is CommonJS, because V8 saves bytecode only for scripts.
  build({
    ...COMMON,
    stdin: { contents: ENTRY, resolveDir: "." },
    format: "cjs",
    banner: { js: '"use strict";' },
    supported: { "dynamic-import": false },
    plugins: [lazyChildProcess],
    metafile: true,
    write: false,
  }),
  build({ ...COMMON, entryPoints: { cli: "src/cli/launch.ts", bundle: "src/cli/bundle.ts" }, format: "esm" }),
]);
writeFileSync(BUNDLE, toAscii(outputFiles[0].text));
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices(Object.keys(metafile.inputs)));
for (const args of WARM_UPS) {
  execFileSync(process.execPath, ["scripts/save-bytecode.mjs", ...args], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}
if (!process.argv.includes("--command-only")) {
  buildLibrary();
  const { writeDeclarations } = await import("./declarations.mjs");
  writeDeclarations("dist/index.d.ts");
}
