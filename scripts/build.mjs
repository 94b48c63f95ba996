// Builds dist/: the command, the library and its types. With --command-only, as for the tests, only the command.
import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Large and seldom loaded. Every other package is bundled, as finding and reading its files slows each start. */
const EXTERNAL = ["ts-morph", "undici"];
/** Loaded from beside the bundle. The grammar's package is no dependency, because it installs native code. */
const WASM_FILES = [
  "node_modules/tree-sitter-python/tree-sitter-python.wasm",
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
];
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

/** web-tree-sitter imports "module" in a function that declares its own `require`, so the call must lie elsewhere. */
const nodeModuleInside = {
  name: "node-module-inside",
  setup(builder) {
    builder.onResolve({ filter: /^module$/ }, ({ path }) => ({ path, namespace: "inside" }));
    builder.onLoad({ filter: /^/, namespace: "inside" }, () => ({
      contents: 'export { createRequire } from "node:module";',
    }));
  },
};

/** The licences of the packages that `files` come from. */
function notices(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const sections = [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
    if (texts.length === 0) throw new Error(`${name} has no licence file to ship with its code`);
    const text = texts.map((file) => readFileSync(join(folder, file), "utf8").trim()).join("\n\n");
    return `${name} ${version} (${license})\n\n${text}\n`;
  });
  return [...new Set(sections)].sort().join(`\n${"-".repeat(80)}\n\n`);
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
    plugins: [nodeModuleInside],
    metafile: true,
  }),
  build({ ...COMMON, entryPoints: { cli: "src/cli/launch.ts", bundle: "src/cli/bundle.ts" }, format: "esm" }),
]);
for (const file of WASM_FILES) copyFileSync(file, join("dist", basename(file)));
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices([...Object.keys(metafile.inputs), ...WASM_FILES]));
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
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "tsconfig.types.json"], {
    stdio: "inherit",
  });
}
