// What lies in an out folder once some targets are built.
import { labelText, patternOf } from "../../gn/index.js";
import type { Build, Gap, Target } from "../../gn/index.js";
import { isListName } from "../../model/archive.js";
import type { SourceError } from "../../model/errors.js";
import type { Span, Unknown } from "../../model/source.js";
import { baseName, childPath, parentPath } from "../../tree/tree.js";
import type { FileNode, FolderNode, Lookup, ZipNode } from "../files.js";
import { dataByName, libraryByName } from "../names.js";
import { descend, lazyFolder } from "../nodes.js";
import { builtElsewhere } from "./elsewhere.js";
import { leafOf } from "./leaf.js";
import { BINARY_TYPES, linkedFile } from "./linked.js";
import { Outputs, type Product } from "./outputs.js";
import { pack, packingOf, type Packing } from "./packing.js";
import { Reach } from "./reach.js";
import { collectorOf, piecesOf, unknownDep } from "./text.js";

/** What the products of a build need from the world around it. */
export interface Surroundings {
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

/** Paths are relative to the GN root, without `//`. */
export class Products {
  readonly reach: Reach;
  readonly outputs: Outputs;
  private readonly outFolder: string;
  private readonly nodes = new Map<string, FileNode | undefined>();
  private readonly actions = new Map<Target, Lookup>();
  private readonly inProgress = new Set<string>();

  constructor(
    private readonly around: Surroundings,
    roots: readonly Target[],
  ) {
    this.outFolder = around.build.outDir.slice("//".length);
    this.reach = new Reach(around.build, roots);
    this.outputs = new Outputs(around.build, this.reach);
    this.reportWalk();
  }

  private reportWalk(): void {
    const { parents, gaps } = this.reach;
    const cycle = this.around.build.cycleAmong(parents.keys());
    this.around.onWalk(parents.keys(), gaps, cycle ? [cycle] : []);
  }

  /** Looks through all deps, as a last resort. False when there was nothing more to look through. */
  deepen(): boolean {
    if (!this.reach.deepen()) return false;
    this.outputs.update();
    this.nodes.clear();
    this.reportWalk();
    return true;
  }

  /** Undefined when no target that is reached makes it, as far as the checkout shows. */
  at(path: string): FileNode | undefined {
    if (path !== this.outFolder && !path.startsWith(`${this.outFolder}/`)) return this.around.source(path);
    const node = this.declared(path) ?? builtElsewhere(this.reach, path);
    return node ?? (this.deepen() ? this.at(path) : this.vaguelyDeclared(path));
  }

  private declared(path: string): FileNode | undefined {
    // A script may look at its own output, which is not there yet.
    if (this.inProgress.has(path)) return undefined;
    if (!this.nodes.has(path)) {
      this.inProgress.add(path);
      this.nodes.set(path, this.find(path));
      this.inProgress.delete(path);
    }
    return this.nodes.get(path);
  }

  private find(path: string): FileNode | undefined {
    const { outputs } = this;
    const inFramework = /^(.*?\.framework)\/(?!Versions\/(?!Current))(.+)/.exec(path);
    if (inFramework?.[1] && inFramework[2] && outputs.folders.has(`${inFramework[1]}/Versions`)) {
      const framework = this.declared(inFramework[1]);
      if (framework) return descend(framework, inFramework[2]);
    }
    if (outputs.folders.has(path)) return this.folder(path);
    const product = outputs.byPath.get(path);
    if (product) return this.made(product, path);

    const written = this.around.build.writtenFile(`//${path}`);
    if (written)
      return { kind: "file", text: piecesOf(written.value, written.conversion), declaredAt: written.at };
    const above = outputs.declaredAbove(path);
    const top = above === undefined || outputs.folders.has(above) ? undefined : this.declared(above);
    return top && above !== undefined ? descend(top, path.slice(above.length)) : undefined;
  }

  private folder(path: string): FolderNode {
    const { outputs } = this;
    return lazyFolder(() => {
      const children = new Map<string, FileNode>(
        path.endsWith(".framework") ? this.frameworkLinks(path) : [],
      );
      const product = outputs.byPath.get(path);
      const copied = product?.target.type === "copy" ? this.made(product, path) : undefined;
      if (copied?.kind === "folder") for (const [name, node] of copied.children) children.set(name, node);

      for (const name of outputs.folders.get(path) ?? []) {
        const child = childPath(path, name);
        const own = outputs.byPath.get(child);
        if (outputs.folders.has(child) && !children.has(name)) children.set(name, this.folder(child));
        else if (own && children.get(name)?.kind !== "link") children.set(name, this.made(own, child));
      }
      const version = path.endsWith(".framework/Versions")
        ? this.currentVersion(parentPath(path))
        : undefined;
      if (version !== undefined) children.set("Current", { kind: "link", target: version });
      return children;
    });
  }

