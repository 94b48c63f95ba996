// What lies in an out folder once some targets are built.
import type { Target } from "../../../gn/index.js";
import { isListName } from "../../../model/facts/archive.js";
import type { Span } from "../../../model/source.js";
import { childPath, parentPath } from "../../../tree/tree.js";
import type { Unmade } from "../files/diagnostics.js";
import type { FileNode, FolderNode, ZipNode } from "../files/file-nodes.js";
import { descend, lazyFolder } from "../files/folders.js";
import { dataByName, libraryByName } from "../files/kind-by-name.js";
import { evidenceOfUnbuilt, faultOf } from "../unbuilt/packed-file.js";
import type { PackedFile } from "../unbuilt/packed-file.js";
import { builtElsewhere } from "./built-elsewhere.js";
import { Outputs } from "./outputs.js";
import { pack, packedPaths, type Packing } from "./packing.js";
import { Producer, type BuildContext } from "./producer.js";
import { Reach } from "./reached-targets.js";
import { piecesOf } from "./text.js";

/** Paths are relative to the GN root, without `//`. */
export class Products {
  readonly reach: Reach;
  readonly outputs: Outputs;
  readonly producer: Producer;
  private readonly outFolder: string;
  private readonly nodes = new Map<string, FileNode | undefined>();
  private readonly inProgress = new Set<string>();

  constructor(
    private readonly around: BuildContext,
    roots: readonly Target[],
  ) {
    this.outFolder = around.build.outDir.slice("//".length);
    this.reach = new Reach(around.build, roots);
    this.outputs = new Outputs(around.build, this.reach);
    this.producer = new Producer(around, this);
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
    const node = this.declared(path) ?? builtElsewhere(this.reach, path, this.around.loose);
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
    if (product) return this.producer.made(product, path);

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
      const copied = product?.target.type === "copy" ? this.producer.made(product, path) : undefined;
      if (copied?.kind === "folder") for (const [name, node] of copied.children) children.set(name, node);

      for (const name of outputs.folders.get(path) ?? []) {
        const child = childPath(path, name);
        const own = outputs.byPath.get(child);
        if (outputs.folders.has(child) && !children.has(name)) children.set(name, this.folder(child));
        else if (own && children.get(name)?.kind !== "link")
          children.set(name, this.producer.made(own, child));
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

  /** A zip's files come from its own deps, which is also where the path to each leaf starts. */
  zip(target: Target, packing: Packing): ZipNode {
    const own = new Products(this.around, [target]);
    const packed = packedPaths(packing);
    return pack(target, packing, (path, { destination, maybe }) => {
      const isList = destination.kind === "string" && isListName(destination.value);
      const kind = isList ? "list" : dataByName(path) ? "data" : "other";
      const file = { zip: target, path, packedAt: destination.at, packed, kind } as const;
      const unbuilt = maybe || target.maybe ? undefined : own.unbuilt(file, this);
      // The build may make, in another target, a file that the zip forgot to depend on.
      return (
        unbuilt ?? own.known(path, !isList) ?? this.known(path, !isList) ?? own.unmade(path, destination.at)
      );
    });
  }

  /** Reports a packed file that these targets provably do not make, and gives what was meant to be there. */
  private unbuilt(file: PackedFile, whole: Products): FileNode | undefined {
    const { path, packedAt: at, kind } = file;
    if (this.around.loose || !path.startsWith(`${this.outFolder}/`)) return undefined;
    const isMade = () => (kind === "data" ? this.declared(path) : this.at(path)) !== undefined;
    const evidence = isMade() ? undefined : evidenceOfUnbuilt(file, this);
    if (!evidence || this.at(path)) return undefined;
    const { producer } = evidence;
    if (producer?.type !== "generated_file" && whole.at(path)) return undefined;
    const cause: Unmade = {
      reason: `${path} is not built`,
      at,
      path,
      absent: path,
      fault: faultOf(file, evidence),
    };
    this.around.onUnmade(cause);
    const meant = producer
      ? new Products(this.around, [producer]).at(path)
      : evidence.instead && kind !== "other" && this.at(evidence.instead.path);
    return meant || { kind: "opaque", cause, expected: false };
  }

  packable(path: string, at: Span): FileNode {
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
    const unmade: Unmade = { ...cause, path };
    const guess = dataByName(path) ?? libraryByName(path);
    const hasAbsentDeps = this.reach.gaps.length > 0;
    if (built && !this.around.loose && !(guess && hasAbsentDeps && guess.kind === "file"))
      this.around.onUnmade(unmade);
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
