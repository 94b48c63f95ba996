import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tempFolder, writeFiles } from "./temp.js";

export const FIXTURES = fileURLToPath(new URL("../../fixtures", import.meta.url));

/** Files of fixtures/engine that many tests change. */
export const ARCHIVES = "flutter/build/archives/BUILD.gn";
export const SHADERC = "flutter/tools/shaderc/BUILD.gn";
export const SHAPES = "flutter/tools/shapes/BUILD.gn";
export const IOS_SCRIPT = "flutter/sky/tools/create_ios_framework.py";
export const HOST_BUILDER = "flutter/ci/builders/mac_host_engine.json";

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
  cpSync(join(FIXTURES, "engine"), root, { recursive: true });
  change(root, { ...(synced ? {} : { "flutter/third_party": null }), ...changes });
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
