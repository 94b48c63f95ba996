// The zips that one builder publishes.
import type { Archive } from "../model/archive.js";
import type { Span, Unknown } from "../model/source.js";
import { parentPath } from "../tree/tree.js";
import type { Builder, BuildSpec, Publication } from "./builders.js";
import type { Builds } from "./builds.js";
import type { BuiltFiles, FileNode, Lookup } from "./files.js";
import { OutFolder } from "./gn/out-folder.js";
import { hiddenBy, PARTIAL } from "./ledger.js";
import { opaque } from "./generators/node-edits.js";
import { toArchive } from "./to-archive.js";

export interface PredictedArchive extends Archive {
  readonly realm?: string | undefined;
  /** Where the builder file names it. */
  readonly publishedAt?: Span | undefined;
}

export async function predictBuilder(builder: Builder, builds: Builds): Promise<PredictedArchive[]> {
  const { ledger, loose } = builds.workshop;
  const archives: PredictedArchive[] = [];
  const gap = (archive: string, question: string, cause: Unknown) =>
    ledger.gaps.push({ builder: builder.name, archive, question, cause });

  /** `find` gives the file to upload, and `made` the zips that are made instead. */
  function publish(publication: Publication, find: Lookup, made: () => { path: string; at?: Span }[]): void {
    const { name, source, realm, at: publishedAt } = publication;
    const { result, error } = ledger.attempt(() => {
      const node = find(source);
      if (node?.kind !== "zip") return node && causeOf(node, publication);
      const madeBy = /\.gni?$/.test(node.declaredAt?.file.path ?? ".gn") ? "gn" : "generator";
      return toArchive(node, { name, builder: builder.name, madeBy });
    });
    if (error || (result && followsError(result))) ledger.skip(name);
    else if (!result && loose) gap(name, `whether ${name} is made`, { ...PARTIAL, at: publishedAt });
    else if (!result)
      ledger.unproduced.push({ builder: builder.name, archive: name, source, publishedAt, made: made() });
    else if ("reason" in result) gap(name, `what ${name} holds`, result);
    else archives.push({ ...result, realm, publishedAt });
  }

  function publishFromGn(spec: BuildSpec, publication: Publication): void {
    const folder = builds.of(spec, builder.name);
    if (!(folder instanceof OutFolder))
      return publish(
        publication,
        () => opaque(folder),
        () => [],
      );
    const known = archives.length;
    publish(
      publication,
      (path) => folder.uploaded(path),
      () => folder.zips(),
    );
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

  const lookup = await runGenerators(builder, builds, generated);
  for (const publication of generated)
    publish(publication, lookup, () => zipsBeside(lookup, publication.source));
  return archives;
}

/** Whether an error hides some of what a zip holds. */
function followsError(zip: Archive | Unknown): boolean {
  if ("reason" in zip) return zip.followsError === true;
  return [
    zip.incomplete,
    ...zip.lists.map(({ incomplete }) => incomplete),
    ...Array.from(zip.entries.values(), (entry) => (entry.kind === "opaque" ? entry.cause : entry.maybe)),
  ].some((cause) => cause?.followsError);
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
): Promise<Lookup> {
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
      if (!(folder instanceof OutFolder)) return opaque(folder);
      // With an error in the build, even a folder that is there may lack files.
      const { result, error = folder.error } = ledger.attempt(() => folder.at(path));
      return error ? opaque(hiddenBy(error)) : result;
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
  const { lookup, errors, unbuilt } = await scripts.runGenerators(
    tasks,
    built,
    hostCpu,
    published.map((it) => it.source),
  );
  for (const error of errors)
    ledger.fail(error, error.at.file === tasks[0]?.at.file ? builder.name : undefined);
  for (const { path, at, task } of unbuilt) {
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
  return lookup;
}
