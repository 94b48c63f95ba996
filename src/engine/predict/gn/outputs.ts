// Indexes the output files that the reached targets declare.
import { mayEqual } from "../../../gn/index.js";
import type { Build, Output, Target } from "../../../gn/index.js";
import { baseName, parentPath } from "../../../tree/tree.js";
import type { Reach } from "./reached-targets.js";

/** An output, with the target that declares it. */
export interface Product {
  readonly target: Target;
  readonly output: Output;
}

/** The outputs of the reached targets. Paths are relative to the GN root, without `//`. */
export class Outputs {
  readonly byPath = new Map<string, Product>();
  /** The names in each folder that holds an output. */
  readonly folders = new Map<string, Set<string>>();
  /** The products whose path is only partly known. */
  private readonly partlyKnown: Product[] = [];
  private readonly indexed = new Set<Target>();

  constructor(
    private readonly build: Build,
    private readonly reach: Reach,
  ) {
    this.update();
  }

  /** Indexes the targets that have been reached since the last call. */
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
      this.partlyKnown.push(product);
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

  /** Returns the product at `path`, or else the products whose partly known path may equal it. */
  candidates(path: string): Product[] {
    const exact = this.byPath.get(path);
    return exact ? [exact] : this.partlyKnown.filter(({ output }) => mayEqual(output.path, `//${path}`));
  }

  /** Returns the nearest folder above `path` that a target declares as its output. */
  declaredAbove(path: string): string | undefined {
    for (let at = parentPath(path); at !== ""; at = parentPath(at)) if (this.byPath.has(at)) return at;
    return undefined;
  }
}
