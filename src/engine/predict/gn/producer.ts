// What one target makes.
import { labelText, patternOf } from "../../../gn/index.js";
import type { Build, Gap, Output, Target } from "../../../gn/index.js";
import type { SourceError } from "../../../model/errors.js";
import type { Span, Unknown } from "../../../model/source.js";
import { baseName } from "../../../tree/tree.js";
import type { FileNode, Lookup, ZipNode } from "../files/file-nodes.js";
import { dataByName, libraryByName } from "../files/kind-by-name.js";
import { BINARY_TYPES } from "../files/target-types.js";
import { compiledByDart, expandedAction, RESPONSE_FILE, responseFile } from "./action.js";
import { leafOf } from "./leaf.js";
import { linkedFile } from "./linked.js";
import type { Product } from "./outputs.js";
import { packingOf, type Packing } from "./packing.js";
import type { Reach } from "./reached-targets.js";
import { collectorOf, piecesOf, unknownDep } from "./text.js";

/** What the products of a build need from the world around it. */
export interface BuildContext {
  readonly build: Build;
  readonly loose: boolean;
  /** A file of the checkout. */
  readonly source: Lookup;
  /** Follows an action's script over the files before it, and gives the files after it. */
  runAction(target: Target, before: Lookup): Lookup;
  /** Told of every walk over deps, so that its broken deps and its metadata can be checked. */
  onWalk(targets: Iterable<Target>, gaps: readonly Gap[], errors: readonly SourceError[]): void;
  /** Told of a packed file that nothing is known to make. */
  onUnmade(cause: Unknown): void;
}

/** The files that a target may read. */
interface Inputs {
  readonly reach: Reach;
  at(path: string): FileNode | undefined;
  /** A file that must be there, as `at` names it. */
  packable(path: string, at: Span): FileNode;
  zip(target: Target, packing: Packing): ZipNode;
}

export class Producer {
  private readonly actions = new Map<Target | Output, Lookup>();

  constructor(
    private readonly around: BuildContext,
    private readonly inputs: Inputs,
  ) {}

  /** What one target writes at `path`. */
  made(product: Product, path: string): FileNode {
    const node = this.madeUnconditionally(product, path);
    const maybe = product.output.path.maybe ?? product.target.maybe;
    return maybe ? { ...node, maybe } : node;
  }

  private madeUnconditionally({ target, output }: Product, path: string): FileNode {
    const { build } = this.around;
    const type = BINARY_TYPES[target.type];
    if (type) {
      const linked = build.outputs(target).find((it) => it.linked);
      const isCode = output.linked || (linked && baseName(patternOf(linked.path)) === baseName(path));
      return isCode
        ? linkedFile(build, target.label.toolchain, type, leafOf(this.inputs.reach, target))
        : { kind: "file" };
    }
    if (target.type === "generated_file") return this.generated(target);
    if (target.type === "copy" && output.source?.kind === "string") {
      return this.inputs.packable(output.source.value.slice("//".length), output.source.at);
    }
    const packing = packingOf(build, target);
    if (packing) return this.inputs.zip(target, packing);

    const unknown = output.source?.kind === "unknown" ? output.source.cause : target.absentTemplate;
    const followed = compiledByDart(build, target, path) ?? this.followed({ target, output }, path);
    if (followed?.kind === "binary")
      return { ...followed, leaf: followed.leaf ?? leafOf(this.inputs.reach, target) };
    const reason = `${labelText(target.label)} makes ${baseName(path)} in a way that is not modelled`;
    const opaque: FileNode = { kind: "opaque", cause: unknown ?? { reason, at: target.at }, expected: false };
    const known = followed?.kind === "opaque" ? undefined : followed;
    return known ?? dataByName(path) ?? libraryByName(path) ?? followed ?? opaque;
  }

  /** What an action's script writes at `path`. A file whose name says that it is data is not worth following. */
  private followed(product: Product, path: string): FileNode | undefined {
    const { target } = product;
    if (target.type !== "action" && target.type !== "action_foreach") return undefined;
    const data = dataByName(path);
    // A text file may be packed as a list.
    if (!data || path.endsWith(".txt")) return this.afterAction(product)(path);
    // A name such as `tool.bin` says less when the action is given a binary.
    const node =
      data.kind === "file" && data.presumed && this.readsBinary(target)
        ? this.afterAction(product)(path)
        : undefined;
    return node?.kind === "binary" ? node : undefined;
  }

  private readsBinary({ deps }: Target): boolean {
    return deps.some(({ label }) => {
      const dep = label && this.around.build.target(label);
      return dep?.kind === "found" && BINARY_TYPES[dep.target.type] !== undefined;
    });
  }

  private afterAction({ target, output }: Product): Lookup {
    const { build } = this.around;
    const run = target.type === "action" ? target : output;
    let after = this.actions.get(run);
    if (!after) {
      const own = build.outputs(target).map(({ path }) => patternOf(path).slice("//".length));
      const isOwn = (path: string) => own.some((it) => path === it || path.startsWith(`${it}/`));
      const before: Lookup = (path) => {
        if (`//${path}` === `${build.outDir}/${RESPONSE_FILE}`) return responseFile(target);
        return isOwn(path) ? undefined : this.inputs.at(path);
      };
      // Should the script read a file made from its own output, it finds nothing there.
      this.actions.set(run, () => undefined);
      after = this.around.runAction(expandedAction(build, target, output), before);
      this.actions.set(run, after);
    }
    return after;
  }

  private generated(target: Target): FileNode {
    const { build, loose } = this.around;
    const generated = build.generated(target);
    this.around.onWalk([target, ...generated.visited.keys()], generated.gaps, generated.errors);
    const unknown = unknownDep(target, generated)?.dep.unknown;
    return {
      kind: "file",
      text: [...piecesOf(generated.value, generated.conversion), ...(unknown ? [{ unknown }] : [])],
      declaredAt: generated.dataKeys.length > 0 ? target.at : generated.value.at,
      collector: collectorOf(target, generated, loose),
    };
  }
}
