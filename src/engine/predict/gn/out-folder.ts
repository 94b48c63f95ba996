// One GN build with its targets: the zips that it makes, and the files that it leaves for generators.
import { mayEqual, patternOf } from "../../../gn/index.js";
import type { Build, BuildOptions, Cause, Project, Target } from "../../../gn/index.js";
import type { SourceError } from "../../../model/errors.js";
import { LIST_NAMES } from "../../../model/facts/archive.js";
import type { Span, Unknown } from "../../../model/source.js";
import type { Word } from "../../builders/builder-file.js";
import type { AbsentFiles } from "../absent/files.js";
import { hiddenBy, PARTIAL, type Diagnostics, type Unmade } from "../files/diagnostics.js";
import type { FileNode, Lookup, ZipNode } from "../files/file-nodes.js";
import { hasListFault } from "../files/list-faults.js";
import type { Scripts } from "../files/scripts-interface.js";
import { whyUnproduced } from "../unbuilt/gn-zip.js";
import { actionCall } from "./action.js";
import { ninjaRoots } from "./ninja.js";
import type { Product } from "./outputs.js";
import { bundleName, packingOf, zipOutput } from "./packing.js";
import type { BuildContext } from "./producer.js";
import { Products } from "./products.js";

/** What all the builds of a checkout share. */
export interface PredictionContext {
  readonly project: Project;
  /** True when there is no `.gn`. */
  readonly loose: boolean;
  readonly diagnostics: Diagnostics;
  readonly absent: AbsentFiles;
  readonly source: Lookup;
  readonly scripts: Scripts;
}

export interface FolderOptions extends BuildOptions {
  /** Set when the args are a guess. */
  readonly guessed?: Unknown | undefined;
}

export interface MadeZip {
  /** From the GN root. */
  readonly path: string;
  readonly at: Span;
  /** Its `visibility`, if that lets only its own build file use it. */
  readonly privateAt: Span | undefined;
  readonly node: () => FileNode;
}

const MAX_VARIABLES_SETTLED = 3;

export class OutFolder {
  readonly build: Build;
  /** The files that zips pack and that nothing is known to make, since this was last emptied. */
  readonly unmade: Unmade[] = [];
  /** The names that the builder gives to ninja and that are no target. */
  private readonly unknownNames: Word[] = [];
  private readonly products: Products;
  private readonly trials = new Map<string, OutFolder>();
  /** Set when its args or a target that it builds are not known, so that nothing is provably absent. */
  private doubt: Unknown | undefined;
  /** Set when a build file that it needs does not evaluate. */
  readonly error: SourceError | undefined;

  /** `targets` are ninja's names, or else it builds the targets that `pick` gives. */
  constructor(
    private readonly context: PredictionContext,
    private readonly options: FolderOptions,
    private readonly targets: readonly Word[] | ((build: Build) => readonly Target[]),
  ) {
    this.build = context.project.build(options);
    this.doubt = options.guessed ?? (context.loose ? PARTIAL : undefined);
    const { result, error } = context.diagnostics.attempt(
      () => new Products(this.buildContext(), this.roots()),
    );
    this.products = result;
    this.error = error;
  }

  private roots(): readonly Target[] {
    if (typeof this.targets === "function") return this.targets(this.build);
    const { targets, misses } = ninjaRoots(this.build, this.targets);
    for (const { name, why } of misses) {
      if (why.kind === "failed") this.context.diagnostics.fail(why.error);
      else if (why.kind === "missing") this.unknownNames.push(...(name ? [name] : []));
      else {
        this.doubt ??= { ...why.cause, at: why.cause.at ?? name?.at };
        const label = name && this.build.label(name.text);
        if (label) this.context.absent.noteLabel(this.build, label, name.at);
      }
    }
    return targets;
  }

