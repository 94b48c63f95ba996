// Reads the sections of the cache list. A section is a Dart function that lists paths and joins each to bin/cache.
import { CACHE_SECTIONS } from "../../model/facts/cache-list.js";
import type { CacheSection } from "../../model/facts/cache-list.js";
import type { Span, Unknown } from "../../model/source.js";
import { constantsOf, declarationsIn, stringOf } from "./dart-scope.js";
import type { Declaration, StringLookup } from "./dart-scope.js";
import { isGroup, splitAt, textOf, withoutTypeArguments } from "./dart-tokens.js";
import type { Token } from "./dart-tokens.js";

interface Path {
  readonly path: string;
  readonly at: Span;
  readonly isLiteral: boolean;
}

/** Nested loops multiply the work, so the number of steps for one section is capped. */
export const MAX_DART_STEPS = 100_000;

/** These methods keep every element of a list, and add only the elements of their argument. */
const ELEMENT_PRESERVING_METHODS = /^(map|toList|toSet|forEach|add|addAll|followedBy|sort|join)$/;
const IGNORED_WORDS = /^(final|const|var|return|List|String|Iterable|Set)$/;

/** Is thrown for code that may change or drop paths, so that none of a section's paths can be trusted. */
class UnsupportedCode extends Error {
  constructor(readonly at: Span) {
    super();
  }
}

class SectionReader {
  /** The first list element that could not be evaluated. */
  skipped: Span | undefined;
  private steps = 0;
  private readonly inProgress = new Set<Declaration>();
  private readonly constants: StringLookup;

  constructor(private readonly declarations: ReadonlyMap<string, Declaration>) {
    this.constants = constantsOf(declarations, () => undefined);
  }

  /** Returns the paths that a function or a constant lists. */
  readDeclaration(declaration: Declaration): Path[] {
    if (this.inProgress.has(declaration)) throw new UnsupportedCode(declaration.name.at);
    this.inProgress.add(declaration);
    const locals = declaration.isBlock ? declarationsIn(declaration.body) : new Map<string, Declaration>();
    const paths = this.readCode(declaration.body, constantsOf(locals, this.constants), locals);
    this.inProgress.delete(declaration);
    return paths;
  }

