// Reads the builder files, as flutter/ci/builders/README.md describes them.
import { posix } from "node:path";
import { BUILDERS_FOLDER } from "../../model/builders-folder.js";
import { SourceError } from "../../model/errors.js";
import type { Span } from "../../model/source.js";
import { decodeText } from "../../model/text.js";
import { globTree } from "../../tree/glob.js";
import { resolve, type FileTree } from "../../tree/tree.js";
import { parseJson } from "./builder-json.js";
import type { Json, JsonString } from "./builder-json.js";
import { isJson } from "./json-tree.js";

export type { JsonString };

/** A zip that a builder uploads. */
export interface Publication {
  /** The zip's name in the storage bucket. */
  readonly name: string;
  /** The uploaded file's path from the GN root. */
  readonly source: string;
  readonly realm: string | undefined;
  readonly at: Span;
}

/** A generator script with its command line. */
export interface Task {
  readonly name: string;
  readonly script: string;
  readonly parameters: readonly JsonString[];
  readonly language: string | undefined;
  readonly at: Span;
}

/** The tasks and uploads of one build, or those of a builder, which follow all its builds. */
export interface Stage {
  readonly tasks: readonly Task[];
  /** The uploaded zips. Other uploads are left out. */
  readonly published: readonly Publication[];
}

export interface BuildSpec extends Stage {
  readonly name: string;
  readonly onMac: boolean;
  readonly hostCpu: "x64" | "arm64";
  /** The flags for flutter/tools/gn in a postsubmit run. They are undefined for a build that only runs generators. */
  readonly flags: readonly JsonString[] | undefined;
  readonly flagsAt: Span;
  readonly outFolder: string;
  /** The ninja targets. The list is empty when ninja builds its default targets. */
  readonly targets: readonly JsonString[];
  readonly targetsAt: Span;
}

export interface Builder extends Stage {
  /** The file's path below the builders folder. */
  readonly name: string;
  readonly builds: readonly BuildSpec[];
  /** The errors in the file that do not keep it from being read. */
  readonly faults: readonly SourceError[];
}

const MAC_DIMENSION = /^os=(.*\|)?mac/i;

export function builderNames(tree: FileTree): string[] {
  const folder = resolve(tree, BUILDERS_FOLDER);
  return folder === undefined ? [] : globTree(tree, folder, "**/*.json");
}

/** Returns undefined when the builder has no build on a Mac, or names no zip. Throws `SourceError`. */
export function readBuilder(tree: FileTree, name: string): Builder | undefined {
  const path = `${resolve(tree, BUILDERS_FOLDER) ?? BUILDERS_FOLDER}/${name}`;
  const file = { path, text: decodeText(tree.read(path)).text };
  // A build that names no system runs on its builder's system. By convention, the file's name starts with that.
  const macByName = /^mac/i.test(posix.basename(name));
  if (!macByName && !/"os=[^"]*mac/i.test(file.text)) return undefined;
  // Many builders only run tests. They are large, and reading them with positions is slow.
  if (!/\.zip/i.test(file.text) && isJson(file.text)) return undefined;

  const faults: SourceError[] = [];
  const top = parseJson(file, faults);
  const isSingleBuild =
    top.field("builds") === undefined && (top.field("gn") ?? top.field("ninja")) !== undefined;
  const builds = (isSingleBuild ? [top] : top.list("builds")).map((build) => readBuild(build, macByName));
  if (!builds.some((build) => build.onMac)) return undefined;
  if (isSingleBuild) return { name, builds, tasks: [], published: [], faults };

  const published = top.list("archives").flatMap((archive) => {
    const [source, destination] = [archive.field("source")?.string(), archive.field("destination")?.string()];
    if (source && destination) return publication(source, destination.text, archive);
    const given = source ?? destination;
    if (given && isZip(given.text)) {
      const message = `the archive ${given.text} in ${path} has no "${source ? "destination" : "source"}"`;
      faults.push(new SourceError(message, given.at, "give it both a source and a destination"));
    }
    return [];
  });
  return { name, builds, tasks: readTasks(top), published, faults };
}

function readBuild(build: Json, macByName: boolean): BuildSpec {
  const dimensions = build.list("drone_dimensions").map((dimension) => dimension.string().text);
  const system = dimensions.find((dimension) => dimension.startsWith("os="));
  const flags = build.field("postsubmit_overrides")?.field("gn") ?? build.field("gn");
  const ninja = build.field("ninja");
  const config = ninja?.field("config")?.string().text;
  const name = build.field("name")?.string().text ?? config ?? "";
  const targets = ninja?.list("targets").map((target) => target.string()) ?? [];
  const onMac = system === undefined ? macByName : MAC_DIMENSION.test(system);
  const words = flags?.items().map((flag) => flag.string());
  if (onMac && words && config !== undefined) build.faults.push(...outFolderFaults(words, config));
  return {
    name,
    onMac,
    hostCpu: dimensions.some((dimension) => dimension.startsWith("cpu=arm64")) ? "arm64" : "x64",
    flags: words ?? (targets.length > 0 ? [] : undefined),
    flagsAt: (flags ?? build).at,
    outFolder: posix.join("out", config ?? name),
    targets,
    targetsAt: (ninja?.field("targets") ?? ninja ?? build).at,
    tasks: readTasks(build),
    published: build.list("archives").flatMap(readUploads),
  };
}

/** Reports when gn writes one folder, named by `--target-dir`, and ninja runs in another, named by `config`. */
function outFolderFaults(flags: readonly JsonString[], config: string): SourceError[] {
  const index = flags.findLastIndex(({ text }) => /^--target-dir(=|$)/.test(text));
  const given = index < 0 ? undefined : flags[flags[index]?.text.includes("=") ? index : index + 1];
  const folder = given?.text.replace(/^--target-dir=/, "") ?? config;
  if (!given || posix.join(folder, "/") === posix.join(config, "/")) return [];
  const message = `gn writes out/${folder}, but ninja builds in out/${config}`;
  return [
    new SourceError(message, given.at, 'give --target-dir and the "config" of "ninja" the same folder'),
  ];
}

function readUploads(archive: Json): Publication[] {
  // A `cas` archive passes files between bots, and publishes nothing.
  if (archive.field("type")?.string().text === "cas") return [];
  const base = posix.join(archive.field("base_path")?.string().text ?? "", "/");
  return archive.list("include_paths").flatMap((item) => {
    const source = item.string();
    const path = posix.normalize(source.text);
    return publication(source, path.startsWith(base) ? path.slice(base.length) : path, archive);
  });
}

function isZip(name: string): boolean {
  return /\.zip$/i.test(name);
}

function publication(source: JsonString, name: string, archive: Json): Publication[] {
  if (!isZip(name)) return [];
  return [
    {
      name,
      source: posix.normalize(source.text),
      realm: archive.field("realm")?.string().text,
      at: source.at,
    },
  ];
}

function readTasks(owner: Json): Task[] {
  const generators = owner.field("generators");
  // Early builder files have an empty list here.
  if (!generators || generators.isList) return [];
  return generators.list("tasks").flatMap((task) => {
    const script = task.field("script")?.string();
    if (!script) return [];
    return {
      name: task.field("name")?.string().text ?? script.text,
      script: script.text,
      parameters: task.list("parameters").map((parameter) => parameter.string()),
      language: task.field("language")?.string().text,
      at: script.at,
    };
  });
}
