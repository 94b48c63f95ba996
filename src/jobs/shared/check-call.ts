// Checks the arguments of the library's functions, because a caller in JavaScript has no compiler to do it.
import { InputError } from "../../model/errors.js";
import { STAGES } from "../../model/reports/audit.js";
import { nearest } from "../../model/text.js";

interface Expectation {
  /** The words that follow "must be" in an error message. */
  readonly description: string;
  readonly accepts: (value: unknown) => boolean;
}

const MAX_SHOWN_LENGTH = 60;

const isString = (value: unknown) => typeof value === "string";
const isStringList = (value: unknown) => Array.isArray(value) && Array.from(value).every(isString);

/** Accepts plain objects only, because the entries of a Map or an array would be silently ignored. */
function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function isGnValue(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isGnValue);
  return isString(value) || typeof value === "boolean" || Number.isSafeInteger(value);
}

function oneOf(...values: unknown[]): Expectation {
  const names = values.map((value) => JSON.stringify(value));
  return {
    description: `${names.slice(0, -1).join(", ")} or ${names.at(-1)}`,
    accepts: (value) => values.includes(value),
  };
}

function recordOf(description: string, accepts: Expectation["accepts"]): Expectation {
  return {
    description: `an object whose values are ${description}`,
    accepts: (value) => isRecord(value) && Object.values(value).every(accepts),
  };
}

/** Also accepts `null`, which turns an option off. */
function orNull({ description, accepts }: Expectation): Expectation {
  return { description, accepts: (value) => value === null || accepts(value) };
}

const STRING: Expectation = { description: "a string", accepts: isString };
const STRINGS: Expectation = {
  description: "a string or a list of strings",
  accepts: (value) => isString(value) || isStringList(value),
};
const SWITCH = orNull(oneOf(true, false));
const CODESIGN = oneOf("auto", "always", "never");
const STAGE = oneOf(...STAGES);

const SHARED = {
  config: STRING,
  onProgress: orNull({ description: "a function", accepts: (value) => typeof value === "function" }),
};
const PREDICTION = {
  ...SHARED,
  builders: { description: "a list of strings", accepts: isStringList },
  gnArgs: recordOf("strings, whole numbers, booleans or lists of these", isGnValue),
  mounts: recordOf("strings", isString),
  online: SWITCH,
};

/** The first argument and the options that each function of the library takes. */
const SIGNATURES = {
  lint: {
    first: STRINGS,
    options: { ...PREDICTION, base: STRING, fix: orNull(oneOf(true, false, "dry-run")) },
  },
  explain: { first: STRING, options: { ...PREDICTION, checkout: STRING } },
  audit: {
    first: STRINGS,
    options: { ...SHARED, checkout: STRING, archive: STRING, lists: STRING, stage: STAGE, quick: SWITCH },
  },
  verify: {
    first: STRINGS,
    options: {
      ...SHARED,
      teamId: STRING,
      fingerprint: STRING,
      checksum: STRING,
      notarizable: SWITCH,
      online: SWITCH,
      codesign: CODESIGN,
    },
  },
  release: { first: STRING, options: { ...SHARED, engine: STRING, stage: STAGE, keep: STRING } },
  pin: { first: STRINGS, options: { ...SHARED, update: SWITCH, acceptUnsigned: SWITCH, codesign: CODESIGN } },
} satisfies Record<string, { first: Expectation; options: Record<string, Expectation> }>;

/** Names that are too unlike an option to count as typos, but that can only mean that option. */
const SYNONYMS = new Map([
  ["dryrun", "fix"],
  ["fixdryrun", "fix"],
  ["team", "teamId"],
  ["teamidentifier", "teamId"],
]);

/**
 * Returns the option that an unknown key is a typo of. An option of another function is no typo, because callers may
 * pass one options object to several functions.
 */
function intendedOption(key: string, names: readonly string[]): string | undefined {
  if (Object.values(SIGNATURES).some(({ options }) => Object.hasOwn(options, key))) return undefined;
  const letters = key.replace(/[-_ ]/g, "").toLowerCase();
  return nearest(SYNONYMS.get(letters) ?? letters, names);
}

/** Describes a value for an error message. A long string or a URL may hold a secret, so it is not quoted. */
function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return value.length > MAX_SHOWN_LENGTH || value.includes("://") ? "a string" : JSON.stringify(value);
  }
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "this list" : "this object";
}

/** Throws `InputError` for a wrong value, and for a key that is a near miss of an option. Other keys are ignored. */
export function checkCall(job: keyof typeof SIGNATURES, first: unknown, options: unknown): void {
  function check(what: string, value: unknown, { description, accepts }: Expectation): void {
    if (accepts(value)) return;
    throw new InputError(`${what} of ${job} must be ${description}, not ${describeValue(value)}`);
  }
  const signature = SIGNATURES[job];
  // Only `explain` accepts an undefined first argument. The other functions require it or have given it a default.
  if (first !== undefined || job !== "explain") check("the first argument", first, signature.first);
  if (!isRecord(options))
    throw new InputError(`the options of ${job} must be an object, not ${describeValue(options)}`);
  for (const [name, expectation] of Object.entries(signature.options)) {
    if (options[name] !== undefined) check(`the option ${name}`, options[name], expectation);
  }
  for (const key of Object.keys(options)) {
    const intended = intendedOption(key, Object.keys(signature.options));
    if (intended !== undefined) {
      throw new InputError(`${job} has no option ${JSON.stringify(key)}: did you mean ${intended}?`);
    }
  }
}
