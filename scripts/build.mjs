// Builds dist/: the command, the library and its types. With --command-only, as for the tests, only the command.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, resolve } from "node:path";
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
const BUNDLE = "dist/command.cjs";
/** Compiling takes a good part of a short job, so the bytecode that these need is saved with the command. */
const WARM_UPS = [
  ["lint", "fixtures/engine"],
  ["audit", "node_modules/term-size/vendor/macos"],
  ["verify", "node_modules/term-size/vendor/macos", "--codesign", "never"],
];
/** The command and the library share one bundle, of which each starts only the modules that it needs. */
const ENTRY = `exports.main = () => require("./src/cli/main.ts");
exports.library = () => require("./src/index.ts");`;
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

/** commander loads child_process, and with it Node's sockets, for subcommands in other files, of which we have none. */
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

/** Escapes what esbuild leaves in comments and regular expressions, so that the launcher need not decode UTF-8. */
function toAscii(text) {
  return text.replace(/[\u0080-\uFFFF]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes the library's ES module, which names each export of the bundle's. */
function buildLibrary() {
  const names = Object.keys(createRequire(import.meta.url)(resolve(BUNDLE)).library());
  const text = `import bundle from "./${basename(BUNDLE)}";\n\nexport const { ${names.join(", ")} } = bundle.library();\n`;
  writeFileSync("dist/index.js", text);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
const [{ metafile, outputFiles }] = await Promise.all([
  // It is CommonJS because V8 saves bytecode for scripts alone.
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
