import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { audit } from "../../src/index.js";
import { appleAuthority } from "./authority.js";
import { machO } from "./signed.js";
import { tempFolder } from "./temp.js";
import { zipOf } from "./zip.js";

/** What Flutter's signer gives a binary in entitlements.txt. */
export const ENTITLEMENTS = {
  "com.apple.security.cs.allow-jit": true,
  "com.apple.security.cs.allow-unsigned-executable-memory": true,
  "com.apple.security.cs.allow-dyld-environment-variables": true,
  "com.apple.security.cs.disable-library-validation": true,
  "com.apple.security.network.client": true,
  "com.apple.security.network.server": true,
};

export const authority = appleAuthority();
export const identity = authority.developer();
/** The configuration that pins the team of `identity`. */
export const TRUSTING = { signers: [{ path: "**", teamId: identity.team }] };
/** With a real Developer ID and no entitlements. The built command trusts no test authority. */
export const REAL_TOOL = readFileSync(
  new URL("../../node_modules/term-size/vendor/macos/term-size", import.meta.url),
);

/** The files of a small archive that is ready for the signer. */
export const BEFORE = {
  "bin/tool": machO({ identity: "adhoc" }),
  "libkit.dylib": machO({ type: "dylib", architecture: "x86_64" }),
  "README.md": "text",
  "entitlements.txt": "bin/tool\n",
  "without_entitlements.txt": "libkit.dylib\n",
};

/** The same archive, back from the signer. */
export const AFTER = {
  "bin/tool": machO({ identity, entitlements: ENTITLEMENTS }),
  "libkit.dylib": machO({ type: "dylib", architecture: "x86_64", identity }),
  "README.md": "text",
};

/** Saves files as a zip, or bytes as they are, until the current test ends. Gives the path. */
export async function saveZip(content, name = "a.zip") {
  const bytes = Buffer.isBuffer(content) ? content : await zipOf(content);
  return join(tempFolder({ [name]: bytes }), name);
}

export function saveConfig(config) {
  const path = join(tempFolder(), "codesign-audit.json");
  writeFileSync(path, JSON.stringify(config));
  return path;
}

/** Audits files, or the bytes of a zip. `config` is an object, and `name` the zip's. */
export async function auditOf(content, { config = TRUSTING, name, ...options } = {}) {
  return audit([await saveZip(content, name)], { ...options, config: saveConfig(config) });
}

/** Each finding as "rule path". */
export function faults({ findings }) {
  return findings.map(({ rule, path }) => (path === undefined ? rule : `${rule} ${path}`));
}

export function without(files, ...paths) {
  return Object.fromEntries(Object.entries(files).filter(([path]) => !paths.includes(path)));
}
