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

/** Makes a dictionary of a plist's keys and values, in the order that they were written. */
export type MakeDict = (entries: [string, PlistValue][]) => PlistDict;
