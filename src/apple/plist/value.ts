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

/** A dictionary's keys and values, in the order that they were written. Each is parsed as it is taken. */
export type PlistEntries = Iterable<[string, PlistValue]>;

/** Makes a dictionary, taking all the entries. `section` is its key, if it lies right in the root dictionary. */
export type MakeDict = (entries: PlistEntries, section: string | undefined) => PlistDict;
