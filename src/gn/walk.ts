// Walks over deps. They keep their own stack, as chains of deps can be far deeper than the call stack.
import type { Build, Dep, Gap, Target, Visit, Walk } from "./model.js";

export interface OrderedWalk extends Walk {
  /** Each target after all that it leads to. */
  readonly order: readonly Target[];
  /** Each dep that leads back to a target that is under way, with the targets on that cycle. */
  readonly cycles: readonly { readonly dep: Dep; readonly targets: readonly Target[] }[];
}

interface Edge {
  readonly dep: Dep;
  readonly to: Target;
}

/** Depth first, in the order of `depsOf`. */
export function walk(
  build: Build,
  roots: readonly Target[],
  depsOf: (target: Target) => readonly Dep[],
): OrderedWalk {
  const visited = new Map<Target, Visit>();
  const edges = new Map<Target, Edge[]>();
  const gaps: Gap[] = [];
  const order: Target[] = [];
  const cycles: OrderedWalk["cycles"][number][] = [];
  const stack: { readonly target: Target; readonly edges: readonly Edge[]; next: number }[] = [];
  const underWay = new Set<Target>();

  function enter(target: Target, visit: Visit): void {
    const found: Edge[] = [];
    for (const dep of depsOf(target)) {
      const lookup = dep.label
        ? build.target(dep.label)
        : dep.unknown && ({ kind: "unknown", cause: dep.unknown } as const);
      if (lookup?.kind === "found") found.push({ dep, to: lookup.target });
      else if (lookup) gaps.push({ from: target, dep, why: lookup });
    }
    visited.set(target, visit);
    edges.set(target, found);
    underWay.add(target);
    stack.push({ target, edges: found, next: 0 });
  }

  for (const root of roots) {
    if (!visited.has(root)) enter(root, { from: undefined });
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge = top.edges[top.next++];
      if (!edge) {
        order.push(top.target);
        underWay.delete(top.target);
        stack.pop();
      } else if (!visited.has(edge.to)) {
        enter(edge.to, { from: top.target, maybe: visited.get(top.target)?.maybe ?? edge.dep.maybe });
      } else if (underWay.has(edge.to) && cycles.length === 0) {
        const path = stack.map(({ target }) => target);
        const targets = path.slice(path.indexOf(edge.to));
        const isCertain = stack.slice(-targets.length).every((step) => !step.edges[step.next - 1]?.dep.maybe);
        if (isCertain) cycles.push({ dep: edge.dep, targets });
      }
    }
  }
  settle(roots, visited, edges);
  return { visited, gaps, order, cycles };
}

/** A target first met through a conditional dep is certain all the same if certain deps lead to it too. */
function settle(
  roots: readonly Target[],
  visited: Map<Target, Visit>,
  edges: ReadonlyMap<Target, readonly Edge[]>,
): void {
  const certain = new Set(roots);
  for (const root of roots) visited.set(root, { from: undefined });
  for (const from of certain) {
    for (const { dep, to } of edges.get(from) ?? []) {
      if (dep.maybe || certain.has(to)) continue;
      certain.add(to);
      visited.set(to, { from });
    }
  }
}
