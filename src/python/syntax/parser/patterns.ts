// Parses the patterns of `case` clauses.
import type { Builder, Node } from "./builder.js";
import { operation } from "./expressions.js";
import { oneOrMore } from "./simple-statements.js";

/**
 * The precedence of `|`, which separates alternatives in a pattern. Tighter operators, as in `1+2j`, belong to a
 * literal.
 */
const UNION = 5;
const BRACKETS = new Map([
  ["(", { type: "tuple_pattern", closer: ")" }],
  ["[", { type: "list_pattern", closer: "]" }],
  ["{", { type: "dict_pattern", closer: "}" }],
]);

export function casePattern(p: Builder): Node {
  const node = p.open("case_pattern");
  let pattern = closedPattern(p);
  if (p.is("|"))
    pattern = p.close(
      oneOrMore(p, p.take(p.open("union_pattern", pattern, node.at.start)), closedPattern, "|"),
    );
  if (p.is("as")) pattern = p.close(p.take(p.open("as_pattern", pattern, node.at.start)), p.name());
  return p.close(node, pattern);
}

function closedPattern(p: Builder): Node {
  const bracket = BRACKETS.get(p.token);
  if (bracket) return items(p, p.open(bracket.type), bracket.closer);
  if (p.is("*") || p.is("**")) {
    const node = p.take(p.open("splat_pattern"));
    return p.tokenText() === "_" ? p.close(p.take(node)) : p.close(node, p.name());
  }
  if (!p.is("<name>")) return operation(p, UNION);
  // The wildcard is represented as a pattern without children.
  if (p.tokenText() === "_") return p.leaf("case_pattern");
  const name = p.close(oneOrMore(p, p.open("dotted_name"), () => p.name(), "."));
  return p.is("(") ? items(p, p.open("class_pattern", name, name.at.start), ")") : name;
}

/**
 * Reads the items of a bracketed pattern. In a mapping each follows `key:`, and in a class pattern each may follow
 * `name=`.
 */
function items(p: Builder, node: Node, closer: string): Node {
  p.commaSeparated(p.take(node), closer, () => {
    const first = casePattern(p);
    if (node.type === "class_pattern" && p.is("="))
      return p.close(p.take(p.open("keyword_pattern", first, first.at.start)), casePattern(p));
    if (node.type !== "dict_pattern") return first;
    const [inner] = first.children;
    if (inner?.type === "splat_pattern") return inner;
    node.children.push(first);
    p.expect(node, ":");
    return casePattern(p);
  });
  return p.close(p.expect(node, closer));
}
