// Predicts the out folder of one GN build: the zips that the build makes, and the files that it leaves for
// generators.
import { mayEqual, patternOf } from "../../../gn/index.js";
import type { Build, BuildOptions, Cause, Project, Target } from "../../../gn/index.js";
import type { SourceError } from "../../../model/errors.js";
import { LIST_NAMES } from "../../../model/facts/archive.js";
import type { Span, Unknown } from "../../../model/source.js";
import type { JsonString } from "../../builders/builder-file.js";
import type { AbsentFiles } from "../absent/files.js";
import { causeFromError, NO_BUILD_CONFIG, type Diagnostics, type UnmadeFile } from "../files/diagnostics.js";
import type { FileNode, Lookup, ZipNode } from "../files/file-nodes.js";
import { hasListFault } from "../files/list-faults.js";
import type { Scripts } from "../files/scripts-interface.js";
import { actionCall } from "./action.js";
import { ninjaRoots } from "./ninja.js";
import type { Product } from "./outputs.js";
import { bundleName, packingOf, zipOutput } from "./packing.js";
import type { BuildContext } from "./producer.js";
import { Products } from "./products.js";
import { whyUnproduced } from "./unbuilt-zip.js";

/** The state that all the builds of a checkout share. */
export interface PredictionContext {
  readonly project: Project;
  /** True when the checkout has no `.gn` with a build config. */
  readonly loose: boolean;
  readonly diagnostics: Diagnostics;
  readonly absent: AbsentFiles;
  /** Looks up a file of the checkout. */
  readonly checkoutFile: Lookup;
  readonly scripts: Scripts;
}

export interface FolderOptions extends BuildOptions {
  /** Set when the args are a guess. */
  readonly guessed?: Unknown | undefined;
}

export interface MadeZip {
  /** The zip's path from the GN root. */
  readonly path: string;
  readonly at: Span;
  /** The target's `visibility`, when that restricts the target to its own build file. */
  readonly privateAt: Span | undefined;
  readonly node: () => FileNode;
}

/** Each assumed variable costs two more builds, so their number is capped. */
const MAX_VARIABLES_ASSUMED = 3;

export class OutFolder {
  readonly build: Build;
  /** The packed files that no known target makes. The caller empties this list as it reads it. */
  readonly unmade: UnmadeFile[] = [];
  /** The names that the builder gives to ninja and that match no target. */
  private readonly unknownNames: JsonString[] = [];
  private readonly products: Products;
  private readonly variants = new Map<string, OutFolder>();
  /** Set when the build's args or one of its targets are unknown, so that no file is provably absent. */
  private uncertainty: Unknown | undefined;
  /** Set when a build file that the build needs fails to evaluate. */
  readonly error: SourceError | undefined;

  /** `targets` are the names given to ninja, or a function that picks the targets to build. */
  constructor(
    private readonly prediction: PredictionContext,
    private readonly options: FolderOptions,
    private readonly targets: readonly JsonString[] | ((build: Build) => readonly Target[]),
  ) {
    this.build = prediction.project.build(options);
    this.uncertainty = options.guessed ?? (prediction.loose ? NO_BUILD_CONFIG : undefined);
    const { result, error } = prediction.diagnostics.withFirstError(
      () => new Products(this.buildContext(), this.roots()),
    );
    this.products = result;
    this.error = error;
  }

  private roots(): readonly Target[] {
    if (typeof this.targets === "function") return this.targets(this.build);
    const { targets, misses } = ninjaRoots(this.build, this.targets);
    for (const { name, why } of misses) {
      if (why.kind === "failed") this.prediction.diagnostics.addError(why.error);
      else if (why.kind === "missing") this.unknownNames.push(...(name ? [name] : []));
      else {
        this.uncertainty ??= { ...why.cause, at: why.cause.at ?? name?.at };
        const label = name && this.build.label(name.text);
        if (label) this.prediction.absent.noteLabel(this.build, label, name.at);
      }
    }
    return targets;
  }

  private buildContext(): BuildContext {
    const { build, options } = this;
    const { loose, diagnostics, absent, checkoutFile, scripts } = this.prediction;
    return {
      build,
      loose,
      checkoutFile,
      runAction(target, before) {
        const call = actionCall(build, target);
        return call ? scripts.runAction(call, options.hostCpu === "x64" ? "x64" : "arm64", before) : before;
      },
      onWalk(walked, gaps, errors) {
        const targets = [...walked];
        diagnostics.noteWalk(build, targets, gaps, errors);
        absent.noteWalk(build, targets, gaps);
      },
      onUnmade: (cause) => this.unmade.push(cause),
    };
  }

  /** Returns the node at `path`, or undefined when the build provably makes nothing there. */
  at(path: string): FileNode | undefined {
    const node = this.products.at(path);
    const cause = this.error ? causeFromError(this.error) : this.uncertainty;
    return node ?? (cause && { kind: "opaque", cause, expected: false });
  }

  /**
   * Returns the file that the builder uploads from `path`. The upload is evidence that the file exists, so when a
   * target's output name depends on a variable from absent code, the value that gives this name is assumed.
   * `assumedCount` is the number of variables that have been assumed so far.
   */
  uploaded(path: string, assumedCount = 0): FileNode | undefined {
    const product = this.productAt(path);
    if (!product) return this.at(path);
    const variable = uncertaintyOf(product)?.variable;
    if (variable !== undefined && assumedCount < MAX_VARIABLES_ASSUMED) {
      const fitting = [false, true].flatMap((value) => {
        const folder = this.withVariable(variable, value);
        return folder?.productAt(path) ? { folder, value } : [];
      });
      const [only] = fitting;
      if (only && fitting.length === 1) {
        const { diagnostics } = this.prediction;
        diagnostics.assumed.add(
          `${variable} = ${only.value}, the only value that gives the published zip's name`,
        );
        const node = only.folder.uploaded(path, assumedCount + 1);
        this.unmade.push(...only.folder.unmade.splice(0));
        return node;
      }
    }
    return this.tryBothValues(
      this.products.producer.fileOf(product, path),
      (folder) => folder.uploaded(path, assumedCount + 1),
      assumedCount,
    );
  }

