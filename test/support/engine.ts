import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import glob from "fast-glob";
import { tempFolder, writeFiles } from "./temp.js";

export const FIXTURES = fileURLToPath(new URL("../../fixtures", import.meta.url));

/** Writing these is faster than copying them, and hundreds of tests do it. A folder has no `bytes`. */
const ENGINE_ENTRIES = glob
  .sync("**", { cwd: join(FIXTURES, "engine"), dot: true, onlyFiles: false, stats: true })
  .map(({ path, stats }) => ({
    path,
    mode: stats.mode,
    bytes: stats.isFile() ? readFileSync(join(FIXTURES, "engine", path)) : undefined,
  }))
  .sort((a, b) => a.path.length - b.path.length);

/** Files of fixtures/engine that many tests change. */
export const ARCHIVES = "flutter/build/archives/BUILD.gn";
export const SHADERC = "flutter/tools/shaderc/BUILD.gn";
export const SHAPES = "flutter/tools/shapes/BUILD.gn";
export const IOS_SCRIPT = "flutter/sky/tools/create_ios_framework.py";
export const HOST_BUILDER = "flutter/ci/builders/mac_host_engine.json";

/** Options for a test that is about the host builder alone. They nearly halve the time of a lint. */
export const HOST_ONLY = { builders: ["mac_host_engine"] };

/** Each change is a file's new content, `null` to remove it, or `[old, new]` pairs in one flat list. */
export function change(root, changes) {
  for (const [name, content] of Object.entries(changes)) {
    const path = join(root, name);
    if (content === null) rmSync(path, { recursive: true });
    else if (!Array.isArray(content)) writeFiles(root, { [name]: content });
    for (let index = 0; Array.isArray(content) && index < content.length; index += 2) {
      const text = readFileSync(path, "utf8");
      const changed = text.replace(content[index], content[index + 1]);
      if (changed === text) throw new Error(`${name} has no ${content[index]}`);
      writeFileSync(path, changed);
    }
  }
}

/** A copy of fixtures/engine with some changes. It is bare, without Dart's files, unless `synced`. */
export function engine(changes = {}, { synced = false, at = "" } = {}) {
  const root = join(tempFolder(), at);
  mkdirSync(root, { recursive: true });
  for (const { path, mode, bytes } of ENGINE_ENTRIES) {
    if (!synced && path.startsWith("flutter/third_party")) continue;
    if (bytes) writeFileSync(join(root, path), bytes, { mode });
    else mkdirSync(join(root, path));
  }
  change(root, changes);
  return root;
}

export const NO_SHADERC_METADATA = { [SHADERC]: [/ {2}metadata = \{[^}]*\}\n/, ""] };

/** Each distinct rule and path of a report, sorted. */
export function faults({ findings }) {
  return [...new Set(findings.map(({ rule, path }) => (path ? `${rule} ${path}` : rule)))].sort();
}

export function read(root, name) {
  return readFileSync(join(root, name), "utf8");
}
