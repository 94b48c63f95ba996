// Infers the binaries in opaque folders from the base's signing lists. While a pin is unchanged, so is its folder.
import { unseenAt, coverageOf } from "../../../../rules/support/coverage.js";
import type { Archive, Binary } from "../../../model/facts/archive.js";
import type { Pins } from "../../checkout/pins.js";
import { sourceOf } from "./packed.js";

export interface BaseEvidence {
  readonly archives: readonly Archive[];
  /** The folders whose pins the change alters. */
  readonly rolled: readonly string[];
}

/** Returns the binaries that the base listed inside an opaque entry, and that the change no longer lists. */
function droppedBinaries(archive: Archive, before: Archive, rolled: readonly string[], pins: Pins): Binary[] {
  const { listings } = coverageOf(archive);
  return [...coverageOf(before).listings].flatMap(([path, [listing]]): Binary[] => {
    const [previous, current] = [unseenAt(before, path), unseenAt(archive, path)];
    if (
      !listing ||
      listings.has(path) ||
      !previous ||
      current?.path !== previous.path ||
      sourceOf(current) !== sourceOf(previous)
    )
      return [];
    const source = sourceOf(current);
    const pin = source === undefined ? undefined : pins.covering(source + path.slice(current.path.length));
    if (pin && rolled.includes(pin.folder)) return [];

    const list = listing.list.name;
    const unproven = {
      reason: `the change drops it from ${list}, and nothing shows whether the zip still holds it`,
      at: current.packedAt,
      remedy:
        (current.kind === "opaque" ? current.cause.remedy : undefined) ??
        `put it back unless it is no longer Mach-O`,
    };
    const reason = `the base has it in ${list}, and the pin of //${pin?.folder ?? source} has not changed since`;
    const binary: Binary = {
      kind: "binary",
      path,
      type: list === "entitlements.txt" ? "executable" : "other",
      architectures: [],
      packedAt: current.packedAt,
      addedAt: current.addedAt,
      maybe: current.maybe ?? (pin && !listing.entry.maybe ? undefined : unproven),
      evidence: { list, reason },
    };
    return [binary];
  });
}

/** Returns the zip with the binaries added that only the base's lists show to be in it. */
export function withBaseEvidence<A extends Archive>(archive: A, base: BaseEvidence, pins: Pins): A {
  const before = base.archives.find(
    ({ name, builder }) => name === archive.name && builder === archive.builder,
  );
  const dropped = before ? droppedBinaries(archive, before, base.rolled, pins) : [];
  if (dropped.length === 0) return archive;
  return {
    ...archive,
    entries: new Map([...archive.entries, ...dropped.map((it) => [it.path, it] as const)]),
  };
}
