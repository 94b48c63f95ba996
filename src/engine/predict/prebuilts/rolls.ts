// Compares the pins of prebuilts before and after a change.
import type { UncheckedRoll } from "../../../model/facts/prebuilt.js";
import type { Span } from "../../../model/source.js";
import { isSamePin } from "../../checkout/deps-file.js";
import type { Pin } from "../../checkout/deps-file.js";
import type { Pins } from "../../checkout/pins.js";
import { isUnchecked } from "./packed.js";
import type { PackedPrebuilt } from "./packed.js";

/** Returns the folders whose pin the change adds, removes or changes. */
export function rolledFolders(before: Pins, now: Pins): string[] {
  if (before.file?.text === now.file?.text) return [];
  const folders = new Set([...before.all, ...now.all].map(({ folder }) => folder));
  return [...folders].filter((folder) => !isSamePin(before.at(folder), now.at(folder)));
}

/** Locates the first literal that is new in a pin. A roll usually changes a variable far from the pin itself. */
function changedLiteral(pin: Pin, before: Pin | undefined): Span {
  const known = new Set(before?.literals?.map(({ text }) => text));
  return (before && pin.literals?.find(({ text }) => !known.has(text))?.at) ?? pin.at;
}

/** Returns one roll for each changed value, since one variable often pins a package for every CPU. */
export function uncheckedRolls(prebuilts: readonly PackedPrebuilt[], before: Pins): UncheckedRoll[] {
  const rolls = new Map<number, UncheckedRoll>();
  for (const { pin, users } of prebuilts.filter(isUnchecked)) {
    if (isSamePin(before.at(pin.folder), pin)) continue;
    const at = changedLiteral(pin, before.at(pin.folder));
    const { folders = [], archives = [], isInRegistry = true } = rolls.get(at.start) ?? {};
    const packers = users.flatMap(({ archive, builder, mayBeCode }) =>
      mayBeCode ? (archive ?? builder ?? []) : [],
    );
    rolls.set(at.start, {
      at,
      folders: [...folders, pin.folder].sort(),
      archives: [...new Set([...archives, ...packers])].sort(),
      isInRegistry: isInRegistry && pin.packages.length > 0,
    });
  }
  return [...rolls.values()];
}
