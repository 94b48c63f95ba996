// Runs `import` statements. The script's own modules are evaluated, and those of the standard library are modelled.
import { posix } from "node:path";
import type { StatementNode, Script } from "../../syntax/ast.js";
import { Str, str } from "../../values/str.js";
import { Class, Instance, Scope, Seq, UnknownValue, type Value } from "../../values/values.js";
import { findAttribute } from "../attributes.js";
import { Call } from "../call.js";
import { Native } from "../code-values.js";
import { rethrow, type Machine, type Outcome } from "../machine.js";
import { setVariable } from "./assign.js";
import { runBlock } from "./run.js";

const MODULE = new Class("module");

export function runModule(m: Machine, script: Script, name: string, path: string): Outcome {
  const scope = new Scope();
  scope.data.set("__name__", str(name)).set("__file__", str(path)).set("__doc__", str(""));
  m.modules.set(name, new Instance(MODULE, scope));
  return m.attempt(() => runBlock(m, script.body, scope));
}

function searchPath(call: Call): string[] {
  const folders = findAttribute(call, load(call, "sys"), "path");
  return (folders instanceof Seq ? folders.data : []).flatMap((it) =>
    it instanceof Str ? call.m.library.absolutePath(call, it).text : [],
  );
}

function load(call: Call, name: string): Value {
  const { m } = call;
  let module = m.modules.get(name) ?? m.library.module(call, name) ?? loadOwn(call, name);
  module ??= new UnknownValue(
    {
      reason: `the module \`${name}\` is not in the checkout, and is not modelled`,
      at: call.at,
      absent: name,
    },
    undefined,
    true,
  );
  m.modules.set(name, module);
  return module;
}

function loadOwn(call: Call, name: string): Value | undefined {
  const { m } = call;
  const paths = searchPath(call)
    .map((folder) => posix.join(folder, name.replaceAll(".", "/")))
    .flatMap((stem) => [`${stem}/__init__.py`, `${stem}.py`]);
  for (const path of paths) {
    const script = m.system.script(path);
    if (!script) continue;
    m.enter({ at: call.at });
    const outcome = runModule(m, script, name, path);
    m.frames.pop();
    rethrow(outcome);
    return m.modules.get(name);
  }
  // A package can still be imported without its `__init__.py`.
  const removed = paths.find((path) => !path.endsWith("/__init__.py") && m.system.isRemoved(path));
  if (removed)
    throw call.error("ModuleNotFoundError", `No module named '${name}', as the change removes ${removed}`);
  return undefined;
}

export function runImport(m: Machine, { modules, at }: StatementNode<"import">, scope: Scope): void {
  const call = new Call(m, at);
  for (const { name, alias } of modules) {
    let module = load(call, name);
    let path = name;
    // `import a.b` binds the name `a`, and `a` may be a folder with no `__init__.py`.
    for (let dot = path.lastIndexOf("."); dot > 0 && !alias; dot = path.lastIndexOf(".")) {
      const inner = path.slice(dot + 1);
      path = path.slice(0, dot);
      let outer = load(call, path);
      if (outer instanceof UnknownValue && module instanceof Instance)
        m.modules.set(path, (outer = new Instance(MODULE)));
      if (outer instanceof Instance) m.edit(outer.names).set(inner, module);
      module = outer;
    }
    setVariable(m, scope, alias ?? path, module);
  }
}

/** Resolves the dots that a relative import begins with. */
function fullName(name: string, scope: Scope): string {
  const dots = name.search(/[^.]|$/);
  if (dots === 0) return name;
  while (scope.parent) scope = scope.parent;
  const text = (variable: string) => {
    const value = scope.data.get(variable);
    return value instanceof Str ? value.text : "";
  };
  const names = [...text("__name__").split("."), ...(text("__file__").endsWith("/__init__.py") ? [""] : [])];
  return [...names.slice(0, -dots), name.slice(dots)].filter(Boolean).join(".");
}

export function runFrom(m: Machine, node: StatementNode<"from">, scope: Scope): void {
  const call = new Call(m, node.at);
  const from = fullName(node.module, scope);
  const module = load(call, from);
  for (const { name, alias } of node.names) {
    if (name === "*") {
      const names =
        module instanceof Instance
          ? [...module.names.data.keys()]
          : module instanceof Native
            ? Object.keys(module.members)
            : [];
      for (const it of names)
        if (!it.startsWith("_")) setVariable(m, scope, it, findAttribute(call, module, it) ?? null);
      scope.incomplete ??= module instanceof Instance ? module.names.incomplete : call.cause(module);
      continue;
    }
    let value = module instanceof UnknownValue ? undefined : findAttribute(call, module, name);
    if (value === undefined) {
      value = load(call, from === "" ? name : `${from}.${name}`);
      if (value instanceof UnknownValue && module instanceof Instance)
        throw call.error("ImportError", `cannot import name '${name}' from '${from}'`);
    }
    setVariable(m, scope, alias ?? name, value);
  }
}
