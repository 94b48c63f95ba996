// Predicts the zips of a project that has no builder files, from the builds in its config or else from assumed builds.
import { HOLE } from "../../gn/index.js";
import type { Build, BuildOptions, Target } from "../../gn/index.js";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import type { ConfiguredBuild } from "../../model/config.js";
import { SourceError } from "../../model/errors.js";
import { lineText, positionAt } from "../../model/source.js";
import type { Span } from "../../model/source.js";
import { decodeText } from "../../model/text.js";
import { MAX_SCRIPT_BYTES } from "../../python/limits.js";
import { globTree } from "../../tree/glob.js";
import { parentPath, resolvedKind, type FileTree } from "../../tree/tree.js";
import { configVariables } from "../builders/assumed-args.js";
import { buildFiles, EXCLUDED_FOLDERS } from "../checkout/assumed-root.js";
import type { Builds } from "./builds.js";
import { toArchive } from "./files/to-archive.js";
import { OutFolder } from "./gn/out-folder.js";
import type { PredictedArchive } from "./with-builders.js";

const MODES = ["debug", "profile", "release"];
const HOST = { hostOs: "mac", hostCpu: "arm64" } as const;
const MENTIONS_SIGNING = /zip_bundle|zip\.py|entitlement|unsigned_binar|\bdestination\s*=/;
const ASSERTS_SYSTEM = /\b(is_(android|chromeos|fuchsia|ios|linux|mac|wasm|win)|(current|host|target)_os)\b/;
const NAME_THE_BUILDS = "name the targets that you publish in `builds`, in codesign-audit.json";
const SCRIPTS = "**/*.{py,ts,mts,cts,js,mjs,cjs}";
const NAMES_A_LIST = /(with(out)?_?entitlements|unsigned_?binaries)\s*[:=]/i;

/** Returns the `//` folders whose BUILD.gn packs a zip, carries signing metadata or was given by the user. */
export function signingFolders(tree: FileTree, given: readonly string[]): string[] {
  // In the engine's own repository, `flutter` is a link to the top.
  const prefix = tree.kind("flutter") === "link" ? "//flutter/" : "//";
  const files = buildFiles(tree).filter(
    (path) => given.includes(path) || MENTIONS_SIGNING.test(decodeText(tree.read(path)).text),
  );
  return files.map((path) => `${prefix}${parentPath(path)}`.replace(/(?<=[^/])\/$/, ""));
}

/** Predicts the zips of `folders` for a Mac host in each runtime mode. A zip that the modes share is returned once. */
export function predictAssumed(folders: readonly string[], builds: Builds): PredictedArchive[] {
  const { diagnostics } = builds.context;
  diagnostics.assumed.add(
    "a Mac host, in debug, profile and release, and that every zip is published: no builder file publishes one from a Mac",
  );

  const byContent = new Map<string, PredictedArchive>();
  for (const mode of MODES) {
    const folder = new OutFolder(builds.context, optionsFor(mode, builds), (build) =>
      targetsIn(build, folders, builds),
    );
    for (const archive of archivesOf(folder, builds)) {
      const lists = archive.lists.map(({ name, entries }) => [name, entries.map(({ text }) => text)]);
      const content = JSON.stringify([archive.name, [...archive.entries.keys()], lists]);
      if (!byContent.has(content)) byContent.set(content, archive);
    }
  }
  return [...byContent.values()];
}

/** Returns the scripts that name signing lists. When there is a builders folder, only the `given` scripts count. */
export function signingScripts(tree: FileTree, given: readonly string[]): string[] {
  const found = resolvedKind(tree, BUILDERS_FOLDER) ? [] : globTree(tree, "", SCRIPTS, EXCLUDED_FOLDERS);
  return [...new Set([...found, ...given.filter((path) => /\.(py|[cm]?[jt]s)$/.test(path))])].filter(
    (path) =>
      resolvedKind(tree, path) === "file" &&
      tree.size(path) <= MAX_SCRIPT_BYTES &&
      NAMES_A_LIST.test(decodeText(tree.read(path)).text),
  );
}

/** Predicts the lists that a script's variables hold. No more is known without a builder to give it parameters. */
export async function predictLists(
  path: string,
  { context: { diagnostics, scripts } }: Builds,
): Promise<PredictedArchive[]> {
  try {
    const zips = await scripts.declaredZips(path);
    return zips.map((zip, index) => {
      const name = zips.length > 1 ? `zip ${index + 1} of ${path}` : `the zip of ${path}`;
      return toArchive(zip, { name, madeBy: "generator" });
    });
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    diagnostics.addError(error);
    return [];
  }
}

