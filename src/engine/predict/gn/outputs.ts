// An index of the files that the targets of a `Reach` declare.
import { mayEqual } from "../../../gn/index.js";
import type { Build, Output, Target } from "../../../gn/index.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { Reach } from "./reached-targets.js";

export interface Product {
  readonly target: Target;
  readonly output: Output;
}

/** Paths are relative to the GN root, without `//`. */
export class Outputs {
  readonly byPath = new Map<string, Product>();
  /** The names in each folder that holds an output. */
  readonly folders = new Map<string, Set<string>>();
  /** Those whose path is not wholly known. */
  private readonly vague: Product[] = [];
  private readonly indexed = new Set<Target>();

  constructor(
    private readonly build: Build,
    private readonly reach: Reach,
  ) {
    this.update();
  }

  /** Takes in the targets that the reach has found since. */
  update(): void {
    for (const target of this.reach.parents.keys()) {
      if (this.indexed.has(target)) continue;
      this.indexed.add(target);
      for (const output of this.build.outputs(target)) this.add({ target, output });
    }
  }

  private add(product: Product): void {
    const { path } = product.output;
    if (path.kind !== "string") {
      this.vague.push(product);
      return;
    }
    const file = path.value.slice("//".length);
    if (!this.byPath.has(file)) this.byPath.set(file, product);
    for (let at = file; at !== ""; at = parentPath(at)) {
      const names = this.folders.get(parentPath(at));
      this.folders.set(parentPath(at), (names ?? new Set<string>()).add(baseName(at)));
      if (names) break;
    }
  }

  /** The products that make `path`, or may make it once an unknown is settled. */
  candidates(path: string): Product[] {
    const exact = this.byPath.get(path);
    return exact ? [exact] : this.vague.filter(({ output }) => mayEqual(output.path, `//${path}`));
  }

  /** The nearest folder above `path` that a target declares as its output. */
  declaredAbove(path: string): string | undefined {
    for (let at = parentPath(path); at !== ""; at = parentPath(at)) if (this.byPath.has(at)) return at;
    return undefined;
  }
}
