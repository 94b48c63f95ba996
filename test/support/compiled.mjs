// Lets Node load our sources itself. Under Vite, each use of an import is a call of a getter, which makes the
// evaluators several times slower.
import { copyFileSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { buildSync } from "esbuild";

const FOLDER = resolve("node_modules/.cache/compiled-sources");

/** A Vite plugin. It does nothing in watch mode or for coverage, where Vite must see the sources. */
export function compiledSources() {
  let isUsed = false;
  return {
    name: "compiled-sources",
    enforce: "pre",
    configureVitest({ vitest: { config } }) {
      isUsed = !config.watch && !config.coverage.enabled;
      if (!isUsed) return;
      rmSync(FOLDER, { recursive: true, force: true });
      buildSync({
        entryPoints: ["src/**/*.ts", "rules/**/*.ts"],
        outdir: FOLDER,
        outbase: ".",
        sourcemap: "inline",
      });
      copyFileSync("package.json", join(FOLDER, "package.json"));
    },
    resolveId(source, importer) {
      if (!isUsed || !importer || !source.startsWith(".")) return undefined;
      const path = relative(".", resolve(dirname(importer), source));
      return /^(src|rules)[\\/]/.test(path) ? join(FOLDER, path) : undefined;
    },
  };
}
