// Lets the optimizations of `lint` be switched off one by one.

/** The ways in which `lint` saves work. None of them changes a report. docs/performance.md describes each. */
export const SHORTCUTS = ["parsed-files", "gn-args", "builds", "pure-calls", "declared-arguments"] as const;

export type Shortcut = (typeof SHORTCUTS)[number];

/**
 * Returns false when `CODESIGN_AUDIT_NO_SHORTCUTS` names the shortcut. That variable exists so that a report can be
 * compared with and without a shortcut.
 */
export function isEnabled(shortcut: Shortcut): boolean {
  return !process.env["CODESIGN_AUDIT_NO_SHORTCUTS"]?.split(",").includes(shortcut);
}
