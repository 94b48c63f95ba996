// Predicts the files in an out folder after some targets are built.
import type { Target } from "../../../gn/index.js";
import { isListName } from "../../../model/facts/archive.js";
import type { Span } from "../../../model/source.js";
import { childPath, parentPath } from "../../../tree/tree.js";
import type { UnmadeFile } from "../files/diagnostics.js";
import type { FileNode, FolderNode, ZipNode } from "../files/file-nodes.js";
import { descend, lazyFolder } from "../files/folders.js";
import { dataByName, libraryByName } from "../files/kind-by-name.js";
import { builtElsewhere } from "./built-elsewhere.js";
import { Outputs } from "./outputs.js";
import { pack, packedPaths, type Packing } from "./packing.js";
import { Producer, type BuildContext } from "./producer.js";
import { Reach } from "./reached-targets.js";
import { piecesOf } from "./text.js";
import { evidenceOfUnbuilt, faultOf } from "./unbuilt-file.js";
import type { PackedFile } from "./unbuilt-file.js";

/** The files that some root targets and their deps make. Paths are relative to the GN root, without `//`. */
export class Products {
  readonly reach: Reach;
  readonly outputs: Outputs;
  readonly producer: Producer;
  private readonly outFolder: string;
  private readonly nodes = new Map<string, FileNode | undefined>();
  private readonly inProgress = new Set<string>();

  constructor(
    private readonly buildContext: BuildContext,
    roots: readonly Target[],
  ) {
    this.outFolder = buildContext.build.outDir.slice("//".length);
    this.reach = new Reach(buildContext.build, roots);
    this.outputs = new Outputs(buildContext.build, this.reach);
    this.producer = new Producer(buildContext, this);
    this.reportWalk();
  }

  private reportWalk(): void {
    const { parents, gaps } = this.reach;
    const cycle = this.buildContext.build.cycleAmong(parents.keys());
    this.buildContext.onWalk(parents.keys(), gaps, cycle ? [cycle] : []);
  }

  /** Follows the postponed deps, which is slow and so is a last resort. Returns false when there were none. */
  followPostponed(): boolean {
    if (!this.reach.followPostponed()) return false;
    this.outputs.update();
    this.nodes.clear();
    this.reportWalk();
    return true;
  }

  /** Returns the node at `path`, or undefined when the checkout shows no reached target that makes it. */
  at(path: string): FileNode | undefined {
    if (path !== this.outFolder && !path.startsWith(`${this.outFolder}/`))
      return this.buildContext.checkoutFile(path);
    const node = this.declared(path) ?? builtElsewhere(this.reach, path, this.buildContext.loose);
    return node ?? (this.followPostponed() ? this.at(path) : this.possiblyDeclared(path));
  }