  private currentVersion(framework: string): string | undefined {
    return [...(this.outputs.folders.get(`${framework}/Versions`) ?? [])].find((name) => name !== "Current");
  }

  /** The step that makes a versioned framework's links declares only a stamp, so they follow from the layout. */
  private frameworkLinks(framework: string): [string, FileNode][] {
    const names = this.outputs.folders.get(`${framework}/Versions/${this.currentVersion(framework)}`) ?? [];
    return Array.from(names, (name) => [name, { kind: "link", target: `Versions/Current/${name}` }]);
  }

  /** What one target writes at `path`. */
  made(product: Product, path: string): FileNode {
    const node = this.madeForSure(product, path);
    const maybe = product.output.path.maybe ?? product.target.maybe;
    return maybe ? { ...node, maybe } : node;
  }

  private madeForSure({ target, output }: Product, path: string): FileNode {
    const { build } = this.around;
    const type = BINARY_TYPES[target.type];
    if (type) {
      const linked = build.outputs(target).find((it) => it.linked);
      const isCode = output.linked || (linked && baseName(patternOf(linked.path)) === baseName(path));
      return isCode
        ? linkedFile(build, target.label.toolchain, type, leafOf(this.reach, target))
        : { kind: "file" };
    }
    if (target.type === "generated_file") return this.generated(target);
    if (target.type === "copy" && output.source?.kind === "string") {
      return this.packable(output.source.value.slice("//".length), output.source.at);
    }
    const packing = packingOf(build, target);
    if (packing) return this.zip(target, packing);

    const unknown = output.source?.kind === "unknown" ? output.source.cause : target.absentTemplate;
    const followed =
      target.type === "action" && !dataByName(path) ? this.afterAction(target)(path) : undefined;
    const reason = `${labelText(target.label)} makes ${baseName(path)} in a way that is not modelled`;
    const opaque: FileNode = { kind: "opaque", cause: unknown ?? { reason, at: target.at }, expected: false };
    const known = followed?.kind === "opaque" ? undefined : followed;
    return known ?? dataByName(path) ?? libraryByName(path) ?? followed ?? opaque;
  }

  private afterAction(target: Target): Lookup {
    let after = this.actions.get(target);
    if (!after) {
      const own = this.around.build.outputs(target).map(({ path }) => patternOf(path).slice("//".length));
      const isOwn = (path: string) => own.some((it) => path === it || path.startsWith(`${it}/`));
      // Should the script read a file made from its own output, it finds nothing there.
      this.actions.set(target, () => undefined);
      after = this.around.runAction(target, (path) => (isOwn(path) ? undefined : this.at(path)));
      this.actions.set(target, after);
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

  /** A zip's files come from its own deps, which is also where the path to each leaf starts. */
  zip(target: Target, packing: Packing): ZipNode {
    const own = new Products(this.around, [target]);
    return pack(target, packing, (path, { destination }) => {
      const isList = destination.kind === "string" && isListName(destination.value);
      // The build may make, in another target, a file that the zip forgot to depend on.
      return own.known(path, !isList) ?? this.known(path, !isList) ?? own.unmade(path, destination.at);
    });
  }

  private packable(path: string, at: Span): FileNode {
    return this.known(path, true) ?? this.unmade(path, at);
  }

  /** Third-party steps make much of a zip's data. Telling that by name saves loading every dep in vain. */
  private known(path: string, mayBeData: boolean): FileNode | undefined {
    const data = mayBeData && path.startsWith(`${this.outFolder}/`) ? dataByName(path) : undefined;
    return data ? (this.declared(path) ?? data) : this.at(path);
  }

  private unmade(path: string, at: Span): FileNode {
    const built = path.startsWith(`${this.outFolder}/`);
    const reason = built
      ? `no target that is in the checkout makes ${path.slice(this.outFolder.length + 1)}`
      : `//${path} is not in the checkout`;
    const cause = {
      reason,
      at,
      remedy: "correct the path, or add the target that makes it to the zip's deps",
    };
    const guess = dataByName(path) ?? libraryByName(path);
    const hasAbsentDeps = this.reach.gaps.length > 0;
    if (built && !this.around.loose && !(guess && hasAbsentDeps && guess.kind === "file"))
      this.around.onUnmade(cause);
    return guess ?? { kind: "opaque", cause, expected: hasAbsentDeps };
  }

  private vaguelyDeclared(path: string): FileNode | undefined {
    const unknown = this.outputs.candidates(path).find(({ output }) => output.path.kind === "unknown")
      ?.output.path;
    return unknown?.kind === "unknown"
      ? { kind: "opaque", cause: unknown.cause, expected: false }
      : undefined;
  }
}
