// Collects the causes of everything that is unknown in a predicted zip.
import type { Archive } from "../../../model/facts/archive.js";
import type { Unknown } from "../../../model/source.js";

/**
 * Returns why parts of a zip are unknown. A cause in `whole` may hide any file or list entry, and a cause in `parts`
 * affects one path.
 */
export function unknownsOf(zip: Archive | Unknown): { whole: Unknown[]; parts: Unknown[] } {
  if ("reason" in zip) return { whole: [zip], parts: [] };
  return {
    whole: [zip, ...zip.lists].flatMap(({ incomplete }) => incomplete ?? []),
    parts: [...zip.entries.values()].flatMap((entry) =>
      entry.kind === "opaque" ? entry.cause : (entry.maybe ?? []),
    ),
  };
}