  private declared(path: string): FileNode | undefined {
    // A script may look up its own output, which does not exist yet.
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
    if (product) return this.producer.fileOf(product, path);

    const written = this.buildContext.build.writtenFile(`//${path}`);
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
      const copied = product?.target.type === "copy" ? this.producer.fileOf(product, path) : undefined;
      if (copied?.kind === "folder") for (const [name, node] of copied.children) children.set(name, node);

      for (const name of outputs.folders.get(path) ?? []) {
        const child = childPath(path, name);
        const own = outputs.byPath.get(child);
        if (outputs.folders.has(child) && !children.has(name)) children.set(name, this.folder(child));
        else if (own && children.get(name)?.kind !== "link")
          children.set(name, this.producer.fileOf(own, child));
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

  /**
   * Derives a versioned framework's links from its layout, because the step that makes them declares only a stamp.
   */
  private frameworkLinks(framework: string): [string, FileNode][] {
    const names = this.outputs.folders.get(`${framework}/Versions/${this.currentVersion(framework)}`) ?? [];
    return Array.from(names, (name) => [name, { kind: "link", target: `Versions/Current/${name}` }]);
  }

  /** Predicts a zip from the zip target's own deps, so the deps path to each leaf starts at that target. */
  zip(target: Target, packing: Packing): ZipNode {
    const own = new Products(this.buildContext, [target]);
    const packed = packedPaths(packing);
    return pack(target, packing, (path, { destination, maybe }) => {
      const isList = destination.kind === "string" && isListName(destination.value);
      const kind = isList ? "list" : dataByName(path) ? "data" : "other";
      const file = { zip: target, path, packedAt: destination.at, packed, kind } as const;
      const unbuilt = maybe || target.maybe ? undefined : own.reportUnbuilt(file, this);
      // Another target of the build may make a file that the zip does not depend on.
      return (
        unbuilt ??
        own.known(path, !isList) ??
        this.known(path, !isList) ??
        own.reportUnmade(path, destination.at)
      );
    });
  }

  /**
   * Reports a packed file that these targets provably do not make, and returns the file that was probably meant.
   * Returns undefined when there is no such proof.
   */
  private reportUnbuilt(file: PackedFile, whole: Products): FileNode | undefined {
    const { path, packedAt: at, kind } = file;
    if (this.buildContext.loose || !path.startsWith(`${this.outFolder}/`)) return undefined;
    const isMade = () => (kind === "data" ? this.declared(path) : this.at(path)) !== undefined;
    const evidence = isMade() ? undefined : evidenceOfUnbuilt(file, this);
    if (!evidence || this.at(path)) return undefined;
    const { producer } = evidence;
    if (producer?.type !== "generated_file" && whole.at(path)) return undefined;
    const cause: UnmadeFile = {
      reason: `${path} is not built`,
      at,
      path,
      absent: path,
      fault: faultOf(file, evidence),
    };
    this.buildContext.onUnmade(cause);
    const meant = producer
      ? new Products(this.buildContext, [producer]).at(path)
      : evidence.instead && kind !== "other" && this.at(evidence.instead.path);
    return meant || { kind: "opaque", cause, expected: false };
  }

  /** Returns the node for a file that must exist. If nothing is known to make the file, that is reported. */
  required(path: string, at: Span): FileNode {
    return this.known(path, true) ?? this.reportUnmade(path, at);
  }

  /**
   * Recognizes data files by name. Third-party steps make many of them, and searching for those would load every
   * dep.
   */
  private known(path: string, mayBeData: boolean): FileNode | undefined {
    const data = mayBeData && path.startsWith(`${this.outFolder}/`) ? dataByName(path) : undefined;
    return data ? (this.declared(path) ?? data) : this.at(path);
  }

  /** Returns a guess or an opaque node for a file that nothing is known to make. */
  private reportUnmade(path: string, at: Span): FileNode {
    const built = path.startsWith(`${this.outFolder}/`);
    const reason = built
      ? `no target that is in the checkout makes ${path.slice(this.outFolder.length + 1)}`
      : `//${path} is not in the checkout`;
    const cause = {
      reason,
      at,
      remedy: "correct the path, or add the target that makes it to the zip's deps",
    };
    const unmade: UnmadeFile = { ...cause, path };
    const guess = dataByName(path) ?? libraryByName(path);
    const hasAbsentDeps = this.reach.gaps.length > 0;
    if (built && !this.buildContext.loose && !(guess && hasAbsentDeps && guess.kind === "file"))
      this.buildContext.onUnmade(unmade);
    return guess ?? { kind: "opaque", cause, expected: hasAbsentDeps };
  }

  /** Returns an opaque node when a partly known output path may equal `path`. */
  private possiblyDeclared(path: string): FileNode | undefined {
    const unknown = this.outputs.candidates(path).find(({ output }) => output.path.kind === "unknown")
      ?.output.path;
    return unknown?.kind === "unknown"
      ? { kind: "opaque", cause: unknown.cause, expected: false }
      : undefined;
  }
}
