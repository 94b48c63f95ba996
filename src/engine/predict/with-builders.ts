// Predicts the zips that one builder publishes.
import { posix } from "node:path";
import type { Archive } from "../../model/facts/archive.js";
import type { UnproducedArchive } from "../../model/facts/checkout.js";
import { pathNotInCheckout } from "../../model/source.js";
import type { Span, Unknown } from "../../model/source.js";
import type { Builder, BuildSpec, Publication } from "../builders/builder-file.js";
import { unknownsOf } from "./absent/unknowns.js";
import { runGenerators } from "./builder-generators.js";
import type { BuilderFiles } from "./builder-generators.js";
import type { Builds } from "./builds.js";
import { NO_BUILD_CONFIG } from "./files/diagnostics.js";
import type { NeededFile, UnmadeFile } from "./files/diagnostics.js";
import type { FileNode } from "./files/file-nodes.js";
import { opaque } from "./files/node-edits.js";
import { toArchive } from "./files/to-archive.js";
import { OutFolder } from "./gn/out-folder.js";
import type { PredictionContext } from "./gn/out-folder.js";

export interface PredictedArchive extends Archive {
  readonly realm?: string | undefined;
  /** Where the builder file names the zip. */
  readonly publishedAt?: Span | undefined;
}

/** The files from which a zip is uploaded: the outputs of one build, or the files that the generators leave. */
interface Origin extends BuilderFiles {
  /** Returns the packed files that nothing is known to make, and that were found since the last call. */
  takeUnmade(): UnmadeFile[];
}

export async function predictBuilder(builder: Builder, builds: Builds): Promise<PredictedArchive[]> {
  const archives: PredictedArchive[] = [];
  const publish = (publication: Publication, origin: Origin) =>
    archives.push(...predictZip(builder, publication, origin, builds.context));

  const generated: Publication[] = [...builder.published];
  for (const spec of builder.builds.filter(({ onMac }) => onMac)) {
    if (spec.tasks.length > 0 || !spec.flags) generated.push(...spec.published);
    else
      for (const publication of spec.published)
        publish(publication, buildOrigin(spec, builds.of(spec, builder.name)));
  }
  if (generated.length === 0) return archives;

  const files = await runGenerators(builder, builds, generated);
  for (const publication of generated) publish(publication, { ...files, takeUnmade: () => [] });
  return archives;
}

function buildOrigin({ outFolder }: BuildSpec, folder: OutFolder | Unknown): Origin {
  const build = folder instanceof OutFolder ? folder : undefined;
  return {
    lookup: (path) => (folder instanceof OutFolder ? folder.uploaded(path) : opaque(folder)),
    zips: () => build?.zips() ?? [],
    whyNot: (path) => build?.whyNot(path),
    takeUnmade: () => build?.unmade.splice(0) ?? [],
    tasks: [],
    outFolders: [outFolder],
    unbuilt: new Map(),
  };
}