/** Predicts the zips of a build in the config. A build that names no targets uses all targets in `folders`. */
export function predictConfigured(
  spec: ConfiguredBuild,
  folders: () => string[],
  builds: Builds,
): PredictedArchive[] {
  const overrides = { ...(builds.context.loose ? configVariables() : {}), ...builds.gnArgs, ...spec.gnArgs };
  const at = spec.at ?? { file: { path: "codesign-audit.json", text: "" }, start: 0, end: 0 };
  const named = (build: Build) =>
    spec.targets.flatMap((text) => {
      const label = build.label(text);
      const found = label && build.target(label);
      if (found?.kind === "found") return found.target;
      const error =
        found?.kind === "failed"
          ? found.error
          : new SourceError(`the build ${spec.name} names ${text}, which is not a target`, at);
      builds.context.diagnostics.addError(error);
      return [];
    });
  const pick = spec.targets.length > 0 ? named : (build: Build) => targetsIn(build, folders(), builds);
  const folder = new OutFolder(builds.context, { ...HOST, outDir: "//out/configured", overrides }, pick);
  return archivesOf(folder, builds, spec.name);
}

function optionsFor(mode: string, builds: Builds): BuildOptions {
  const outFolder = `out/host_${mode}`;
  const viaScript = optionsFromScript(mode, outFolder, builds);
  const assumed = { ...(builds.context.loose ? configVariables() : {}), flutter_runtime_mode: mode };
  const overrides = { ...viaScript?.overrides, ...assumed, ...builds.gnArgs };
  return { ...HOST, outDir: `//${outFolder}`, args: viaScript?.args, overrides };
}

function optionsFromScript(mode: string, outFolder: string, builds: Builds): BuildOptions | undefined {
  const at = { file: { path: "", text: "" }, start: 0, end: 0 };
  const flags = ["--runtime-mode", mode].map((text) => ({ text, at }));
  try {
    const options = builds.optionsOf({ flags, flagsAt: at, hostCpu: HOST.hostCpu, outFolder });
    return "reason" in options ? undefined : options;
  } catch (error) {
    // These flags are our guess, so a script that refuses them is not at fault.
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

/**
 * Returns the targets in `folders`. The args are our guess, so a folder whose assertion rejects them is not at fault.
 */
function targetsIn(build: Build, folders: readonly string[], { context: { diagnostics } }: Builds): Target[] {
  return folders.flatMap((folder) => {
    const found = build.targetsIn(folder);
    const targets = found.kind === "found" ? found.targets : [];
    const errors = found.kind === "failed" ? [found.error] : build.closure(targets).errors;
    const failedAssertion = errors.find(({ assertion }) => assertion);
    if (failedAssertion && ASSERTS_SYSTEM.test(lineAt(failedAssertion.at))) {
      diagnostics.notChecked.add(`${folder}, which asserts that it is for another system`);
    } else if (failedAssertion) {
      const reason = `an assertion fails with the assumed args (${failedAssertion.message})`;
      const remedy = "supply the args with --gn-arg, or name the builds in the config";
      diagnostics.gaps.push({
        question: `what ${folder} packs`,
        cause: { reason, at: failedAssertion.at, remedy },
      });
    } else if (found.kind === "failed") diagnostics.addError(found.error);
    return failedAssertion ? [] : targets;
  });
}

function lineAt({ file, start }: Span): string {
  return lineText(file, positionAt(file, start).line);
}

function archivesOf(
  folder: OutFolder,
  { context: { diagnostics } }: Builds,
  builder?: string,
): PredictedArchive[] {
  return folder.zips().flatMap(({ path, at, privateAt, node }) => {
    const name = path
      .replace(/^.*\bzip_archives\/|^out\/[^/]+\//, "")
      .replaceAll(HOLE, "*")
      .replace(/\/+/g, "/");
    const { result: zip, error } = diagnostics.withFirstError(() => {
      const made = node();
      return made.kind === "zip" ? toArchive(made, { name, builder, madeBy: "gn" }) : undefined;
    });
    const reason = "its script cannot be followed";
    if (!zip)
      diagnostics.gaps.push({
        builder,
        archive: name,
        question: `what ${name} holds`,
        cause: { reason, at },
      });
    diagnostics.noteUnmade(folder.unmade.splice(0), name, builder);
    // A zip that only its own build file can use is often an input to another zip, and then needs no lists.
    if (!error && privateAt && builder === undefined && zip?.lists.length === 0) {
      const cause = { reason: "only its own build file can use it", at: privateAt, remedy: NAME_THE_BUILDS };
      diagnostics.gaps.push({
        archive: name,
        question: `whether ${name} is published, and so needs lists`,
        cause,
      });
      return [];
    }
    if (!error) return zip ?? [];
    diagnostics.skipForErrors(name);
    return [];
  });
}
