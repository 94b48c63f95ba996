// Predicts every release zip that a checkout makes on a Mac, without building anything.
import { repositoryOf } from "../../git/repository.js";
import { openLooseProject, openProject } from "../../gn/index.js";
import type { Config } from "../../model/config.js";
import { InputError, SourceError } from "../../model/errors.js";
import { STANDARD_KEYS } from "../../model/facts/archive.js";
import type { CheckoutFacts } from "../../model/facts/checkout.js";
import type { SourceFile } from "../../model/source.js";
import { decodeText, nearest } from "../../model/text.js";
import { readIfPresent, resolvedKind } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import type { GnArgs } from "../builders/assumed-args.js";
import { builderNames, readBuilder } from "../builders/builder-file.js";
import type { Builder } from "../builders/builder-file.js";
import type { Checkout } from "../checkout/checkout.js";
import { absentBuilders } from "./absent/builders.js";
import { AbsentFiles } from "./absent/files.js";
import { AbsentPaths } from "./absent/paths.js";
import { reportAbsentFiles } from "./absent/report.js";
import { Builds } from "./builds.js";
import type { CheckoutFiles } from "./files/checkout-files.js";
import { Diagnostics } from "./files/diagnostics.js";
import { openScripts } from "./generators/scripts.js";
import { PredictionCache } from "./prediction-cache.js";
import { unreadArgs } from "./unread-args.js";
import { predictBuilder } from "./with-builders.js";
import type { PredictedArchive } from "./with-builders.js";
import {
  predictAssumed,
  predictConfigured,
  predictLists,
  signingFolders,
  signingScripts,
} from "./without-builders.js";

export interface PredictOptions {
  readonly config: Config;
  /** The cache that is shared with the job's other predictions. */
  readonly cache?: PredictionCache | undefined;
  /** Limits the prediction to these builder files, or to these builds of the config. */
  readonly builders?: readonly string[] | undefined;
  /** `gnArgs` and `mounts` add to those of the config, and override them. */
  readonly gnArgs?: GnArgs | undefined;
  readonly mounts?: Readonly<Record<string, string>> | undefined;
  /** Is true for the base of a change, which may lack the builders and mounts that these options name. */
  readonly atBase?: boolean | undefined;
  /** The Python files that the base has and the checkout lacks. A script that imports one fails. */
  readonly removedModules?: ReadonlySet<string> | undefined;
}

export interface Prediction extends CheckoutFacts {
  readonly archives: readonly PredictedArchive[];
  /** The names of all zips, checked or not. They are undefined when an error or an absent file may hide some zips. */
  readonly published: readonly string[] | undefined;
  readonly assumed: readonly string[];
  readonly notChecked: readonly string[];
  /** The GN files and scripts that were read. */
  readonly sources: readonly SourceFile[];
  /** The paths of each builder's generator scripts. */
  readonly scripts: ReadonlyMap<string, readonly string[]>;
}

/** Is thrown when a checkout has no zip and no signing metadata. */
export class NothingToCheck extends InputError {}

/** Predicts the zips from the files that `files` can supply now. `predictCheckout` supplies more and calls it again. */
export async function predictOnce(
  checkout: Checkout,
  files: CheckoutFiles,
  options: PredictOptions,
): Promise<Prediction> {
  const { tree } = checkout;
  const loose = !hasBuildConfig(tree);
  const cache = options.cache ?? new PredictionCache();
  const project = loose ? openLooseProject(tree, cache.gn) : openProject(tree, cache.gn);
  const scripts = openScripts(tree, cache, options.removedModules);
  const diagnostics = new Diagnostics();
  if (loose) {
    diagnostics.assumed.add(
      "that calls to absent templates declare targets, and that absent imports may define any variable: there is no .gn file with a build config",
    );
  }
  const absent = new AbsentFiles(new AbsentPaths(checkout, loose), project);
  const context = {
    project,
    scripts,
    loose,
    diagnostics,
    absent,
    checkoutFile: (path: string) => files.at(path),
  };
  const builds = new Builds(context, { ...options.config.gnArgs, ...options.gnArgs });
  const { archives, assumesBuilds } = await predictArchives(checkout, builds, options);

  // A GN file that the user names is checked for syntax errors, whether or not a zip needs it.
  for (const path of checkout.files?.filter((file) => /\.gni?$/.test(file)) ?? []) {
    const parsed = project.parsed(`//${path}`);
    if (parsed instanceof SourceError) diagnostics.addError(parsed);
  }

  const collected = archives.flatMap(({ lists }) =>
    lists.flatMap(({ collector }) => collector?.dataKeys ?? []),
  );
  const gnFiles = project.sources();
  // Without builder files, nothing shows which files a project should have.
  const hasBuilders = diagnostics.published.size + diagnostics.blockedChecks.length > 0;
  const absentFacts = hasBuilders
    ? reportAbsentFiles(absent, diagnostics, archives, repositoryOf(checkout.root) !== undefined)
    : undefined;
  const isComplete = diagnostics.errors.length + diagnostics.blockedChecks.length === 0;
  if (isComplete && !options.atBase) diagnostics.gaps.push(...unreadArgs(options, gnFiles));
  return {
    archives,
    published: isComplete
      ? [...new Set([...diagnostics.published, ...archives.map(({ name }) => name)])]
      : undefined,
    absent: absentFacts,
    errors: diagnostics.errors,
    unproduced: diagnostics.unproduced,
    unbuilt: diagnostics.unbuilt,
    gaps: diagnostics.gaps,
    signingKeys: new Set([...collected, ...(assumesBuilds ? Object.values(STANDARD_KEYS) : [])]),
    uncollectedKeys: diagnostics.uncollectedKeys(gnFiles),
    assumed: [...diagnostics.assumed],
    notChecked: [...diagnostics.notChecked],
    scripts: diagnostics.scripts,
    sources: [...gnFiles, ...scripts.sources()],
  };
}

