// Defines the values of a property list, with helpers that narrow a value to one type.
export type PlistValue = string | number | boolean | Date | Buffer | PlistValue[] | PlistDict;
export type PlistDict = Map<string, PlistValue>;

export function asDict(value: PlistValue | undefined): PlistDict | undefined {
  return value instanceof Map ? value : undefined;
}

export function asText(value: PlistValue | undefined): string | undefined {
  return typeof value === "string" ? value : undefined;
}

export function asList(value: PlistValue | undefined): PlistValue[] {
  return Array.isArray(value) ? value : [];
}

/** A dictionary's keys and values in written order. Each entry is parsed when the iteration reaches it. */
export type PlistEntries = Iterable<[string, PlistValue]>;

/**
 * Builds a dictionary, and must consume all of `entries`. `section` is the dictionary's key when it is a
 * direct child of the root dictionary.
 */
export type MakeDict = (entries: PlistEntries, section: string | undefined) => PlistDict;
