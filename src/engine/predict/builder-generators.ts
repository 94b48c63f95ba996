// Runs the generators of one builder on the outputs of its builds.
import type { Builder, Publication, Task } from "../builders/builder-file.js";
import type { Builds } from "./builds.js";
import { causeFromError } from "./files/diagnostics.js";
import type { NeededFile } from "./files/diagnostics.js";
import type { BuiltFiles } from "./files/file-nodes.js";
import { opaque } from "./files/node-edits.js";
import type { GeneratorResult } from "./files/scripts-interface.js";
import { OutFolder } from "./gn/out-folder.js";

export interface BuilderFiles extends Pick<GeneratorResult, "lookup" | "zips" | "whyNot"> {
  readonly tasks: readonly Task[];
  readonly outFolders: readonly string[];
  /** Maps each script input that is not built to the absent files that may have built it. */
  readonly unbuilt: ReadonlyMap<string, readonly NeededFile[]>;
}

/** Runs each build's own tasks and then the builder's tasks, on the out folders of all its builds. */
export async function runGenerators(
  builder: Builder,
  builds: Builds,
  published: readonly Publication[],
): Promise<BuilderFiles> {
  const { diagnostics, absent, checkoutFile, scripts } = builds.context;
  const specs = builder.builds
    .filter(({ flags }) => flags)
    .toSorted((a, b) => b.outFolder.length - a.outFolder.length);
  const ownerOf = (path: string) => specs.find(({ outFolder }) => `${path}/`.startsWith(`${outFolder}/`));

  const folders = new Set<OutFolder>();
  const built: BuiltFiles = {
    outFolders: specs.map(({ outFolder }) => outFolder),
    lookup(path) {
      const spec = ownerOf(path);
      // Files that a local build has left in out/ say nothing about the builder, so they are ignored.
      if (!spec) return `${path}/`.startsWith("out/") ? undefined : checkoutFile(path);
      const folder = builds.of(spec, builder.name);
      if (!(folder instanceof OutFolder)) return opaque(absent.paths.markIfAbsent(folder));
      folders.add(folder);
      // When the build has an error, even a folder that exists may lack files.
      const { result, error = folder.error } = diagnostics.withFirstError(() => folder.at(path));
      if (error) return opaque(causeFromError(error));
      return result?.kind === "opaque"
        ? { ...result, cause: absent.paths.markIfAbsent(result.cause) }
        : result;
    },
  };

  const tasks = [
    ...builder.builds.filter(({ onMac }) => onMac).flatMap((spec) => spec.tasks),
    ...builder.tasks,
  ];
  diagnostics.scripts.set(
    builder.name,
    tasks.map(({ script }) => script),
  );
  for (const { script } of tasks.filter((task) => absent.paths.lacks(task.script)))
    diagnostics.notChecked.add(`what ${script} does, as it is not in the checkout`);
  const hostCpu = builder.builds.find(({ onMac }) => onMac)?.hostCpu ?? "arm64";
  const { errors, unbuilt, ...generated } = await scripts.runGenerators(
    tasks,
    built,
    hostCpu,
    published.map((it) => it.source),
  );
  for (const error of errors)
    diagnostics.addError(error, error.at.file === tasks[0]?.at.file ? builder.name : undefined);
  const causes = new Map<string, NeededFile[]>();
  for (const { path, at, task, meant } of unbuilt) {
    const spec = ownerOf(path);
    const files = absent.mayMake([path], spec ? [spec.outFolder] : []);
    causes.set(path, files);
    diagnostics.blockedChecks.push(...files.map((file) => ({ file, builder: builder.name })));
    if (files.length > 0) continue;
    const build = spec && { name: spec.name, targetsAt: spec.targetsAt };
    diagnostics.unbuilt.push({
      builder: builder.name,
      script: task.script,
      path,
      readAt: at,
      taskAt: task.at,
      build,
      meant,
    });
  }
  // A script may unpack or copy a zip that GN makes, so the unbuilt files of such zips are reported too.
  for (const { fault } of [...folders].flatMap(({ unmade }) => unmade.splice(0)))
    if (fault) diagnostics.unbuilt.push({ ...fault, builder: builder.name });
  return { ...generated, tasks, outFolders: built.outFolders, unbuilt: causes };
}
