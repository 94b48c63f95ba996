// Walks over deps. They keep their own stack, as chains of deps can be far deeper than the call stack.
import { SourceError } from "../../model/errors.js";
import type { Build, Dep, Gap, Target, Visit, Walk } from "../model.js";
import { labelText } from "../values/label.js";

const LABELS_SHOWN_IN_CYCLE = 8;

export interface OrderedWalk extends Walk {
  /** Each target after all that it leads to. */
  readonly order: readonly Target[];
}

export interface Edge {
  readonly dep: Dep;
  readonly to: Target;
}

interface Step {
  readonly target: Target;
  readonly edges: readonly Edge[];
  next: number;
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
  const errors = new Set<SourceError>();
  const order: Target[] = [];
  const stack: Step[] = [];
  const underWay = new Set<Target>();
  let loops = false;
  let doubts = false;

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
    doubts ||= visit.maybe !== undefined;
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
      } else if (visited.has(edge.to)) loops ||= underWay.has(edge.to);
      else enter(edge.to, { from: top.target, maybe: visited.get(top.target)?.maybe ?? edge.dep.maybe });
    }
  }
  for (const root of roots) visited.set(root, { from: undefined });
  if (doubts) settle(roots, visited, edges);
  const cycle = loops && findCycle(visited.keys(), (target) => edges.get(target) ?? []);
  if (cycle) errors.add(cycle);
  return { visited, gaps, order, errors: [...errors] };
}

/** A target first met through a conditional dep is certain all the same if certain deps lead to it too. */
function settle(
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

/** What an absent template does with its `deps` is not known, so a cycle through one is not certain. */
function isCertain({ dep, to }: Edge): boolean {
  return !dep.maybe && !to.maybe && !to.absentTemplate;
}

/** The first cycle of deps that are all certain. */
export function findCycle(
  targets: Iterable<Target>,
  edgesOf: (target: Target) => readonly Edge[],
): SourceError | undefined {
  const underWay = new Map<Target, boolean>();
  const stack: Step[] = [];
  const enter = (target: Target) => {
    underWay.set(target, true);
    stack.push({ target, edges: edgesOf(target).filter(isCertain), next: 0 });
  };
  for (const root of targets) {
    if (!underWay.has(root)) enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge = top.edges[top.next++];
      if (!edge) {
        underWay.set(top.target, false);
        stack.pop();
      } else if (!underWay.has(edge.to)) enter(edge.to);
      else if (underWay.get(edge.to)) {
        return cycleError(stack.slice(stack.findIndex(({ target }) => target === edge.to)));
      }
    }
  }
  return undefined;
}

/** Told from its least label, so that a cycle is the same error wherever a walk enters it. */
function cycleError(cycle: readonly Step[]): SourceError | undefined {
  const labels = cycle.map(({ target }) => labelText(target.label));
  const first = labels.indexOf(labels.reduce((a, b) => (b < a ? b : a)));
  const shown = [...labels.slice(first), ...labels.slice(0, first)];
  if (shown.length > LABELS_SHOWN_IN_CYCLE) shown.splice(LABELS_SHOWN_IN_CYCLE, Infinity, "…");
  const [opening] = cycle.slice(first).map(({ edges, next }) => edges[next - 1]);
  const message = `dependency cycle: ${[...shown, shown[0]].join(" → ")}`;
  return opening && new SourceError(message, opening.dep.at, "remove one of these deps");
}
