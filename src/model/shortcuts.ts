/** The ways in which `lint` saves work. None of them changes a report. docs/performance.md describes each. */
export const SHORTCUTS = ["parsed-files", "gn-args", "builds", "pure-calls", "declared-arguments"] as const;

export type Shortcut = (typeof SHORTCUTS)[number];

/** The variable names the shortcuts to do without, so that a report can be compared with and without them. */
export function isEnabled(shortcut: Shortcut): boolean {
  return !process.env["CODESIGN_AUDIT_NO_SHORTCUTS"]?.split(",").includes(shortcut);
}