  private buildContext(): BuildContext {
    const { build, options } = this;
    const { loose, diagnostics, absent, source, scripts } = this.context;
    return {
      build,
      loose,
      source,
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

  /** Undefined when it provably makes nothing at `path`. */
  at(path: string): FileNode | undefined {
    const node = this.products.at(path);
    const cause = this.error ? hiddenBy(this.error) : this.doubt;
    return node ?? (cause && { kind: "opaque", cause, expected: false });
  }

  /**
   * The file that the builder uploads from `path`. That it is there is evidence too: where a name depends on a
   * variable from absent code, the value that gives this name is taken.
   */
  uploaded(path: string, settled = 0): FileNode | undefined {
    const product = this.producerOf(path);
    if (!product) return this.at(path);
    const variable = openQuestion(product)?.variable;
    if (variable !== undefined && settled < MAX_VARIABLES_SETTLED) {
      const fitting = [false, true].flatMap((value) => {
        const folder = this.trial(variable, value);
        return folder?.producerOf(path) ? { folder, value } : [];
      });
      const [only] = fitting;
      if (only && fitting.length === 1) {
        const { diagnostics } = this.context;
        diagnostics.assumed.add(
          `${variable} is ${only.value} where the name of a published zip needs it to be`,
        );
        const node = only.folder.uploaded(path, settled + 1);
        this.unmade.push(...only.folder.unmade.splice(0));
        return node;
      }
    }
    return this.eitherWay(
      this.products.producer.made(product, path),
      (folder) => folder.uploaded(path, settled + 1),
      settled,
    );
  }

  /**
   * A binary and its entry may each stand under a test of the same unknown variable. The zip is then tried with both
   * values, and if its lists are right either way, the fuller one is taken.
   */
  private eitherWay(
    node: FileNode,
    again: (folder: OutFolder) => FileNode | undefined,
    settled: number,
  ): FileNode {
    const variable = node.kind === "zip" && settled < MAX_VARIABLES_SETTLED ? openVariable(node) : undefined;
    if (variable === undefined) return node;
    const ways = [true, false].flatMap((value) => {
      const folder = this.trial(variable, value);
      const zip = folder && this.context.diagnostics.withoutErrors(() => again(folder));
      const isWhole = folder?.unmade.splice(0).length === 0;
      return isWhole && zip?.kind === "zip" && !hasListFault(zip) ? { value, zip } : [];
    });
    const [fuller, other] = ways.sort((a, b) => b.zip.root.children.size - a.zip.root.children.size);
    if (!fuller || !other || !hasLists(fuller.zip) || !hasLists(other.zip)) return node;
    this.context.diagnostics.assumed.add(
      `${variable} is ${fuller.value} where a zip's lists are right for either value`,
    );
    return fuller.zip;
  }

  /** The same build with one more variable, unless that makes it fail. Such a failure is ours, not the checkout's. */
  private trial(variable: string, value: boolean): OutFolder | undefined {
    const key = `${variable}=${value}`;
    const options = { ...this.options, overrides: { ...this.options.overrides, [variable]: value } };
    const folder =
      this.trials.get(key) ??
      this.context.diagnostics.withoutErrors(() => new OutFolder(this.context, options, this.targets));
    this.trials.set(key, folder);
    return folder.error && !this.error ? undefined : folder;
  }

  private producerOf(path: string): Product | undefined {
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

  /** Why it does not make the zip at `path`, where the build files show that. */
  whyNot(path: string): Unknown | undefined {
    const { project, diagnostics } = this.context;
    const makes = (target: Target) => {
      const around = { ...this.buildContext(), onWalk() {} };
      return diagnostics.withoutErrors(
        () => new Products(around, [target]).outputs.candidates(path).length > 0,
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

  /** Every zip that the targets reached so far make. */
  zips(settled = 0): MadeZip[] {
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
      const again = (folder: OutFolder) =>
        folder
          .zips(settled + 1)
          .find((it) => it.path === path)
          ?.node();
      const node = () =>
        this.eitherWay(producer.made({ target, output: { path: name } }, path), again, settled);
      return { path, at: target.at, privateAt: privateAt(target), node };
    });
  }
}

function openQuestion({ target, output: { path } }: Product): Cause | undefined {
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

/** An unknown variable that decides whether a zip has one of its entries. */
function openVariable({ root }: ZipNode): string | undefined {
  const conditions = LIST_NAMES.flatMap((name): (Cause | undefined)[] => {
    const list = root.children.get(name);
    return list?.kind === "file"
      ? (list.text ?? []).map((piece) => ("text" in piece ? piece.maybe : undefined))
      : [];
  });
  return conditions.find((cause) => cause?.variable)?.variable;
}
