// This file turns a target's declaration into a target with resolved deps.
import { SourceError } from "../../model/errors.js";
import type { Declaration } from "../eval/file-run.js";
import type { Toolchain } from "../eval/toolchain.js";
import { RECORD_WORK } from "../limits.js";
import type { Dep, Target } from "../model.js";
import { expectText, itemsOf, wrongType } from "../values/expect.js";
import type { Label } from "../values/label.js";
import { alternatives } from "../values/merge.js";
import { unknownValue } from "../values/text.js";
import { HOLE, patternOf } from "../values/value.js";
import type { Text, Value } from "../values/value.js";

const DEP_KINDS = ["public_deps", "deps", "data_deps"] as const;

function resolveDep(kind: Dep["kind"], text: Text, dir: string, toolchain: Toolchain): Dep {
  const { at, maybe } = text;
  const label = toolchain.build.parseLabel(patternOf(text), dir, toolchain.label);
  const unknown = text.kind === "unknown" ? text.cause : label ? undefined : maybe;
  if (!unknown) {
    if (!label) throw new SourceError(`"${patternOf(text)}" is not a valid label`, at);
    return { kind, label, unknown, maybe, text, at };
  }
  if (!label || (label.dir + label.name).includes(HOLE))
    return { kind, label: undefined, unknown, maybe, text, at };
  // When only the toolchain is unknown, the same target in the current toolchain is used as a conditional
  // dep.
  if (!label.toolchain.includes(HOLE)) return { kind, label, unknown: undefined, maybe, text, at };
  return {
    kind,
    label: { ...label, toolchain: toolchain.label },
    unknown,
    maybe: maybe ?? unknown,
    text,
    at,
  };
}

function checkMetadata(metadata: Value | undefined): void {
  if (!metadata || metadata.maybe || metadata.kind === "unknown") return;
  if (metadata.kind !== "scope") throw wrongType("a scope for metadata", metadata, metadata.at);
  for (const list of metadata.members.values()) itemsOf(list);
}

/** Resolves the deps of a declaration. Throws `SourceError` when its deps or metadata are invalid. */
export function resolveTarget(declaration: Declaration, label: Label, toolchain: Toolchain): Target {
  const { type, absentTemplate, maybe, at, calls, variables, open } = declaration;
  const deps: Dep[] = [];
  for (const kind of DEP_KINDS) {
    const list = variables.get(kind) ?? (open && unknownValue(open, at));
    if (!list) continue;
    toolchain.build.work.add(itemsOf(list).length * RECORD_WORK, at);
    for (const item of itemsOf(list)) {
      for (const text of alternatives(expectText(item)))
        deps.push(resolveDep(kind, text, label.dir, toolchain));
    }
  }
  checkMetadata(variables.get("metadata"));
  return { label, type, absentTemplate, maybe, at, calls, variables, open, deps };
}
