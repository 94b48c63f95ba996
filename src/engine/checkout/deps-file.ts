// Reads the pins of a DEPS file. gclient allows only data in it: literals, `Var`, `Str` and `+`.
import { posix } from "node:path";
import type { Span } from "../../model/source.js";
import type { Expression, Script } from "../../python/syntax/ast.js";
import { Str } from "../../python/values/str.js";

/** A segment of a string value, with the location of the literal that it comes from. */
export interface Literal {
  readonly text: string;
  readonly at: Span;
}

export interface CipdPackage {
  /** The package's name, which may hold CIPD's own placeholders, such as `${platform}`. */
  readonly name: string;
  readonly version: string;
  readonly at: Span;
}

/** An entry of `deps`, which says what `gclient sync` puts into one folder. */
export interface Pin {
  /** The folder's path from the GN root. */
  readonly folder: string;
  readonly at: Span;
  /** The literals that determine the folder's contents. They are undefined when a value cannot be evaluated. */
  readonly literals: readonly Literal[] | undefined;
  /** The CIPD packages. There are none for a git repository or a Cloud Storage file, or if they cannot be evaluated. */
  readonly packages: readonly CipdPackage[];
}

/** Variables that repeat each other could grow without bound, so the size of a string is capped. */
const MAX_LITERALS_IN_STRING = 100;
const MAX_VARIABLE_DEPTH = 20;

function plainText(node: Expression | undefined): string | undefined {
  return node?.kind === "constant" && node.value instanceof Str ? node.value.text : undefined;
}

function fieldsOf(node: Expression | undefined): Map<string | undefined, Expression> {
  return new Map(node?.kind === "dict" ? node.pairs.map(({ key, value }) => [plainText(key), value]) : []);
}

function joined(literals: readonly Literal[] | undefined): string | undefined {
  return literals?.map(({ text }) => text).join("");
}

class StringEvaluator {
  private readonly values = new Map<string, Literal[] | undefined>();

  constructor(private readonly variables: ReadonlyMap<string | undefined, Expression>) {}

  /** Returns the literals that make up a string expression, or undefined when it cannot be evaluated. */
  evaluate(node: Expression | undefined, depth = 0): Literal[] | undefined {
    if (node?.kind === "binary" && node.operator === "+")
      return concatenate([this.evaluate(node.left, depth), this.evaluate(node.right, depth)]);
    if (node?.kind === "call" && node.callee.kind === "name") {
      const text = plainText(node.args[0]);
      if (text === undefined) return undefined;
      if (node.callee.name === "Str") return [{ text, at: node.at }];
      return node.callee.name === "Var" ? this.variable(text, depth) : undefined;
    }
    const text = plainText(node);
    if (!node || text === undefined) return undefined;
    // gclient passes each string to Python's `format`, so `{name}` is a variable and `{{` is one brace.
    return concatenate(
      text.split(/(\{\{|\}\}|\{\w+\})/).map((segment, index) => {
        if (index % 2 === 0 || segment.length === 2)
          return [{ text: index % 2 ? segment.slice(1) : segment, at: node.at }];
        return this.variable(segment.slice(1, -1), depth);
      }),
    );
  }

  /**
   * Returns every string and number in a dep. Its condition is left out, as that only decides whether it is fetched.
   */
  literalsIn(node: Expression): Literal[] | undefined {
    if (node.kind === "constant" && plainText(node) === undefined)
      return [{ text: node.at.file.text.slice(node.at.start, node.at.end), at: node.at }];
    if (node.kind !== "dict" && node.kind !== "list") return this.evaluate(node);
    const fields = [...fieldsOf(node)].filter(([name]) => name !== "condition");
    const values = node.kind === "list" ? node.items : fields.sort(byName).map(([, value]) => value);
    const parts = values.map((value) => this.literalsIn(value));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }

  private variable(name: string, depth: number): Literal[] | undefined {
    if (depth < MAX_VARIABLE_DEPTH && !this.values.has(name))
      this.values.set(name, this.evaluate(this.variables.get(name), depth + 1));
    return this.values.get(name);
  }
}

function byName([a = ""]: [string | undefined, unknown], [b = ""]: [string | undefined, unknown]): number {
  return a < b ? -1 : 1;
}

function concatenate(parts: readonly (Literal[] | undefined)[]): Literal[] | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  const literals = parts.flat().filter(({ text }) => text !== "");
  return literals.length <= MAX_LITERALS_IN_STRING ? literals : undefined;
}

function packagesOf(dep: Expression, strings: StringEvaluator): CipdPackage[] {
  const fields = fieldsOf(dep);
  const list = fields.get("packages");
  if (joined(strings.evaluate(fields.get("dep_type"))) !== "cipd" || list?.kind !== "list") return [];
  const packages = list.items.flatMap((item) => {
    const [name, version] = ["package", "version"].map((key) =>
      joined(strings.evaluate(fieldsOf(item).get(key))),
    );
    return name === undefined || version === undefined ? [] : { name, version, at: item.at };
  });
  return packages.length === list.items.length ? packages : [];
}

/**
 * Returns the pins below the GN root. `gnRoot` is a path from the top of the gclient checkout, like the keys of `deps`.
 */
export function readPins({ file, body }: Script, gnRoot: string): Pin[] {
  const assigned = new Map<string, Expression | undefined>();
  for (const statement of body) {
    const target = statement.kind === "assign" ? statement.targets[0] : undefined;
    if (statement.kind === "assign" && target?.kind === "name") assigned.set(target.name, statement.value);
  }
  const strings = new StringEvaluator(fieldsOf(assigned.get("vars")));
  const relative = assigned.get("use_relative_paths");
  const isRelative = relative?.kind === "constant" && relative.value === true;
  const start = isRelative ? posix.join("/", gnRoot, posix.dirname(file.path)) : "/";

  const deps = assigned.get("deps");
  return (deps?.kind === "dict" ? deps.pairs : []).flatMap(({ key, value }) => {
    const path = joined(strings.evaluate(key));
    const folder = path === undefined ? "" : posix.relative(`/${gnRoot}`, posix.join(start, path));
    if (!key || folder === "" || /^\.\.(\/|$)/.test(folder)) return [];
    return { folder, at: key.at, literals: strings.literalsIn(value), packages: packagesOf(value, strings) };
  });
}

/** Returns whether two pins are known to give the same contents. */
export function isSamePin(a: Pin | undefined, b: Pin | undefined): boolean {
  if (!a || !b) return a === b;
  if (!a.literals || !b.literals) return a.at.file.text === b.at.file.text;
  return joined(a.literals) === joined(b.literals);
}
