// The targets that some roots depend on, loaded as late as possible.
import type { Build, Gap, Target } from "../../../gn/index.js";
import { COMPILED } from "../files/target-types.js";

export { COMPILED } from "../files/target-types.js"; // moved

export class Reach {
  /** Each target, with the one that first led to it. */
  readonly parents = new Map<Target, Target | undefined>();
  readonly gaps: Gap[] = [];
  private postponed: Target[] = [];

  /** Follows the steps that move and pack files, and stops at other files' compiled code. */
  constructor(
    readonly build: Build,
    roots: readonly Target[],
  ) {
    for (const root of roots) this.parents.set(root, undefined);
    this.spread([...roots], false);
  }

  /** Follows all remaining deps. False when there were none. */
  deepen(): boolean {
    const starts = this.postponed;
    this.postponed = [];
    this.spread(starts, true);
    return starts.length > 0;
  }

  /** Breadth first, so that the path to each target is a shortest one. */
  private spread(queue: Target[], deep: boolean): void {
    const collectors: Target[] = [];
    for (const from of queue) {
      const shallow = !deep && COMPILED.has(from.type);
      if (shallow) this.postponed.push(from);
      for (const dep of from.deps) {
        if (shallow && dep.label?.dir !== from.label.dir) continue;
        const found = dep.label ? this.build.target(dep.label) : undefined;
        if (found?.kind !== "found") {
          const why = found ?? {
            kind: "unknown",
            cause: dep.unknown ?? { reason: "a dep is unknown", at: dep.at },
          };
          this.gaps.push({ from, dep, why });
        } else if (!this.parents.has(found.target)) {
          this.parents.set(found.target, from);
          // A collector's deps come last: a path through it says less about how a file is built.
          (found.target.type === "generated_file" ? collectors : queue).push(found.target);
        }
      }
    }
    if (collectors.length > 0) this.spread(collectors, deep);
  }

  /** From a root down to `target`. */
  pathTo(target: Target): Target[] {
    const path: Target[] = [];
    for (let step: Target | undefined = target; step; step = this.parents.get(step)) path.push(step);
    return path.reverse();
  }
}