  /**
   * A binary and its list entry may both depend on the same unknown variable. This predicts the zip with each value
   * of the variable, and returns the zip with more files if the lists are right both times. Otherwise it returns
   * `node`.
   */
  private tryBothValues(
    node: FileNode,
    predictIn: (folder: OutFolder) => FileNode | undefined,
    assumedCount: number,
  ): FileNode {
    const variable =
      node.kind === "zip" && assumedCount < MAX_VARIABLES_ASSUMED ? undecidedVariable(node) : undefined;
    if (variable === undefined) return node;
    const outcomes = [true, false].flatMap((value) => {
      const folder = this.withVariable(variable, value);
      const zip = folder && this.prediction.diagnostics.withoutErrors(() => predictIn(folder));
      const isWhole = folder?.unmade.splice(0).length === 0;
      return isWhole && zip?.kind === "zip" && !hasListFault(zip) ? { value, zip } : [];
    });
    const [fuller, other] = outcomes.sort((a, b) => b.zip.root.children.size - a.zip.root.children.size);
    if (!fuller || !other || !hasLists(fuller.zip) || !hasLists(other.zip)) return node;
    this.prediction.diagnostics.assumed.add(
      `${variable} = ${fuller.value}, in a zip whose lists are right for either value`,
    );
    return fuller.zip;
  }

  /**
   * Returns this build with one more variable set, or undefined if that makes the build fail. Such a failure comes
   * from the guessed value, so it is not reported as the checkout's.
   */
  private withVariable(variable: string, value: boolean): OutFolder | undefined {
    const key = `${variable}=${value}`;
    const options = { ...this.options, overrides: { ...this.options.overrides, [variable]: value } };
    const folder =
      this.variants.get(key) ??
      this.prediction.diagnostics.withoutErrors(() => new OutFolder(this.prediction, options, this.targets));
    this.variants.set(key, folder);
    return folder.error && !this.error ? undefined : folder;
  }

  private productAt(path: string): Product | undefined {
    const [declared] = this.products.outputs.candidates(path);
    if (declared) return declared;
    for (const target of this.products.reach.parents.keys()) {
      const name = bundleName(target);
      if (!name) continue;
      const tails = path.split("/").map((_, index, names) => names.slice(index).join("/"));
      if (tails.some((tail) => mayEqual(name, tail))) return { target, output: { path: name } };
    }
    return undefined;
  }

  /** Returns why the build does not make the zip at `path`, when the build files show the reason. */
  whyNot(path: string): Unknown | undefined {
    const { project, diagnostics } = this.prediction;
    const makes = (target: Target) => {
      const buildContext = { ...this.buildContext(), onWalk() {} };
      return diagnostics.withoutErrors(
        () => new Products(buildContext, [target]).outputs.candidates(path).length > 0,
      );
    };
    const reached = [...this.products.reach.parents.keys()];
    return whyUnproduced({
      project,
      build: this.build,
      path,
      unknownNames: this.unknownNames,
      reached,
      makes,
    });
  }

  /** Returns every zip that the targets reached so far make. */
  zips(assumedCount = 0): MadeZip[] {
    const { reach, producer } = this.products;
    return [...reach.parents.keys()].flatMap((target) => {
      const packing = packingOf(this.build, target);
      const name = packing
        ? (bundleName(target) ?? this.build.outputs(target)[0]?.path)
        : zipOutput(this.build, target);
      if (!name) return [];
      const [likeliest = name] =
        name.kind === "unknown"
          ? (name.options ?? []).toSorted((a, b) => a.value.length - b.value.length)
          : [];
      const path = patternOf(likeliest).replace(/^\/\//, "");
      const predictIn = (folder: OutFolder) =>
        folder
          .zips(assumedCount + 1)
          .find((it) => it.path === path)
          ?.node();
      const node = () =>
        this.tryBothValues(
          producer.fileOf({ target, output: { path: name } }, path),
          predictIn,
          assumedCount,
        );
      return { path, at: target.at, privateAt: privateAt(target), node };
    });
  }
}

/** Returns the unknown that decides an output's name, or whether the output is made. */
function uncertaintyOf({ target, output: { path } }: Product): Cause | undefined {
  return path.kind === "unknown" ? path.cause : (path.maybe ?? target.maybe);
}

function privateAt({ variables }: Target): Span | undefined {
  const visibility = variables.get("visibility");
  if (visibility?.kind !== "list") return undefined;
  return visibility.items.every((it) => it.kind === "string" && it.value.startsWith(":"))
    ? visibility.at
    : undefined;
}

function hasLists({ root }: ZipNode): boolean {
  return !root.incomplete && LIST_NAMES.some((name) => root.children.has(name));
}

/** Returns an unknown variable that decides whether one of a zip's list entries is present. */
function undecidedVariable({ root }: ZipNode): string | undefined {
  const conditions = LIST_NAMES.flatMap((name): (Cause | undefined)[] => {
    const list = root.children.get(name);
    return list?.kind === "file"
      ? (list.text ?? []).map((piece) => ("text" in piece ? piece.maybe : undefined))
      : [];
  });
  return conditions.find((cause) => cause?.variable)?.variable;
}
