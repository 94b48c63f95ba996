// Models what Flutter's signer does with a path in a zip, regardless of the lists.
import type { Archive } from "../../src/model/facts/archive.js";

/** Returns the jar that a path lies in. The signer opens a zip inside a zip, but not a jar. */
export function jarAround({ entries }: Archive, path: string): string | undefined {
  if (!path.includes(".jar/")) return undefined;
  const jars = Array.from(path.matchAll(/\.jar(?=\/)/g), ({ index }) => path.slice(0, index + ".jar".length));
  // A jar has an entry of its own. A folder named like a jar has none, and the signer does walk into it.
  return jars.find((jar) => entries.has(jar));
}

/** Returns the framework whose main binary is at `path`, in the flat layout or the versioned one. */
export function frameworkOfBinary(path: string): string | undefined {
  if (!path.includes(".framework/")) return undefined;
  const names = path.split("/");
  const folder = `${names.at(-1)}.framework`;
  if (names.at(-2) === folder) return names.slice(0, -1).join("/");
  return names.at(-3) === "Versions" && names.at(-4) === folder ? names.slice(0, -3).join("/") : undefined;
}
