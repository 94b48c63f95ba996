// CodeResources: what a bundle held when it was signed, and rules for the files that do not count.
import type { DigestName } from "./digest.js";
import { Invalid, need, parsing } from "./invalid.js";
import { MAX_PATTERN_LENGTH } from "./limits.js";
import { compilePattern } from "./pattern.js";
import { asDict, asText } from "./plist-value.js";
import type { PlistDict, PlistValue } from "./plist-value.js";
import { parsePlist } from "./plist.js";

export type Sealed = { readonly optional: boolean } & (
  | { readonly kind: "file"; readonly digestName: DigestName; readonly hash: Buffer }
  | { readonly kind: "link"; readonly target: string }
  | { readonly kind: "code"; readonly requirement: string }
);

export interface SealRule {
  readonly matches: (name: string) => boolean;
  readonly weight: number;
  readonly omit: boolean;
}

export interface Seal {
  /** By path from the sealed folder, in Unicode's composed form: Git and archivers change the form. */
  readonly entries: ReadonlyMap<string, Sealed>;
  /** The first that matches wins. */
  readonly rules: readonly SealRule[];
  /** The form from before macOS 10.9 knows no links. */
  readonly knowsLinks: boolean;
}

/** Strongest first. */
const HASH_KEYS = [
  ["hash4", "sha384", 48],
  ["hash2", "sha256", 32],
  ["hash", "sha1", 20],
] as const;

function parseEntry(name: string, value: PlistValue): Sealed {
  const fields = asDict(value) ?? new Map([["hash", value]]);
  const optional = fields.get("optional") === true;
  const cdhash = fields.get("cdhash");
  const requirement =
    asText(fields.get("requirement")) ??
    (Buffer.isBuffer(cdhash) ? `cdhash H"${cdhash.toString("hex")}"` : undefined);
  if (requirement !== undefined) return { kind: "code", requirement, optional };
  const target = asText(fields.get("symlink"));
  if (target !== undefined) return { kind: "link", target, optional };
  for (const [key, digestName, size] of HASH_KEYS) {
    const hash = fields.get(key);
    if (Buffer.isBuffer(hash) && hash.length === size) return { kind: "file", digestName, hash, optional };
  }
  throw new Invalid(`the entry for ${name} has no hash`);
}

function parseRules(rules: PlistDict): SealRule[] {
  need(
    [...rules.keys()].join("").length <= MAX_PATTERN_LENGTH,
    `its patterns have more than ${MAX_PATTERN_LENGTH} characters`,
  );
  const parsed = Array.from(rules, ([pattern, value]) => {
    const fields = asDict(value);
    const weight = fields?.get("weight");
    return {
      matches: parsing(`the pattern ${pattern}`, () => compilePattern(pattern)),
      weight: typeof weight === "number" ? weight : 1,
      omit: value === false || fields?.get("omit") === true,
    };
  });
  // Apple leaves a tie to chance. Here the file then counts.
  return parsed.sort((a, b) => b.weight - a.weight || Number(a.omit) - Number(b.omit));
}

/** Of the two lists of files, only the one that counts is kept, and each entry only as far as it is needed. */
function readSection(bytes: Buffer, section: "files" | "files2") {
  const entries = new Map<string, Sealed>();
  const takers = new Map<string, (name: string, value: PlistValue) => void>([
    ["files", () => {}],
    [section, (name, value) => entries.set(name.normalize(), parseEntry(name, value))],
  ]);
  return { plist: parsePlist("CodeResources", bytes, { uniqueKeys: true, takers }), entries };
}

export function parseSeal(bytes: Buffer): Seal {
  const modern = readSection(bytes, "files2");
  const knowsLinks = modern.plist.has("files2");
  const { plist, entries } = knowsLinks ? modern : readSection(bytes, "files");
  return parsing("CodeResources", () => {
    const rules = asDict(plist.get(knowsLinks ? "rules2" : "rules"));
    need(asDict(plist.get(knowsLinks ? "files2" : "files")) && rules, "it lacks its files or its rules");
    return { entries, rules: parseRules(rules), knowsLinks };
  });
}

export function ruleFor(seal: Seal, name: string): SealRule | undefined {
  return seal.rules.find((rule) => rule.matches(name));
}
