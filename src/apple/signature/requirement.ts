// Evaluates Apple's code requirement language in its text form, which a seal uses to identify nested code.
import type { EntitlementValue } from "../../model/facts/signature.js";
import { parsePlist } from "../plist/plist.js";
import type { PlistDict, PlistValue } from "../plist/value.js";
import { ensure, InvalidCodeError, parsing, reasonOf } from "../support/invalid-code.js";
import { MAX_REQUIREMENT_LENGTH, MAX_SYNTAX_DEPTH } from "../support/limits.js";
import { SUBJECT_FIELDS } from "../trust/certificate.js";
import type { Certificate } from "../trust/certificate.js";
import { designatedRequirement } from "./designated-requirement.js";
import type { CheckedSlice } from "./slice.js";

/**
 * A verdict is undefined when only a Mac could decide, as for `notarized`. An undefined verdict never counts
 * as met, even under `!`.
 */
type Verdict = boolean | undefined;
type Value = PlistValue | EntitlementValue | undefined;
type Match = (value: Value) => Verdict;

const TOKEN = /\s*(?:\/\*.*?\*\/|(H?"(?:[^"\\]|\\.)*"|-?\w[\w.-]*|[<>]=?|[=!~*()[\]])|$)/gsy;
const APPLE_SOFTWARE_LEAF = "1.2.840.113635.100.6.22";
const SUBJECT_OIDS = new Map(Object.entries(SUBJECT_FIELDS).map(([name, oid]) => [`subject.${name}`, oid]));
const ORDERS = new Map<string, (order: number) => boolean>([
  ["<", (order) => order < 0],
  ["<=", (order) => order <= 0],
  [">", (order) => order > 0],
  [">=", (order) => order >= 0],
]);

class Tokens {
  /** The remaining tokens, in reverse order. */
  private readonly tokens: string[];

  constructor(text: string) {
    ensure(text.length <= MAX_REQUIREMENT_LENGTH, `it has more than ${MAX_REQUIREMENT_LENGTH} characters`);
    const matches = [...text.matchAll(TOKEN)];
    ensure(matches.map(([whole]) => whole).join("") === text, "it has a stray character");
    this.tokens = matches.flatMap(([, token]) => token ?? []).reverse();
  }

  peek(): string | undefined {
    return this.tokens.at(-1);
  }

  next(): string {
    const token = this.tokens.pop();
    ensure(token, "it ends too soon");
    return token;
  }

  take(token: string): boolean {
    return this.peek() === token && Boolean(this.next());
  }

  expect(token: string): void {
    ensure(this.take(token), `"${token}" is missing`);
  }

  /** Reads a string, which is quoted, bare, or written in hex when it is not ASCII. */
  text(): string {
    const token = this.next();
    if (token.startsWith('"')) return token.slice(1, -1).replace(/\\(.)/gs, "$1");
    ensure(/^\w/.test(token), `expected a string, but found "${token}"`);
    return /^0x([\da-f]{2})+$/i.test(token) ? Buffer.from(token.slice(2), "hex").toString() : token;
  }

  hash(): string {
    this.take("=");
    const [, hex] = /^H"([\da-fA-F]+)"$/.exec(this.next()) ?? [];
    ensure(hex, "a hash is missing");
    return hex.toLowerCase();
  }

  key(): string {
    this.expect("[");
    const key = this.text();
    this.expect("]");
    return key;
  }
}

function textMatch(test: (text: string) => boolean): Match {
  return (value) => [value].flat().some((item) => typeof item === "string" && test(item));
}

function parseMatch(tokens: Tokens): Match {
  if (tokens.take("absent")) return (value) => value === undefined;
  if (tokens.take("~")) {
    const part = tokens.text();
    return textMatch((text) => text.includes(part));
  }
  const order = ORDERS.get(tokens.peek() ?? "");
  if (!order && tokens.peek() !== "=") {
    tokens.take("exists");
    return (value) => value !== undefined && value !== false;
  }
  tokens.next();
  const isTime = tokens.take("timestamp");
  const [anyStart, wanted, anyEnd] = [tokens.take("*"), tokens.text(), tokens.take("*")];
  if (isTime) return () => undefined;
  if (order) return textMatch((text) => order(text.localeCompare(wanted, "en", { numeric: true })));
  if (anyStart) return textMatch((text) => (anyEnd ? text.includes(wanted) : text.endsWith(wanted)));
  return textMatch((text) => (anyEnd ? text.startsWith(wanted) : text === wanted));
}

