// The zips that one builder publishes.
import type { Archive } from "../model/archive.js";
import type { Span, Unknown } from "../model/source.js";
import { parentPath } from "../tree/tree.js";
import type { Builder, BuildSpec, Publication } from "./builders.js";
import type { Builds } from "./builds.js";
import type { BuiltFiles, FileNode, Lookup } from "./files.js";
import { OutFolder } from "./gn/out-folder.js";
import { toArchive } from "./to-archive.js";

export interface PredictedArchive extends Archive {
  readonly realm?: string | undefined;
  /** Where the builder file names it. */
  readonly publishedAt?: Span | undefined;
}

export async function predictBuilder(builder: Builder, builds: Builds): Promise<PredictedArchive[]> {
  const { ledger } = builds.workshop;
  const archives: PredictedArchive[] = [];
  const gap = (archive: string, question: string, cause: Unknown) =>
    ledger.gaps.push({ builder: builder.name, archive, question, cause });

  /** `find` gives the file to upload, and `made` the zips that are made instead. */
  function publish(publication: Publication, find: Lookup, made: () => { path: string; at?: Span }[]): void {
    const { name, source, realm, at: publishedAt } = publication;
    const failures = ledger.failures;
    const node = find(source);
    const madeBy =
      node?.kind === "zip" && /\.gni?$/.test(node.declaredAt?.file.path ?? ".gn") ? "gn" : "generator";
    const archive = node?.kind === "zip" && toArchive(node, { name, builder: builder.name, madeBy });
    if (ledger.failures > failures) skip(publication);
    else if (archive) archives.push({ ...archive, realm, publishedAt });
    else if (node) gap(name, `what ${name} holds`, causeOf(node, publication));
    else ledger.unproduced.push({ builder: builder.name, archive: name, source, publishedAt, made: made() });
  }

  function skip({ name }: Publication): void {
    ledger.notChecked.add(`${name}, until the errors in the files that make it are mended`);
  }

  function publishFromGn(spec: BuildSpec, publication: Publication): void {
    const folder = builds.of(spec, builder.name);
    if (!(folder instanceof OutFolder)) {
      if (folder.failed) skip(publication);
      else gap(publication.name, `what ${publication.name} holds`, folder.cause);
      return;
    }
    const find = (path: string) => {
      const node = folder.uploaded(path);
      if (!node && folder.broken) ledger.failures++;
      return node;
    };
    const known = archives.length;
    publish(publication, find, () => folder.zips());
    const unmade = folder.unmade.splice(0);
    for (const cause of archives.length > known ? unmade : [])
      gap(publication.name, `whether ${publication.name} can be packed`, cause);
  }

  const generated: Publication[] = [...builder.published];
  for (const spec of builder.builds.filter(({ onMac }) => onMac)) {
    if (spec.tasks.length > 0 || !spec.flags) generated.push(...spec.published);
    else for (const publication of spec.published) publishFromGn(spec, publication);
  }
  if (generated.length === 0) return archives;

  const failures = ledger.failures;
  const after = await runGenerators(builder, builds, generated);
  const blocked = ledger.failures > failures;
  for (const publication of generated) {
    const find = (path: string) => {
      const node = after.lookup(path);
      // What follows from an error is not reported as a second fault.
      if ((blocked || after.starved) && (node?.kind !== "zip" || node.root.incomplete || blocked))
        ledger.failures++;
      return node;
    };
    publish(publication, find, () => zipsBeside(after.lookup, publication.source));
  }
  return archives;
}

function causeOf(node: FileNode, { source, at }: Publication): Unknown {
  const cause =
    node.kind === "opaque" ? node.cause : { reason: `${source} is made in a way that is not modelled` };
  return { ...cause, at: cause.at ?? at };
}

function zipsBeside(lookup: Lookup, path: string): { path: string; at?: Span }[] {
  const folder = lookup(parentPath(path));
  return [...(folder?.kind === "folder" ? folder.children : [])].flatMap(([name, node]) =>
    node.kind === "zip" ? { path: `${parentPath(path)}/${name}`, at: node.declaredAt } : [],
  );
}

/** Each build's own tasks run first, then the builder's, over the out folders of all its builds. */
async function runGenerators(
  builder: Builder,
  builds: Builds,
  published: readonly Publication[],
): Promise<{ lookup: Lookup; starved: boolean }> {
  const { ledger, source, scripts } = builds.workshop;
  const specs = builder.builds
    .filter(({ flags }) => flags)
    .toSorted((a, b) => b.outFolder.length - a.outFolder.length);
  const ownerOf = (path: string) => specs.find(({ outFolder }) => `${path}/`.startsWith(`${outFolder}/`));

  const built: BuiltFiles = {
    outFolders: specs.map(({ outFolder }) => outFolder),
    lookup(path) {
      const spec = ownerOf(path);
      // Whatever a local build has left in out/ says nothing about the builder.
      if (!spec) return `${path}/`.startsWith("out/") ? undefined : source(path);
      const folder = builds.of(spec, builder.name);
      if (folder instanceof OutFolder ? folder.broken : folder.failed) ledger.failures++;
      return folder instanceof OutFolder
        ? folder.at(path)
        : { kind: "opaque", cause: folder.cause, expected: false };
    },
  };

  const tasks = [
    ...builder.builds.filter(({ onMac }) => onMac).flatMap((spec) => spec.tasks),
    ...builder.tasks,
  ];
  ledger.scripts.set(
    builder.name,
    tasks.map(({ script }) => script),
  );
  const hostCpu = builder.builds.find(({ onMac }) => onMac)?.hostCpu ?? "arm64";
  const failures = ledger.failures;
  const { lookup, errors, unbuilt } = await scripts.runGenerators(
    tasks,
    built,
    hostCpu,
    published.map((it) => it.source),
  );
  const trustworthy = ledger.failures === failures;
  for (const error of errors)
    ledger.fail(error, error.at.file === tasks[0]?.at.file ? builder.name : undefined);
  for (const { path, at, task } of trustworthy ? unbuilt : []) {
    const spec = ownerOf(path);
    const build = spec && { name: spec.name, targetsAt: spec.targetsAt };
    ledger.unbuilt.push({
      builder: builder.name,
      script: task.script,
      path,
      readAt: at,
      taskAt: task.at,
      build,
    });
  }
  return { lookup, starved: unbuilt.length > 0 };
}
