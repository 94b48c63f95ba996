// Reads the builder files, as flutter/ci/builders/README.md describes them.
import { posix } from "node:path";
import { parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import { SourceError } from "../model/errors.js";
import type { SourceFile, Span } from "../model/source.js";
import { decodeText } from "../model/text.js";
import { globTree } from "../tree/glob.js";
import { resolve, type FileTree } from "../tree/tree.js";

export const BUILDERS_FOLDER = "flutter/ci/builders";

/** A string of a builder file. */
export interface Word {
  readonly text: string;
  readonly at: Span;
}

export interface Publication {
  /** The name in the bucket. */
  readonly name: string;
  /** The file that is uploaded, from the GN root. */
  readonly source: string;
  readonly realm: string | undefined;
  readonly at: Span;
}

export interface Task {
  readonly name: string;
  readonly script: string;
  readonly parameters: readonly Word[];
  readonly language: string | undefined;
  readonly at: Span;
}

/** What a build, or a builder after its builds, runs and uploads. */
export interface Stage {
  readonly tasks: readonly Task[];
  /** Only the zips. */
  readonly published: readonly Publication[];
}

export interface BuildSpec extends Stage {
  readonly name: string;
  readonly onMac: boolean;
  readonly hostCpu: "x64" | "arm64";
  /** For flutter/tools/gn, as after a merge. Undefined for a build that only runs generators. */
  readonly flags: readonly Word[] | undefined;
  readonly flagsAt: Span;
  readonly outFolder: string;
  /** Ninja's names. Empty for its default. */
  readonly targets: readonly Word[];
  readonly targetsAt: Span;
}

export interface Builder extends Stage {
  /** The file's path below the builders folder. */
  readonly name: string;
  readonly builds: readonly BuildSpec[];
}

const MAC_DIMENSION = /^os=(.*\|)?mac/i;

export function builderNames(tree: FileTree): string[] {
  const folder = resolve(tree, BUILDERS_FOLDER);
  return folder === undefined ? [] : globTree(tree, folder, "**/*.json");
}

/** Undefined when it has no build on a Mac, or names no zip. Throws `SourceError`. */
export function readBuilder(tree: FileTree, name: string): Builder | undefined {
  const path = `${resolve(tree, BUILDERS_FOLDER) ?? BUILDERS_FOLDER}/${name}`;
  const file = { path, text: decodeText(tree.read(path)).text };
  // A build that names no system runs on its builder's, which the file's name tells by convention.
  const macByName = /^mac/i.test(posix.basename(name));
  if (!macByName && !/"os=[^"]*mac/i.test(file.text)) return undefined;
  // Many builders only run tests. They are large, and reading them with positions is slow.
  if (!file.text.includes(".zip") && isJson(file.text)) return undefined;

  const top = parse(file);
  const single = top.field("builds") === undefined && (top.field("gn") ?? top.field("ninja")) !== undefined;
  const builds = (single ? [top] : top.list("builds")).map((build) => readBuild(build, macByName));
  if (!builds.some((build) => build.onMac)) return undefined;
  if (single) return { name, builds, tasks: [], published: [] };

  const published = top.list("archives").flatMap((archive) => {
    const [source, destination] = [archive.field("source")?.word(), archive.field("destination")?.word()];
    return source && destination ? publication(source, destination.text, archive) : [];
  });
  return { name, builds, tasks: readTasks(top), published };
}

function readBuild(build: Json, macByName: boolean): BuildSpec {
  const dimensions = build.list("drone_dimensions").map((dimension) => dimension.word().text);
  const system = dimensions.find((dimension) => dimension.startsWith("os="));
  const flags = build.field("postsubmit_overrides")?.field("gn") ?? build.field("gn");
  const ninja = build.field("ninja");
  const config = ninja?.field("config")?.word().text;
  const name = build.field("name")?.word().text ?? config ?? "";
  const targets = ninja?.list("targets").map((target) => target.word()) ?? [];
  return {
    name,
    onMac: system === undefined ? macByName : MAC_DIMENSION.test(system),
    hostCpu: dimensions.some((dimension) => dimension.startsWith("cpu=arm64")) ? "arm64" : "x64",
    flags: flags?.items().map((flag) => flag.word()) ?? (targets.length > 0 ? [] : undefined),
    flagsAt: (flags ?? build).at,
    outFolder: posix.join("out", config ?? name),
    targets,
    targetsAt: (ninja?.field("targets") ?? ninja ?? build).at,
    tasks: readTasks(build),
    published: build.list("archives").flatMap(readUploads),
  };
}

function readUploads(archive: Json): Publication[] {
  // A `cas` archive passes files between bots, and publishes nothing.
  if (archive.field("type")?.word().text === "cas") return [];
  const base = posix.join(archive.field("base_path")?.word().text ?? "", "/");
  return archive.list("include_paths").flatMap((item) => {
    const source = item.word();
    const path = posix.normalize(source.text);
    return publication(source, path.startsWith(base) ? path.slice(base.length) : path, archive);
  });
}

function publication(source: Word, name: string, archive: Json): Publication[] {
  if (!name.endsWith(".zip")) return [];
  return [
    { name, source: posix.normalize(source.text), realm: archive.field("realm")?.word().text, at: source.at },
  ];
}

function readTasks(owner: Json): Task[] {
  const generators = owner.field("generators");
  // Early builder files have an empty list here.
  if (!generators || generators.isList) return [];
  return generators.list("tasks").flatMap((task) => {
    const script = task.field("script")?.word();
    if (!script) return [];
    return {
      name: task.field("name")?.word().text ?? script.text,
      script: script.text,
      parameters: task.list("parameters").map((parameter) => parameter.word()),
      language: task.field("language")?.word().text,
      at: script.at,
    };
  });
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function parse(file: SourceFile): Json {
  const errors: ParseError[] = [];
  const wrong = (what: string, start: number, length: number) =>
    new SourceError(`${file.path} is not valid JSON: ${what}`, { file, start, end: start + length });
  let root: Node | undefined;
  try {
    root = parseTree(file.text, errors, { disallowComments: true });
  } catch (error) {
    throw error instanceof RangeError ? wrong("it is nested too deeply", 0, 1) : error;
  }
  const [first] = errors;
  if (root && !first) return new Json(file, root);
  const code = first ? printParseErrorCode(first.error) : "ValueExpected";
  throw wrong(code.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase(), first?.offset ?? 0, first?.length ?? 0);
}

/** A JSON value that knows its place. Asking it for the wrong type is an error at that place. */
class Json {
  constructor(
    private readonly file: SourceFile,
    private readonly node: Node,
  ) {}

  get at(): Span {
    return { file: this.file, start: this.node.offset, end: this.node.offset + this.node.length };
  }

  get isList(): boolean {
    return this.node.type === "array";
  }

  field(name: string): Json | undefined {
    const property = this.expect("object", "an object").children?.findLast(
      (it) => it.children?.[0]?.value === name,
    );
    const value = property?.children?.[1];
    return value && value.type !== "null" ? new Json(this.file, value) : undefined;
  }

  items(): Json[] {
    return (this.expect("array", "a list").children ?? []).map((item) => new Json(this.file, item));
  }

  list(name: string): Json[] {
    return this.field(name)?.items() ?? [];
  }

  word(): Word {
    return { text: String(this.expect("string", "a string").value), at: this.at };
  }

  private expect(type: Node["type"], described: string): Node {
    if (this.node.type === type) return this.node;
    throw new SourceError(`${this.file.path} needs ${described} here`, this.at);
  }
}
