// This file walks the dependency graph and finds cycles. Both use an explicit stack, because a chain of deps
// can be far deeper than the call stack allows.
import { SourceError } from "../../model/errors.js";
import type { Build, Dep, Gap, Target, Visit, Walk } from "../model.js";
import { labelText } from "../values/label.js";

const LABELS_SHOWN_IN_CYCLE = 8;

interface OrderedWalk extends Walk {
  /** The targets in post-order: each comes after all the targets that it reaches. */
  readonly order: readonly Target[];
}

interface Edge {
  readonly dep: Dep;
  readonly to: Target;
}

interface StackFrame {
  readonly target: Target;
  readonly edges: readonly Edge[];
  next: number;
}

/** Walks depth first from the roots, following deps in the order that `depsOf` returns them. */
export function walk(
  build: Build,
  roots: readonly Target[],
  depsOf: (target: Target) => readonly Dep[],
): OrderedWalk {
  const visited = new Map<Target, Visit>();
  const edges = new Map<Target, Edge[]>();
  const gaps: Gap[] = [];
  const errors = new Set<SourceError>();
  const order: Target[] = [];
  const stack: StackFrame[] = [];
  const onStack = new Set<Target>();
  let hasCycle = false;
  let hasConditionalTarget = false;

  function enter(target: Target, visit: Visit): void {
    const found: Edge[] = [];
    for (const dep of depsOf(target)) {
      const lookup = dep.label
        ? build.target(dep.label)
        : dep.unknown && ({ kind: "unknown", cause: dep.unknown } as const);
      if (lookup?.kind === "found") found.push({ dep, to: lookup.target });
      else if (lookup) gaps.push({ from: target, dep, why: lookup });
      if (lookup?.kind === "failed") errors.add(lookup.error);
    }
    hasConditionalTarget ||= visit.maybe !== undefined;
    visited.set(target, visit);
    edges.set(target, found);
    onStack.add(target);
    stack.push({ target, edges: found, next: 0 });
  }

  for (const root of roots) {
    if (!visited.has(root)) enter(root, { from: undefined });
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge = top.edges[top.next++];
      if (!edge) {
        order.push(top.target);
        onStack.delete(top.target);
        stack.pop();
      } else if (visited.has(edge.to)) hasCycle ||= onStack.has(edge.to);
      else enter(edge.to, { from: top.target, maybe: visited.get(top.target)?.maybe ?? edge.dep.maybe });
    }
  }
  for (const root of roots) visited.set(root, { from: undefined });
  if (hasConditionalTarget) markCertainTargets(roots, visited, edges);
  const cycle = hasCycle && findCycle(visited.keys(), (target) => edges.get(target) ?? []);
  if (cycle) errors.add(cycle);
  return { visited, gaps, order, errors: [...errors] };
}

/**
 * Marks a target as certain when unconditional deps reach it, even if the walk first reached it through a
 * conditional dep.
 */
function markCertainTargets(
  roots: readonly Target[],
  visited: Map<Target, Visit>,
  edges: ReadonlyMap<Target, readonly Edge[]>,
): void {
  const certain = new Set(roots);
  for (const from of certain) {
    for (const { dep, to } of edges.get(from) ?? []) {
      if (dep.maybe || certain.has(to)) continue;
      certain.add(to);
      visited.set(to, { from });
    }
  }
}

/**
 * Tells whether an edge certainly exists. An absent template may ignore its `deps`, so an edge to its target
 * cannot prove a cycle.
 */
function isCertain({ dep, to }: Edge): boolean {
  return !dep.maybe && !to.maybe && !to.absentTemplate;
}

/** Returns the error for the first cycle whose edges are all certain. */
export function findCycle(
  targets: Iterable<Target>,
  edgesOf: (target: Target) => readonly Edge[],
): SourceError | undefined {
  const onStack = new Map<Target, boolean>();
  const stack: StackFrame[] = [];
  const enter = (target: Target) => {
    onStack.set(target, true);
    stack.push({ target, edges: edgesOf(target).filter(isCertain), next: 0 });
  };
  for (const root of targets) {
    if (!onStack.has(root)) enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge = top.edges[top.next++];
      if (!edge) {
        onStack.set(top.target, false);
        stack.pop();
      } else if (!onStack.has(edge.to)) enter(edge.to);
      else if (onStack.get(edge.to)) {
        return cycleError(stack.slice(stack.findIndex(({ target }) => target === edge.to)));
      }
    }
  }
  return undefined;
}

/**
 * Describes a cycle from its alphabetically first label, so that the error is the same wherever a walk enters
 * the cycle.
 */
function cycleError(cycle: readonly StackFrame[]): SourceError | undefined {
  const labels = cycle.map(({ target }) => labelText(target.label));
  const first = labels.indexOf(labels.reduce((a, b) => (b < a ? b : a)));
  const shown = [...labels.slice(first), ...labels.slice(0, first)];
  if (shown.length > LABELS_SHOWN_IN_CYCLE) shown.splice(LABELS_SHOWN_IN_CYCLE, Infinity, "…");
  const [opening] = cycle.slice(first).map(({ edges, next }) => edges[next - 1]);
  const message = `dependency cycle: ${[...shown, shown[0]].join(" → ")}`;
  return opening && new SourceError(message, opening.dep.at, "remove one of these deps");
}
