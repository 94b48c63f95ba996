// Predicts the file that one target writes at one of its outputs.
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

/** A GN build, with the callbacks that predicting its files needs. */
export interface BuildContext {
  readonly build: Build;
  readonly loose: boolean;
  /** Looks up a file of the checkout. */
  readonly checkoutFile: Lookup;
  /** Evaluates an action's script on the files in `before`, and returns the files afterwards. */
  runAction(target: Target, before: Lookup): Lookup;
  /** Receives every walk over deps, so that broken deps and metadata can be checked. */
  onWalk(targets: Iterable<Target>, gaps: readonly Gap[], errors: readonly SourceError[]): void;
  /** Receives each packed file that no known target makes. */
  onUnmade(cause: Unknown): void;
}

/** The files that a target may read. */
interface Inputs {
  readonly reach: Reach;
  at(path: string): FileNode | undefined;
  /** Returns the node for a file that must exist. `at` is the source text that names the file. */
  required(path: string, at: Span): FileNode;
  zip(target: Target, packing: Packing): ZipNode;
}

export class Producer {
  private readonly actions = new Map<Target | Output, Lookup>();

  constructor(
    private readonly buildContext: BuildContext,
    private readonly inputs: Inputs,
  ) {}

  /** Returns what a target writes at `path`. */
  fileOf(product: Product, path: string): FileNode {
    const node = this.unconditionalFileOf(product, path);
    const maybe = product.output.path.maybe ?? product.target.maybe;
    return maybe ? { ...node, maybe } : node;
  }

  private unconditionalFileOf({ target, output }: Product, path: string): FileNode {
    const { build } = this.buildContext;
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
      return this.inputs.required(output.source.value.slice("//".length), output.source.at);
    }
    const packing = packingOf(build, target);
    if (packing) return this.inputs.zip(target, packing);

    const unknown = output.source?.kind === "unknown" ? output.source.cause : target.absentTemplate;
    const written = compiledByDart(build, target, path) ?? this.scriptOutput({ target, output }, path);
    if (written?.kind === "binary")
      return { ...written, leaf: written.leaf ?? leafOf(this.inputs.reach, target) };
    const reason = `${labelText(target.label)} makes ${baseName(path)} in a way that is not modelled`;
    const opaque: FileNode = { kind: "opaque", cause: unknown ?? { reason, at: target.at }, expected: false };
    const known = written?.kind === "opaque" ? undefined : written;
    return known ?? dataByName(path) ?? libraryByName(path) ?? written ?? opaque;
  }

  /**
   * Returns what an action's script writes at `path`. The script is not evaluated for a file whose name marks it as
   * data.
   */
  private scriptOutput(product: Product, path: string): FileNode | undefined {
    const { target } = product;
    if (target.type !== "action" && target.type !== "action_foreach") return undefined;
    const data = dataByName(path);
    // A text file is the exception, because it may be packed as a signing list.
    if (!data || path.endsWith(".txt")) return this.afterAction(product)(path);
    // A name such as `tool.bin` is weak evidence of data when the action depends on a binary.
    const node =
      data.kind === "file" && data.presumed && this.readsBinary(target)
        ? this.afterAction(product)(path)
        : undefined;
    return node?.kind === "binary" ? node : undefined;
  }

  private readsBinary({ deps }: Target): boolean {
    return deps.some(({ label }) => {
      const dep = label && this.buildContext.build.target(label);
      return dep?.kind === "found" && BINARY_TYPES[dep.target.type] !== undefined;
    });
  }

  private afterAction({ target, output }: Product): Lookup {
    const { build } = this.buildContext;
    const run = target.type === "action" ? target : output;
    let after = this.actions.get(run);
    if (!after) {
      const own = build.outputs(target).map(({ path }) => patternOf(path).slice("//".length));
      const isOwn = (path: string) => own.some((it) => path === it || path.startsWith(`${it}/`));
      const before: Lookup = (path) => {
        if (`//${path}` === `${build.outDir}/${RESPONSE_FILE}`) return responseFile(target);
        return isOwn(path) ? undefined : this.inputs.at(path);
      };
      // This placeholder ends the recursion if the script reads a file that is made from its own output.
      this.actions.set(run, () => undefined);
      after = this.buildContext.runAction(expandedAction(build, target, output), before);
      this.actions.set(run, after);
    }
    return after;
  }

  private generated(target: Target): FileNode {
    const { build, loose } = this.buildContext;
    const generated = build.generated(target);
    this.buildContext.onWalk([target, ...generated.visited.keys()], generated.gaps, generated.errors);
    const unknown = unknownDep(target, generated)?.dep.unknown;
    return {
      kind: "file",
      text: [...piecesOf(generated.value, generated.conversion), ...(unknown ? [{ unknown }] : [])],
      declaredAt: generated.dataKeys.length > 0 ? target.at : generated.value.at,
      collector: collectorOf(target, generated, loose),
    };
  }
}
