// Finds the targets that some roots depend on, and loads their build files as late as possible.
import type { Build, Gap, Target } from "../../../gn/index.js";
import { COMPILED_TYPES } from "../files/target-types.js";

export class Reach {
  /** Maps each target to the target through which it was first reached. */
  readonly parents = new Map<Target, Target | undefined>();
  readonly gaps: Gap[] = [];
  private postponed: Target[] = [];

  /** Follows the deps that move and pack files. A compiled target's deps in other build files are postponed. */
  constructor(
    readonly build: Build,
    roots: readonly Target[],
  ) {
    for (const root of roots) this.parents.set(root, undefined);
    this.walk([...roots], false);
  }

  /** Follows the postponed deps. Returns false when there were none. */
  followPostponed(): boolean {
    const starts = this.postponed;
    this.postponed = [];
    this.walk(starts, true);
    return starts.length > 0;
  }

  /** Walks breadth first, so that the recorded path to each target is a shortest path. */
  private walk(queue: Target[], deep: boolean): void {
    const collectors: Target[] = [];
    for (const from of queue) {
      const shallow = !deep && COMPILED_TYPES.has(from.type);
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
          // A collector's deps are walked last, because a path through a collector says less about how a file is
          // built.
          (found.target.type === "generated_file" ? collectors : queue).push(found.target);
        }
      }
    }
    if (collectors.length > 0) this.walk(collectors, deep);
  }

  /** Returns the chain of deps from a root down to `target`. */
  pathTo(target: Target): Target[] {
    const path: Target[] = [];
    for (let step: Target | undefined = target; step; step = this.parents.get(step)) path.push(step);
    return path.reverse();
  }
}
