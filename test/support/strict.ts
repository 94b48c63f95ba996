// Signed bundles and expected reports for the tests of a Mac's strict checks.
import { expect } from "vitest";
import { appleAuthority } from "./authority.js";
import { app, framework, under } from "./signed.js";

export const apple = appleAuthority();
export const identity = apple.developer();
export const anApp = (options) => under("A.app", app("A", { identity, ...options }));
export const aFramework = (options) => under("A.framework", framework("A", { identity, ...options }));

/** An app that seals the framework `files` as nested code. */
export function holding(files, more = {}) {
  const path = "Frameworks/B.framework";
  return anApp({ files: { ...under(path, files), ...more }, nested: { [path]: "anchor apple generic" } });
}

export const VALID = { signatures: [{ status: "valid" }], findings: [] };
export const oneError = (rule, text) => ({
  signatures: [{ status: "invalid" }],
  findings: [{ rule, severity: "error", message: expect.stringContaining(text) }],
});
