// Finds the syntax around a span of a GN file.
import { parse } from "../../gn/index.js";
import type {
  Assignment,
  Block,
  Call,
  Condition,
  Expression,
  ParsedFile,
  Statement,
} from "../../gn/index.js";
import type { SourceFile, Span } from "../../model/source.js";
import { textOf } from "../text/edit.js";
import { isGn } from "../text/language.js";

type Node = Expression | Statement;

/** A call with a block, such as a target's. */
export type Declaration = Call & { readonly block: Block };

export interface ConditionalAssignment {
  readonly assignment: Assignment;
  /** The conditions under which the assignment runs, outermost first, as GN source. */
  readonly conditions: readonly string[];
}

const parsedFiles = new WeakMap<SourceFile, ParsedFile>();

/** Returns a file's syntax tree. The file has already been evaluated, so it parses. */
export function syntaxOf(file: SourceFile): ParsedFile {
  let parsed = parsedFiles.get(file);
  if (!parsed) parsedFiles.set(file, (parsed = parse(file)));
  return parsed;
}

function childrenOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case "block":
      return node.statements;
    case "call":
      return [...node.args, node.block];
    case "condition":
      return [node.ifTrue, node.ifFalse];
    case "assignment":
      return [node.value];
    case "list":
      return node.items;
    case "binary":
      return [node.left, node.right];
    default:
      return [];
  }
}

/** Returns the nodes that contain `span`, from the file's root down to the smallest. */
export function nodesAround(span: Span): Node[] {
  const nodes: Node[] = [];
  const holds = (node: Node | undefined) =>
    node !== undefined && node.start <= span.start && span.end <= node.end;
  let node: Node | undefined = isGn(span.file) ? syntaxOf(span.file).root : undefined;
  for (; node; node = childrenOf(node).find(holds)) nodes.push(node);
  return nodes;
}

/** Returns the declaration that starts at `head`. */
export function declarationAt(head: Span | undefined): Declaration | undefined {
  const call =
    head && nodesAround(head).findLast((node) => node.kind === "call" && node.start === head.start);
  return call?.kind === "call" && call.block ? { ...call, block: call.block } : undefined;
}

/** Returns every call of the function `name` that has a block and is not inside another declaration. */
export function declarationsOf(
  name: string,
  file: SourceFile,
  node: Node = syntaxOf(file).root,
): Declaration[] {
  if (node.kind === "call")
    return node.block && textOf(node).startsWith(`${name}(`) ? [{ ...node, block: node.block }] : [];
  return childrenOf(node).flatMap((child) => (child ? declarationsOf(name, file, child) : []));
}

function conditionText({ test }: Condition, holds: boolean): string {
  const source = (span: Span) => textOf(span).replace(/\s*\n\s*/g, " ");
  if (holds) return source(test);
  if (test.kind === "not" && test.operand.kind !== "binary") return source(test.operand);
  if (test.kind !== "binary") return test.kind === "not" ? `!(${source(test)})` : `!${source(test)}`;
  const opposite = test.operator === "==" ? "!=" : test.operator === "!=" ? "==" : undefined;
  return opposite ? `${source(test.left)} ${opposite} ${source(test.right)}` : `!(${source(test)})`;
}

/** Returns the conditions around `span`. With `outer`, it returns only the conditions inside `outer`. */
export function conditionsAround(span: Span | undefined, outer?: Span): string[] {
  if (
    !span ||
    (outer && (outer.file.path !== span.file.path || span.start < outer.start || span.end > outer.end))
  )
    return [];
  return nodesAround(span).flatMap((node, index, nodes) => {
    const branch = nodes[index + 1];
    const counts = node.kind === "condition" && branch && node.start >= (outer?.start ?? 0);
    return counts ? conditionText(node, branch === node.ifTrue) : [];
  });
}

/** Returns every `=` and `+=` to a variable in a block, including those inside conditions. */
export function assignmentsTo(
  name: string,
  node: Block | Condition,
  conditions: readonly string[] = [],
): ConditionalAssignment[] {
  if (node.kind === "condition") {
    const inBranch = (branch: Block | Condition | undefined, holds: boolean) =>
      branch ? assignmentsTo(name, branch, [...conditions, conditionText(node, holds)]) : [];
    return [...inBranch(node.ifTrue, true), ...inBranch(node.ifFalse, false)];
  }
  return node.statements.flatMap((statement): ConditionalAssignment[] => {
    if (statement.kind === "condition") return assignmentsTo(name, statement, conditions);
    if (statement.kind !== "assignment" || statement.operator === "-=") return [];
    const { target } = statement;
    return target.kind === "identifier" && target.name === name
      ? [{ assignment: statement, conditions }]
      : [];
  });
}
