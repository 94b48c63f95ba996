// Finds the condition that keeps a line of a build file from running.
import type { Block, Build, Call, Condition, Expression, Literal, Statement } from "../../../gn/index.js";
import type { Unknown } from "../../../model/source.js";
import { textOf } from "../files/span-text.js";

/** A test, and the value that it must have for a line to run. */
export interface Guard {
  readonly test: Expression;
  readonly needs: boolean;
}

/** Yields every call and literal in a block, with the conditions that enclose it. */
export function* guardedNodes(
  node: Block | Statement | Expression | Condition,
  guards: readonly Guard[] = [],
): Generator<{ node: Call | Literal; guards: readonly Guard[] }> {
  if (node.kind === "call" || node.kind === "literal") yield { node, guards };
  if (node.kind === "block") for (const statement of node.statements) yield* guardedNodes(statement, guards);
  else if (node.kind === "call" && node.block) yield* guardedNodes(node.block, guards);
  else if (node.kind === "assignment" && node.operator !== "-=") yield* guardedNodes(node.value, guards);
  else if (node.kind === "list") for (const item of node.items) yield* guardedNodes(item, guards);
  else if (node.kind === "condition") {
    yield* guardedNodes(node.ifTrue, [...guards, { test: node.test, needs: true }]);
    if (node.ifFalse) yield* guardedNodes(node.ifFalse, [...guards, { test: node.test, needs: false }]);
  }
}

/** Returns which of the conditions around a line kept it from running. `consequence` ends the message, after "so". */
export function failedGuard(
  build: Build,
  guards: readonly Guard[],
  consequence: string,
): Unknown | undefined {
  const unmet = guards.filter(({ test, needs }) => valueOf(build, test) !== needs);
  const failed = unmet.find(({ test }) => valueOf(build, test) !== undefined);
  const suspects = failed ? [failed] : unmet;
  const [first] = suspects;
  if (!first) return undefined;
  const named = suspects.map(({ test, needs }) => `\`${textOf(test)}\` is ${!needs}`).join(", or ");
  return {
    reason: `the condition ${named} in this build, so ${consequence}`,
    at: first.test,
    remedy: "change the condition or the build's flags, or stop publishing the zip",
  };
}

/**
 * Evaluates a test from the build's args and the build config's variables. Returns undefined when the test needs
 * more.
 */
function valueOf(build: Build, node: Expression): boolean | string | bigint | undefined {
  if (node.kind === "literal") return node.value.value;
  if (node.kind === "identifier") {
    const value = build.variable(node.name);
    return value?.kind === "boolean" || value?.kind === "string" || value?.kind === "integer"
      ? value.value
      : undefined;
  }
  if (node.kind === "not") {
    const operand = valueOf(build, node.operand);
    return operand === undefined ? undefined : !operand;
  }
  if (node.kind !== "binary") return undefined;
  const [left, right] = [valueOf(build, node.left), valueOf(build, node.right)];
  const isKnown = left !== undefined && right !== undefined;
  if (node.operator === "&&" || node.operator === "||") {
    const decisive = node.operator === "||";
    return left === decisive || right === decisive ? decisive : isKnown ? !decisive : undefined;
  }
  const isEquality = node.operator === "==" || node.operator === "!=";
  return isKnown && isEquality ? (left === right) === (node.operator === "==") : undefined;
}