/** A sparse checkout may have `.gn` without the build config that it names. GN reports any other fault in `.gn`. */
function hasBuildConfig(tree: FileTree): boolean {
  const dotfile = readIfPresent(tree, ".gn");
  const text = dotfile ? decodeText(dotfile).text : "";
  const path = /^\s*buildconfig\s*=\s*"\/\/([^"$]+)"\s*$/m.exec(text)?.[1];
  return path === undefined ? /buildconfig/.test(text) : resolvedKind(tree, path) === "file";
}

/** Predicts from the builder files. Without any it uses the config's builds, and without those it assumes builds. */
async function predictArchives(checkout: Checkout, builds: Builds, options: PredictOptions) {
  const { config } = options;
  const { diagnostics } = builds.context;
  const { tree, root, files = [] } = checkout;
  const archives: PredictedArchive[] = [];
  const names = builderNames(tree);
  const known = readBuilders(tree, names);
  const isSelected = (options.builders ?? []).length > 0 || (known.length === 0 && config.builds.length > 0);
  const missing = isSelected
    ? undefined
    : await absentBuilders(
        tree,
        names,
        known.map(({ name }) => name),
      );
  for (const file of missing?.files ?? []) {
    if (!missing?.mayBeRenamed) diagnostics.blockedChecks.push({ file });
    diagnostics.notChecked.add(
      `the zips of ${file.path}, which flutter/.ci.yaml names and the checkout lacks`,
    );
  }
  if (known.length > 0 || missing) {
    for (const { name, builder } of selectBuilders(known, options)) {
      if (builder instanceof SourceError) diagnostics.addError(builder, name);
      else {
        for (const fault of builder.faults) diagnostics.addError(fault, name);
        archives.push(...(await predictBuilder(builder, builds)));
      }
    }
    return { archives, assumesBuilds: false };
  }

  let found: string[] | undefined;
  const folders = () => (found ??= signingFolders(tree, files));
  for (const spec of selectBuilders(config.builds, options))
    archives.push(...predictConfigured(spec, folders, builds));
  if (config.builds.length > 0) return { archives, assumesBuilds: false };

  const scripts = signingScripts(tree, files);
  if (folders().length + scripts.length === 0 && !files.some((file) => file.endsWith(".gni"))) {
    throw new NothingToCheck(
      `nothing to check in ${root}: no builder file publishes a zip from a Mac, no BUILD.gn packs a zip or carries signing metadata, and no script names a signing list`,
    );
  }
  archives.push(...predictAssumed(folders(), builds));
  for (const path of scripts) archives.push(...(await predictLists(path, builds)));
  if (archives.length === 0) diagnostics.notChecked.add("any list against any zip, as these files pack none");
  return { archives, assumesBuilds: true };
}

/** Returns the builders that publish a zip and have a build on a Mac, and the builders whose files have errors. */
function readBuilders(tree: FileTree, names: readonly string[]) {
  return names.flatMap((name): { name: string; builder: Builder | SourceError }[] => {
    try {
      const builder = readBuilder(tree, name);
      const stages = builder ? [builder, ...builder.builds.filter(({ onMac }) => onMac)] : [];
      const publishes = stages.some(({ published }) => published.length > 0);
      return builder && (publishes || builder.faults.length > 0) ? [{ name, builder }] : [];
    } catch (error) {
      if (error instanceof SourceError) return [{ name, builder: error }];
      throw error;
    }
  });
}

/** Keeps the builders that the user selected. A selected name may lack `.json`, or may be the file's path. */
function selectBuilders<T extends { readonly name: string }>(
  all: readonly T[],
  { builders: wanted = [], atBase }: PredictOptions,
): readonly T[] {
  const bare = (name: string) => name.replaceAll("\\", "/").replace(/^.*\bci\/builders\/|\.json$/g, "");
  const names = all.map(({ name }) => bare(name));
  for (const name of wanted.map(bare).filter((it) => !names.includes(it) && !atBase)) {
    const meant = nearest(name, names);
    const hint = meant
      ? `did you mean ${meant}?`
      : names.length > 0
        ? `choose from ${names.join(", ")}`
        : "there is none";
    throw new InputError(`${name} is not a builder that publishes a zip from a Mac: ${hint}`);
  }
  return wanted.length === 0 ? all : all.filter(({ name }) => wanted.map(bare).includes(bare(name)));
}
