// The zips of a project that has no builder files: from the builds in its config, or else from assumed ones.
import { HOLE } from "../gn/index.js";
import type { Build, BuildOptions, Target } from "../gn/index.js";
import type { ConfiguredBuild } from "../model/config.js";
import { SourceError } from "../model/errors.js";
import { lineText, positionAt } from "../model/source.js";
import type { Span } from "../model/source.js";
import { decodeText } from "../model/text.js";
import { globTree } from "../tree/glob.js";
import { parentPath, type FileTree } from "../tree/tree.js";
import type { Builds, GnArgs } from "./builds.js";
import { OutFolder } from "./gn/out-folder.js";
import type { PredictedArchive } from "./published.js";
import { toArchive } from "./to-archive.js";

const MODES = ["debug", "profile", "release"];
const HOST = { hostOs: "mac", hostCpu: "arm64" } as const;
const SPEAKS_OF_SIGNING = /zip_bundle|zip\.py|entitlement|unsigned_binar|\bdestination\s*=/;
const ASSERTS_SYSTEM = /\b(is_(android|chromeos|fuchsia|ios|linux|mac|wasm|win)|(current|host|target)_os)\b/;
const NOT_OURS = ["**/third_party/**", "**/node_modules/**", "out/**"];

/** What Flutter's build config would set for a Mac host. */
const MAC_VARIABLES: GnArgs = {
  ...Object.fromEntries(
    ["host", "target", "current"].flatMap((of) => [
      [`${of}_os`, "mac"],
      [`${of}_cpu`, "arm64"],
    ]),
  ),
  ...Object.fromEntries(
    ["android", "chromeos", "fuchsia", "ios", "linux", "wasm", "win"].map((os) => [`is_${os}`, false]),
  ),
  is_mac: true,
  is_posix: true,
};

/** The BUILD.gn files that pack zips or carry signing metadata, by their `//` folders. */
export function signingFolders(tree: FileTree, given: readonly string[]): string[] {
  // In the engine's own repository, `flutter` is a link to the top.
  const prefix = tree.kind("flutter") === "link" ? "//flutter/" : "//";
  const files = globTree(tree, "", "**/BUILD.gn", NOT_OURS).filter(
    (path) => given.includes(path) || SPEAKS_OF_SIGNING.test(decodeText(tree.read(path)).text),
  );
  return files.map((path) => `${prefix}${parentPath(path)}`.replace(/(?<=[^/])\/$/, ""));
}

export function predictAssumed(folders: readonly string[], builds: Builds): PredictedArchive[] {
  const { ledger, loose } = builds.workshop;
  ledger.assumed.add(
    "a Mac host, in debug, profile and release, and that every zip is published: no builder file publishes one from a Mac",
  );
  if (loose)
    ledger.assumed.add(
      "that calls to absent templates declare targets, and that absent imports may define any variable: there is no .gn file",
    );

  const byContent = new Map<string, PredictedArchive>();
  for (const mode of MODES) {
    const folder = new OutFolder(builds.workshop, optionsFor(mode, builds), (build) =>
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

export function predictConfigured(
  spec: ConfiguredBuild,
  folders: () => string[],
  builds: Builds,
): PredictedArchive[] {
  const overrides = { ...(builds.workshop.loose ? MAC_VARIABLES : {}), ...builds.gnArgs, ...spec.gnArgs };
  const at = spec.at ?? { file: { path: "codesign-audit.json", text: "" }, start: 0, end: 0 };
  const named = (build: Build) =>
    spec.targets.flatMap((text) => {
      const label = build.label(text);
      const found = label && build.target(label);
      if (found?.kind === "found") return found.target;
      const error =
        found?.kind === "failed"
          ? found.error
          : new SourceError(`the build ${spec.name} names ${text}, which is no target`, at);
      builds.workshop.ledger.fail(error);
      return [];
    });
  const pick = spec.targets.length > 0 ? named : (build: Build) => targetsIn(build, folders(), builds);
  const folder = new OutFolder(builds.workshop, { ...HOST, outDir: "//out/configured", overrides }, pick);
  return archivesOf(folder, builds, spec.name);
}

function optionsFor(mode: string, builds: Builds): BuildOptions {
  const outFolder = `out/host_${mode}`;
  const viaScript = optionsFromScript(mode, outFolder, builds);
  const assumed = { ...(builds.workshop.loose ? MAC_VARIABLES : {}), flutter_runtime_mode: mode };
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

/** We chose to evaluate these folders for a Mac, so one that refuses our args is not at fault. */
function targetsIn(build: Build, folders: readonly string[], { workshop: { ledger } }: Builds): Target[] {
  return folders.flatMap((folder) => {
    const found = build.targetsIn(folder);
    const targets = found.kind === "found" ? found.targets : [];
    const errors = found.kind === "failed" ? [found.error] : build.closure(targets).errors;
    const refusal = errors.find(({ assertion }) => assertion);
    if (refusal && ASSERTS_SYSTEM.test(lineAt(refusal.at))) {
      ledger.notChecked.add(`${folder}, which asserts that it is for another system`);
    } else if (refusal) {
      const reason = `an assertion fails with the assumed args (${refusal.message})`;
      const remedy = "supply the args with --gn-arg, or name the builds in the config";
      ledger.gaps.push({ question: `what ${folder} packs`, cause: { reason, at: refusal.at, remedy } });
    } else if (found.kind === "failed") ledger.fail(found.error);
    return refusal ? [] : targets;
  });
}

function lineAt({ file, start }: Span): string {
  return lineText(file, positionAt(file, start).line);
}

function archivesOf(
  folder: OutFolder,
  { workshop: { ledger } }: Builds,
  builder?: string,
): PredictedArchive[] {
  return folder.zips().flatMap(({ path, node }) => {
    const name = path
      .replace(/^.*\bzip_archives\/|^out\/[^/]+\//, "")
      .replaceAll(HOLE, "*")
      .replace(/\/+/g, "/");
    const { result: archive, error } = ledger.attempt(() =>
      toArchive(node(), { name, builder, madeBy: "gn" }),
    );
    for (const cause of folder.unmade.splice(0)) {
      ledger.gaps.push({ builder, archive: name, question: `whether ${name} can be packed`, cause });
    }
    if (!error) return archive;
    ledger.skip(name);
    return [];
  });
}
