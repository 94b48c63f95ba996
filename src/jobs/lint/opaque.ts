import type { Archive } from "../../model/facts/archive.js";

/** Names each opaque file and folder once for `notChecked`, with the zips that hold it. */
export function opaqueCaveats(archives: readonly Archive[]): string[] {
  const holders = new Map<string, { names: Set<string>; hint: string }>();
  for (const { name, entries } of archives) {
    for (const entry of entries.values()) {
      if (entry.kind !== "opaque") continue;
      const { unsyncedPath, remedy = "" } = entry.cause;
      const flags = remedy.includes("--online") ? "--online or --mount" : "--mount";
      const hint = unsyncedPath === undefined ? "" : ` (${flags} supplies it)`;
      holders.set(entry.path, {
        names: (holders.get(entry.path)?.names ?? new Set<string>()).add(name),
        hint,
      });
    }
  }
  return Array.from(
    holders,
    ([path, { names, hint }]) => `what ${path} holds, in ${[...names].join(", ")}${hint}`,
  );
}
