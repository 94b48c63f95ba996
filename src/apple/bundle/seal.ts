// Parses a seal (CodeResources), which lists the files that a bundle held when it was signed and the rules
// for omitting files.
import { parsePlist } from "../plist/plist.js";
import { asDict, asText } from "../plist/value.js";
import type { PlistDict, PlistValue } from "../plist/value.js";
import type { DigestName } from "../support/digest.js";
import { ensure, InvalidCodeError, parsing } from "../support/invalid-code.js";
import { MAX_PATTERN_LENGTH } from "../support/limits.js";
import { compilePattern } from "../support/posix-regex.js";
import { SIGNATURE_FOLDER } from "./layout.js";
import type { Bundle } from "./layout.js";

export type SealEntry = {
  readonly optional: boolean;
  /** The path as the seal spells it. It is set only when that spelling is not in Unicode's composed form. */
  readonly spelling?: string;
} & (
  | { readonly kind: "file"; readonly digestName: DigestName; readonly hash: Buffer }
  | { readonly kind: "link"; readonly target: string }
  | { readonly kind: "code"; readonly requirement: string }
);

export interface SealRule {
  readonly pattern: string;
  readonly matches: (name: string) => boolean;
  readonly weight: number;
  readonly omit: boolean;
  readonly nested: boolean;
}

export interface Seal {
  /**
   * The keys are paths relative to the sealed folder. They are in Unicode's composed form, because Git and
   * archivers change the form.
   */
  readonly entries: ReadonlyMap<string, SealEntry>;
  /** The first rule that matches a path applies. */
  readonly rules: readonly SealRule[];
  /** Version 1 predates macOS 10.9 and does not record links. */
  readonly version: 1 | 2;
  /** Whether the seal has the rule that matches every file, spelled exactly as a Mac requires. */
  readonly hasCatchAll: boolean;
}

const CATCH_ALL = "^.*";
/**
 * A Mac compares omission patterns as text, so it refuses a different pattern that matches the same files.
 */
const ALLOWED_OMISSIONS = [
  String.raw`^(.*/)?\.DS_Store$`,
  String.raw`^Info\.plist$`,
  "^PkgInfo$",
  String.raw`^Resources/.*\.lproj/locversion.plist$`,
];
const FLAT_OMISSION = String.raw`^.*\.lproj/locversion.plist$`;
const EXCLUDED = new Set([SIGNATURE_FOLDER, "CodeResources", "_MASReceipt"]);

/** The strongest hash comes first. */
const HASH_KEYS = [
  ["hash4", "sha384", 48],
  ["hash2", "sha256", 32],
  ["hash", "sha1", 20],
] as const;

function parseEntry(name: string, value: PlistValue): SealEntry {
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
  throw new InvalidCodeError(`the entry for ${name} has no hash`);
}

function parseRules(rules: PlistDict): SealRule[] {
  ensure(
    [...rules.keys()].join("").length <= MAX_PATTERN_LENGTH,
    `its patterns have more than ${MAX_PATTERN_LENGTH} characters`,
  );
  const parsed = Array.from(rules, ([pattern, value]) => {
    const fields = asDict(value);
    const weight = fields?.get("weight");
    return {
      pattern,
      matches: parsing(`the pattern ${pattern}`, () => compilePattern(pattern)),
      weight: typeof weight === "number" ? weight : 1,
      omit: value === false || fields?.get("omit") === true,
      nested: fields?.get("nested") === true,
    };
  });
  // Apple breaks a tie by the order of a hash table. Rules matter here only for files that the seal does not
  // list, and for such a file the signer must have used the rule that needs no entry.
  return parsed.sort(
    (a, b) => b.weight - a.weight || Number(b.omit) - Number(a.omit) || Number(a.nested) - Number(b.nested),
  );
}

/**
 * Reads one of the seal's two file lists. To save memory, the other list is dropped and each entry keeps only
 * the fields that are needed.
 */
function readSection(bytes: Buffer, section: "files" | "files2") {
  const entries = new Map<string, SealEntry>();
  function addEntry(spelling: string, value: PlistValue): void {
    const name = spelling.normalize();
    const entry = parseEntry(spelling, value);
    entries.set(name, name === spelling ? entry : { ...entry, spelling });
  }
  const entryHandlers = new Map<string, (name: string, value: PlistValue) => void>([
    ["files", () => {}],
    [section, addEntry],
  ]);
  return { plist: parsePlist("CodeResources", bytes, { uniqueKeys: true, entryHandlers }), entries };
}

export function parseSeal(bytes: Buffer): Seal {
  const modern = readSection(bytes, "files2");
  const isModern = modern.plist.has("files2");
  const { plist, entries } = isModern ? modern : readSection(bytes, "files");
  return parsing("CodeResources", () => {
    const rules = asDict(plist.get(isModern ? "rules2" : "rules"));
    ensure(asDict(plist.get(isModern ? "files2" : "files")) && rules, "it lacks its files or its rules");
    return {
      entries,
      rules: parseRules(rules),
      version: isModern ? 2 : 1,
      hasCatchAll: rules.get(CATCH_ALL) === true,
    };
  });
}

export function ruleFor(seal: Seal, name: string): SealRule | undefined {
  return seal.rules.find((rule) => rule.matches(name));
}

/**
 * Returns whether a Mac leaves a path out of every seal, regardless of the rules. The path is relative to the
 * sealed folder.
 */
export function isExcluded(name: string): boolean {
  return EXCLUDED.has(name.split("/", 1)[0] ?? "");
}

/** Returns why strict verification refuses the seal itself, or undefined when the seal is acceptable. */
export function weakSealFault(seal: Seal, form: Bundle["form"]): string | undefined {
  if (seal.version === 1) return "its seal is of the obsolete version 1";
  if (!seal.hasCatchAll) return `its seal lacks the rule ${CATCH_ALL}, which covers every file`;
  const allowed = form === "contents" ? ALLOWED_OMISSIONS : [...ALLOWED_OMISSIONS, FLAT_OMISSION];
  const own = seal.rules.find(({ omit, pattern }) => omit && !allowed.includes(pattern));
  return own && `its seal omits files by a rule of its own, ${own.pattern}`;
}