function certificateClause(tokens: Tokens, certificate: Certificate | undefined): Verdict {
  if (tokens.take("trusted")) return undefined;
  if (tokens.peek() !== "[") return tokens.hash() === certificate?.sha1;
  const key = tokens.key();
  const match = parseMatch(tokens);
  if (!certificate) return false;
  if (key.startsWith("field."))
    return match(certificate.extensions.has(key.slice("field.".length)) || undefined);
  const oid = SUBJECT_OIDS.get(key);
  return oid === undefined ? undefined : match(certificate.subjectFields.get(oid));
}

function clause(tokens: Tokens, { facts, chain }: CheckedSlice, info: PlistDict): Verdict {
  const certificates = chain?.certificates ?? [];
  const word = tokens.next();
  switch (word) {
    case "always":
    case "true":
      return true;
    case "never":
    case "false":
      return false;
    case "notarized":
    case "legacy":
      return undefined;
    case "identifier":
      tokens.take("=");
      return tokens.text() === facts.identifier;
    case "cdhash":
      // Only the strongest code directory counts, because a Mac takes its flags from that directory and
      // anyone can add a weaker one.
      return tokens.hash() === facts.cdhash;
    case "info":
    case "entitlement": {
      const key = tokens.key();
      const values = word === "info" ? info : new Map(Object.entries(facts.entitlements));
      return parseMatch(tokens)(values.get(key));
    }
    case "anchor":
      if (!tokens.take("apple")) return certificateClause(tokens, certificates.at(-1));
      if (tokens.take("generic")) return chain?.trust.by === "apple";
      return chain?.trust.by === "apple" && certificates[0]?.extensions.has(APPLE_SOFTWARE_LEAF);
    case "cert":
    case "certificate": {
      const position = tokens.next();
      const index = position === "leaf" ? 0 : position === "root" ? -1 : Number(position);
      ensure(Number.isInteger(index), `"${position}" names no certificate`);
      return certificateClause(tokens, certificates.at(index));
    }
    default:
      throw new InvalidCodeError(`"${word}" is not supported`);
  }
}

/** Evaluates a requirement for a slice. `what` names the requirement in the error for malformed text. */
function evaluate(what: string, requirement: string, slice: CheckedSlice, info: PlistDict): Verdict {
  return parsing(what, () => {
    const tokens = new Tokens(requirement);

    /**
     * Evaluates operands joined by `operator`. The result is `decisive` as soon as one operand has that
     * value.
     */
    function joined(operator: string, decisive: boolean, operand: () => Verdict): Verdict {
      const verdicts = [operand()];
      while (tokens.take(operator)) verdicts.push(operand());
      if (verdicts.includes(decisive)) return decisive;
      return verdicts.includes(undefined) ? undefined : !decisive;
    }

    function expression(depth: number): Verdict {
      return joined("or", true, () => joined("and", false, () => term(depth)));
    }

    function term(depth: number): Verdict {
      ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
      if (tokens.take("!")) {
        const verdict = term(depth + 1);
        return verdict === undefined ? undefined : !verdict;
      }
      if (!tokens.take("(")) return clause(tokens, slice, info);
      const verdict = expression(depth + 1);
      tokens.expect(")");
      return verdict;
    }

    const verdict = expression(0);
    ensure(tokens.peek() === undefined, `unexpected "${tokens.peek()}" after the expression`);
    return verdict;
  });
}

/** Returns whether a slice is known to meet a requirement. `info` is the Info.plist of the slice's bundle. */
export function meetsRequirement(requirement: string, slice: CheckedSlice, info: PlistDict): boolean {
  return evaluate("the requirement for nested code", requirement, slice, info) === true;
}

/** Returns a fault when an otherwise intact slice is known to fail its own designated requirement. */
export function designatedFault(slice: CheckedSlice): string | undefined {
  const { facts, chain, requirements, infoPlist } = slice;
  // An untrusted chain is skipped, because a Mac may be able to complete it and `untrusted-signer` already
  // reports it.
  if (!requirements || facts.status === "invalid" || chain?.trust.by === "nobody") return undefined;
  try {
    const text = designatedRequirement(requirements);
    if (text === undefined) return undefined;
    const info = infoPlist && text.includes("info[") ? parsePlist("Info.plist", infoPlist) : new Map();
    return evaluate("the designated requirement", text, slice, info) === false
      ? `it does not meet its own designated requirement: ${text}`
      : undefined;
  } catch (error) {
    return reasonOf(error);
  }
}