  /**
   * Returns the paths of every list in the code. All of them are assumed to reach the result, so this throws
   * `UnsupportedCode` for code that does more than pass lists on.
   */
  private readCode(
    source: readonly Token[],
    lookup: StringLookup,
    locals: ReadonlyMap<string, unknown>,
  ): Path[] {
    const tokens = withoutTypeArguments(source);
    const paths: Path[][] = [];
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index] as Token;
      const next = tokens[index + 1];
      const declaration = token.kind === "word" ? this.declarations.get(token.text) : undefined;
      if (++this.steps > MAX_DART_STEPS) throw new UnsupportedCode(token.at);
      if (token.kind === "group" && token.text === "[")
        paths.push(splitAt(",", token.tokens).flatMap((it) => this.readElement(it, lookup, locals)));
      else if (token.kind === "group") paths.push(this.readCode(token.tokens, lookup, locals));
      else if (token.kind === "string") throw new UnsupportedCode(token.at);
      else if (token.kind === "punctuation") {
        if (!/^[.,;=+]$/.test(token.text)) throw new UnsupportedCode(token.at);
      } else if (textOf(tokens[index - 1]) === ".") {
        if (!ELEMENT_PRESERVING_METHODS.test(token.text)) throw new UnsupportedCode(token.at);
        if (token.text !== "map") continue;
        if (!isGroup(next, "(") || !this.joinsToCache(next.tokens, lookup))
          throw new UnsupportedCode(token.at);
        index++;
      } else if (locals.has(token.text)) {
        // A string constant is evaluated where it is used, so its declaration is skipped.
        if (textOf(next) === "=" && lookup(token.text) !== undefined)
          while (index < tokens.length && textOf(tokens[index]) !== ";") index++;
      } else if (declaration) {
        paths.push(this.readDeclaration(declaration));
        if (isGroup(next, "(")) index++;
      } else if (!IGNORED_WORDS.test(token.text)) throw new UnsupportedCode(token.at);
    }
    return paths.flat();
  }

  /** Returns whether bin/cache is the only text that a callback adds to a path. */
  private joinsToCache(callback: readonly Token[], lookup: StringLookup): boolean {
    const seen = new Set<Declaration>();
    const textsIn = (tokens: readonly Token[]): string[] =>
      tokens.flatMap((token) => {
        if (token.kind === "group") return textsIn(token.tokens);
        if (token.kind === "string")
          return token.parts.flatMap((it) => (typeof it === "string" ? it : textsIn(it)));
        const helper = this.declarations.get(token.text);
        if (!helper || seen.has(helper)) return lookup(token.text) ?? [];
        seen.add(helper);
        return textsIn(helper.body);
      });
    return textsIn(callback).join("/").split("/").filter(Boolean).join("/") === "bin/cache";
  }

  private readElement(
    tokens: readonly Token[],
    lookup: StringLookup,
    locals: ReadonlyMap<string, unknown>,
  ): Path[] {
    const [first, second, ...rest] = tokens;
    if (!first) return [];
    if (++this.steps > MAX_DART_STEPS) throw new UnsupportedCode(first.at);
    const at = { ...first.at, end: tokens.at(-1)?.at.end ?? first.at.end };
    const path = stringOf(tokens, lookup);
    if (path !== undefined) {
      const isLiteral =
        first.kind === "string" && !second && first.parts.every((it) => typeof it === "string");
      return [{ path, at, isLiteral }];
    }
    try {
      if (textOf(first)?.startsWith("...")) return this.readCode(tokens.slice(1), lookup, locals);
      if (textOf(first) === "for" && isGroup(second, "("))
        return this.readLoop(second.tokens, rest, at, lookup);
    } catch (error) {
      if (!(error instanceof UnsupportedCode) || this.steps > MAX_DART_STEPS) throw error;
    }
    this.skipped ??= at;
    return [];
  }

  /** Evaluates `for (final name in list) element`. */
  private readLoop(head: readonly Token[], body: readonly Token[], at: Span, lookup: StringLookup): Path[] {
    const keyword = head.findIndex((token) => textOf(token) === "in");
    const variable = textOf(head[keyword - 1]);
    if (variable === undefined) throw new UnsupportedCode(at);
    return this.readCode(head.slice(keyword + 1), lookup, new Map()).flatMap(({ path }) =>
      this.readElement(body, (name) => (name === variable ? path : lookup(name)), new Map()),
    );
  }
}

function firstList(tokens: readonly Token[]): Span | undefined {
  return tokens.find((token) => isGroup(token, "["))?.at;
}

/** Returns the sections that the file declares. */
export function readSections(tokens: readonly Token[]): CacheSection[] {
  const declarations = declarationsIn(tokens);
  const unknownAt = (at: Span): Unknown => ({
    reason: "this Dart code is more than a list of strings",
    at,
    remedy: "write the paths as string literals in a list",
  });
  return CACHE_SECTIONS.flatMap((name) => {
    const declaration = declarations.get(name);
    if (!declaration) return [];
    const section = { name, declaredAt: declaration.name.at, literalAt: firstList(declaration.body) };
    const reader = new SectionReader(declarations);
    try {
      const entries = reader.readDeclaration(declaration).map((path) => ({ ...path, section: name }));
      return { ...section, entries, incomplete: reader.skipped && unknownAt(reader.skipped) };
    } catch (error) {
      // A long chain of declarations that each name the next can overflow the stack, which throws `RangeError`.
      if (!(error instanceof UnsupportedCode || error instanceof RangeError)) throw error;
      const at = error instanceof UnsupportedCode ? error.at : section.declaredAt;
      return { ...section, entries: [], incomplete: unknownAt(at) };
    }
  });
}
