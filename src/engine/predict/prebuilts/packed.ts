// Finds the pinned folders that the predicted zips take files from.
import type { Entry } from "../../../model/facts/archive.js";
import type { CheckoutFacts } from "../../../model/facts/checkout.js";
import type { Unknown } from "../../../model/source.js";
import type { Pin } from "../../checkout/deps-file.js";
import type { Pins } from "../../checkout/pins.js";

export interface PackedPrebuilt {
  readonly pin: Pin;
  /** Is true when the folder's contents were available: synced, mounted or read from the registry. */
  readonly isSeen: boolean;
  /** The zips that take files from the folder. */
  readonly users: readonly PrebuiltUser[];
}

export interface PrebuiltUser {
  readonly archive: string | undefined;
  readonly builder: string | undefined;
  /** Is false when every file that the zip takes is known to be data. */
  readonly mayBeCode: boolean;
}

/** Returns the path, from the GN root, that an entry is copied from. */
export function sourceOf(entry: Entry): string | undefined {
  return entry.source ?? (entry.kind === "opaque" ? entry.cause.unsyncedPath : undefined);
}

export function packedPrebuilts(
  { archives, gaps }: CheckoutFacts,
  pins: Pins,
  isSeen: (pin: Pin) => boolean,
): PackedPrebuilt[] {
  const users = new Map<Pin, Map<string, PrebuiltUser>>();
  function note(path: string | undefined, user: PrebuiltUser, mayBeFolder = true): void {
    if (path === undefined) return;
    for (const pin of [pins.covering(path) ?? [], mayBeFolder ? pins.inside(path) : []].flat())
      users.set(pin, (users.get(pin) ?? new Map<string, PrebuiltUser>()).set(JSON.stringify(user), user));
  }

  for (const { name: archive, builder, entries, lists, incomplete } of archives) {
    for (const entry of entries.values()) {
      const mayBeCode = entry.kind !== "link" && (entry.kind !== "file" || entry.presumed === true);
      note(sourceOf(entry), { archive, builder, mayBeCode }, entry.kind === "opaque");
    }
    const causes: (Unknown | undefined)[] = [incomplete, ...lists.map((list) => list.incomplete)];
    for (const cause of causes) note(cause?.unsyncedPath, { archive, builder, mayBeCode: true });
  }
  for (const { archive, builder, cause } of gaps)
    note(cause.unsyncedPath, { archive, builder, mayBeCode: true });
  return Array.from(users, ([pin, its]) => ({ pin, isSeen: isSeen(pin), users: [...its.values()] }));
}

/** Returns whether a zip may get a binary from the prebuilt that the prediction does not show. */
export function isUnchecked({ isSeen, users }: PackedPrebuilt): boolean {
  return !isSeen && users.some(({ mayBeCode }) => mayBeCode);
}