/** Returns the zip if it can be checked. Otherwise it records the reason in the diagnostics, and returns no zip. */
function predictZip(
  builder: Builder,
  publication: Publication,
  origin: Origin,
  context: PredictionContext,
): PredictedArchive[] {
  const { diagnostics, loose } = context;
  const { name, source, realm, at: publishedAt } = publication;
  const where = { builder: builder.name, archive: name };
  const unproduced: UnproducedArchive = { ...where, source, publishedAt, made: [] };
  diagnostics.published.add(name);
  const { result, error } = diagnostics.withFirstError(() => {
    const node = origin.lookup(source);
    if (node?.kind !== "zip") return node && causeOf(node, publication);
    const madeBy = /\.gni?$/.test(node.declaredAt?.file.path ?? ".gn") ? "gn" : "generator";
    return toArchive(node, { name, builder: builder.name, madeBy });
  });
  const unmade = origin.takeUnmade();
  const unknowns = result ? unknownsOf(result) : { whole: [], parts: [] };
  const causes = [...unknowns.whole, ...unknowns.parts];
  const isUnbuilt = ({ absent = "" }: Unknown) => origin.unbuilt.has(absent);
  const script = absentScript(causes, origin, context);
  const files = error ? [] : absentBuildFiles(source, result, unmade, origin, context);

  if (script) diagnostics.skipForAbsentFile({ ...where, file: script, unproduced });
  else if (files.length > 0) for (const file of files) diagnostics.skipForAbsentFile({ ...where, file });
  else if (error || causes.some(({ followsError }) => followsError) || unknowns.whole.some(isUnbuilt))
    diagnostics.skipForErrors(name);
  else if (!result && loose)
    diagnostics.gaps.push({
      ...where,
      question: `whether ${name} is made`,
      cause: { ...NO_BUILD_CONFIG, at: publishedAt },
    });
  else if (!result) {
    // A zip that the builder also publishes cannot be the missing zip under another name.
    const sources = [builder, ...builder.builds].flatMap(({ published }) => published.map((it) => it.source));
    const made = origin.zips().filter(({ path }) => !sources.includes(path));
    diagnostics.unproduced.push({ ...unproduced, made, cause: origin.whyNot(source) });
  } else if ("reason" in result) {
    diagnostics.noteUnmade(
      unmade.filter(({ fault }) => fault),
      name,
      builder.name,
    );
    diagnostics.gaps.push({ ...where, question: `what ${name} holds`, cause: result });
  } else {
    diagnostics.noteUnmade(unmade, name, builder.name);
    for (const { absent } of causes.filter(isUnbuilt))
      diagnostics.notChecked.add(`what ${name} takes from ${absent}, until that is built`);
    return [{ ...result, realm, publishedAt }];
  }
  return [];
}

/** Returns a task's absent script, or an absent module whose name is a near match of a file beside the script. */
function absentScript(
  causes: readonly Unknown[],
  { tasks }: Origin,
  { absent: { paths } }: PredictionContext,
): NeededFile | undefined {
  for (const { absent, at } of causes) {
    for (const task of absent === undefined ? [] : tasks) {
      const path = posix.normalize(task.script);
      if (absent === path && (path.startsWith("out/") || paths.lacks(path))) return { path, at: task.at };
      const module = `${posix.dirname(path)}/${absent?.split(".")[0]}.py`;
      if (at && paths.lacks(module) && paths.nearMatch(module)) return { path: module, at };
    }
  }
  return undefined;
}

/** Returns the absent build files without which the zip at `source` cannot be checked. */
function absentBuildFiles(
  source: string,
  zip: Archive | Unknown | undefined,
  unmade: readonly UnmadeFile[],
  { outFolders, unbuilt }: Origin,
  { absent }: PredictionContext,
): readonly NeededFile[] {
  if (!zip) return absent.mayMake([source], outFolders);
  const causes = Object.values(unknownsOf(zip)).flat();
  // Only BUILD.gn files count here. A value that an absent import leaves unknown is reported where it is used, and the
  // rest of the zip is checked.
  const named = causes
    .flatMap((cause) => pathNotInCheckout(cause) ?? [])
    .filter((path) => path.endsWith("BUILD.gn"));
  const packed = unmade.flatMap(({ path }) => path ?? []);
  return [
    ...causes.flatMap((cause) => unbuilt.get(cause.absent ?? "") ?? []),
    ...(named.length > 0 ? absent.mayMake([], outFolders).filter(({ path }) => named.includes(path)) : []),
    ...(packed.length > 0 ? absent.mayMake(packed, outFolders) : []),
    ...("reason" in zip ? [] : absent.mayExplain(zip, outFolders)),
  ];
}

function causeOf(node: FileNode, { source, at }: Publication): Unknown {
  const cause =
    node.kind === "opaque" ? node.cause : { reason: `${source} is made in a way that is not modelled` };
  return { ...cause, at: cause.at ?? at };
}
