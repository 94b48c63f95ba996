// Works out a script's variables from its assignments alone. This is the fallback for a script whose run cannot be
// evaluated.
import type { Span } from "../model/source.js";
import { Machine } from "./eval/machine.js";
import { runBlock } from "./eval/statements/run.js";
import type { System } from "./eval/system.js";
import { runToEnd } from "./run.js";
import { STANDARD_LIBRARY } from "./stdlib/library.js";
import type { Block, Script, Statement } from "./syntax/ast.js";
import { str } from "./values/str.js";
import { Scope, type Value } from "./values/values.js";

interface ScopeVariables {
  /** The function that holds the variables, or the whole file. */
  readonly at: Span;
  readonly variables: ReadonlyMap<string, Value>;
}

/** Reduces a block to its assignments and collection changes, inside their enclosing conditions and loops. */
function assignmentsOf(block: Block): Block {
  return block.flatMap((node): Block => {
    switch (node.kind) {
      case "if":
        return [{ ...node, yes: assignmentsOf(node.yes), no: assignmentsOf(node.no) }].filter(
          ({ yes, no }) => yes.length + no.length > 0,
        );
      case "for":
        return [{ ...node, body: assignmentsOf(node.body), otherwise: [] }].filter(
          ({ body }) => body.length > 0,
        );
      case "try":
      case "with":
        return assignmentsOf(node.body);
      case "expression": {
        const callee = node.value.kind === "call" ? node.value.callee : undefined;
        return callee?.kind === "attribute" && /^(append|extend|insert|remove|add|update)$/.test(callee.name)
          ? [ignoringErrors(node)]
          : [];
      }
      case "import":
        return [{ ...node, modules: node.modules.filter(({ name }) => /^os(\.path)?$/.test(name)) }];
      default:
        return node.kind === "assign" || node.kind === "update" ? [ignoringErrors(node)] : [];
    }
  });
}

function ignoringErrors(node: Statement): Statement {
  const handlers = [{ type: undefined, name: undefined, body: [] }];
  return { kind: "try", body: [node], handlers, otherwise: [], cleanup: [], at: node.at };
}

function functionsOf(block: Block): { at: Span; body: Block }[] {
  return block.flatMap((node) => {
    if (node.kind === "def")
      return [{ at: node.at, body: node.syntax.body }, ...functionsOf(node.syntax.body)];
    return node.kind === "class" ? functionsOf(node.body) : [];
  });
}

/** Returns the variables of the file, then those of each function. Arguments and return values are unknown. */
export function evaluateAssignments({ file, body }: Script, system: System): ScopeVariables[] {
  const whole = { file, start: 0, end: file.text.length };
  const m = new Machine(STANDARD_LIBRARY, system, [], whole, new Set());
  m.process.data.set(".cwd", str("/"));
  const top = new Scope();
  top.data.set("__file__", str(`/${file.path}`));
  top.incomplete = { reason: "the script cannot be followed to this list" };
  return [{ at: whole, body }, ...functionsOf(body)].map((part) => {
    const scope = part.at === whole ? top : new Scope(top, "function");
    const { kind } = runToEnd(m, () => runBlock(m, assignmentsOf(part.body), scope));
    return { at: part.at, variables: kind === "finished" ? scope.data : new Map() };
  });
}
