// Reads the `[folder, zip]` pairs of flutter_cache.dart, which say where the flutter tool unpacks each zip.
import type { HostCpu } from "../../model/facts/cache-list.js";
import type { Span } from "../../model/source.js";
import { constantsOf, declarationsIn, stringSegments } from "./dart-scope.js";
import type { Declaration, StringLookup } from "./dart-scope.js";
import { isGroup, splitAt, textOf } from "./dart-tokens.js";
import type { Token } from "./dart-tokens.js";

/** The segments of a string. A segment whose value is not known is undefined. */
export type Segments = readonly (string | undefined)[];

export interface Pair {
  /** The folder's path from artifacts/engine. */
  readonly folder: Segments;
  readonly zip: Segments;
  readonly at: Span;
}

const HOST_CPU_METHOD = "getHostPlatformArchName";
/** The helper functions of flutter_cache.dart take the host's CPU in a parameter of this name. */
const HOST_CPU_PARAMETER = "arch";

function givesHostCpu({ body }: Declaration): boolean {
  return textOf(body.at(-2)) === HOST_CPU_METHOD;
}

/** Returns every list of two strings whose second string names a zip, evaluated for a Mac with the CPU `host`. */
export function readPairs(file: readonly Token[], host: HostCpu): Pair[] {
  const pairs: Pair[] = [];

  function visitBlock(tokens: readonly Token[], outer: StringLookup): void {
    let inner: StringLookup | undefined;
    // Most blocks hold no pair, so their declarations are read only on demand.
    visit(tokens, (name) => (inner ??= scopeOf(tokens, outer))(name), false);
  }

  function scopeOf(tokens: readonly Token[], outer: StringLookup): StringLookup {
    const declarations = declarationsIn(tokens);
    const cpus = [...declarations].filter(([, it]) => givesHostCpu(it)).map(([name]) => name);
    for (const name of cpus) declarations.delete(name);
    return constantsOf(declarations, (name) => (cpus.includes(name) ? host : outer(name)));
  }

  function visit(tokens: readonly Token[], lookup: StringLookup, isInList: boolean): void {
    for (const token of tokens) {
      if (token.kind !== "group") continue;
      if (token.text === "{") visitBlock(token.tokens, lookup);
      else visit(token.tokens, lookup, token.text === "[");
      const elements = isGroup(token, "[") ? splitAt(",", token.tokens) : [];
      const [folder, zip] = elements.length === 2 ? elements.map((it) => stringSegments(it, lookup)) : [];
      if (!folder || !zip) continue;
      // Inside a list of pairs, a name whose last segment is unknown may also be the name of a zip.
      const mayBeZip = isInList && zip.at(-1) === undefined && folder.some(Boolean);
      if (zip.join("").endsWith(".zip") || mayBeZip) pairs.push({ folder, zip, at: token.at });
    }
  }

  visitBlock(file, (name) => (name === HOST_CPU_PARAMETER ? host : undefined));
  return pairs;
}
