// Tracks the build files that belong in the checkout and are absent, so that each can be reported once in place of its
// consequences.
import { labelText, sourcePath } from "../../../gn/index.js";
import type { Build, Gap, Label, Project, Target } from "../../../gn/index.js";
import { binariesOf } from "../../../model/facts/archive.js";
import type { Archive } from "../../../model/facts/archive.js";
import type { SourceFile, Span } from "../../../model/source.js";
import { baseName, childPath, parentPath } from "../../../tree/tree.js";
import type { NeededFile } from "../files/diagnostics.js";
import { textOf } from "../files/span-text.js";
import { COMPILED_TYPES } from "../files/target-types.js";
import type { AbsentPaths } from "./paths.js";

/** What could not be resolved while walking the deps of one out folder's targets. */
interface Unresolved {
  readonly files: Map<string, NeededFile>;
  /** The calls of templates that no file defines. */
  readonly calls: Set<Target>;
}

const IMPORT = /^([ \t]*)import\("([^"$]+)"\)/gm;

export class AbsentFiles {
  private readonly byOutFolder = new Map<string, Unresolved>();
  private readonly importsByFile = new Map<SourceFile, (NeededFile & { isConditional: boolean })[]>();

  constructor(
    readonly paths: AbsentPaths,
    private readonly project: Project,
  ) {}

  noteWalk(build: Build, targets: readonly Target[], gaps: readonly Gap[]): void {
    for (const target of targets)
      if (target.absentTemplate) this.unresolvedIn(build.outDir).calls.add(target);
    for (const { from, dep, why } of gaps) {
      // The deps of compiled code are neither packed nor listed, and a dep under an unknown condition may not be
      // needed.
      if (why.kind === "unknown" && dep.label && !dep.maybe && !from.maybe && !COMPILED_TYPES.has(from.type))
        this.noteLabel(build, dep.label, dep.at, labelText(from.label));
    }
  }

  /** Records the build file of a label that could not be loaded, if that file is absent. */
  noteLabel(build: Build, { dir }: Label, at: Span, neededBy?: string): void {
    const path = childPath(dir.slice("//".length), "BUILD.gn");
    // The build file may lie in the secondary source tree.
    if (this.paths.lacks(path) && !this.project.parsed(`//${path}`))
      this.unresolvedIn(build.outDir).files.set(`${path} ${neededBy}`, { path, at, neededBy });
  }

  private unresolvedIn(outDir: string): Unresolved {
    let unresolved = this.byOutFolder.get(outDir);
    if (!unresolved) this.byOutFolder.set(outDir, (unresolved = { files: new Map(), calls: new Set() }));
    return unresolved;
  }

  /** Returns the absent files that are imported, under any condition, by the build files that were read. */
  private imports(): (NeededFile & { isConditional: boolean })[] {
    return this.project.sources().flatMap((file) => {
      let found = this.importsByFile.get(file);
      found ??= [...file.text.matchAll(IMPORT)].flatMap(
        ({ 0: line, 1: indent = "", 2: name = "", index }) => {
          const path = sourcePath(name, `//${parentPath(file.path)}`).replace(/^\/\//, "");
          const at = { file, start: index + indent.length, end: index + line.length };
          return this.paths.lacks(path) && !this.project.parsed(`//${path}`)
            ? { path, at, isConditional: indent !== "" }
            : [];
        },
      );
      this.importsByFile.set(file, found);
      return found;
    });
  }

  /** Returns the absent files without which gn would fail, whether or not a zip depends on them. */
  requiredByGn(): NeededFile[] {
    const files = [...this.byOutFolder.values()].flatMap((it) => [...it.files.values()]);
    return [...files, ...this.imports().filter(({ isConditional }) => !isConditional)];
  }

  /**
   * Returns the absent files that may declare a target in `outFolders` that makes or lists one of `paths`. The
   * buildroot declares no such target, and a call to an absent template counts only if it mentions the file's name.
   */
  mayMake(paths: readonly string[], outFolders: readonly string[]): NeededFile[] {
    const stems = paths.map((path) =>
      baseName(path)
        .replace(/^lib|(?<=.)\..*/g, "")
        .toLowerCase(),
    );
    const mentionsFile = ({ label, calls: [call] }: Target) => {
      const text = `${label.name} ${call ? textOf(call) : ""}`.toLowerCase();
      return stems.some((stem) => text.includes(stem));
    };
    const imports = this.imports();
    return outFolders.flatMap((folder) => {
      const { files, calls } = this.unresolvedIn(`//${folder}`);
      const templates = [...calls]
        .filter(mentionsFile)
        .flatMap(({ label, absentTemplate }) =>
          imports
            .filter(
              ({ path, isConditional }) => !isConditional || absentTemplate?.reason.includes(`//${path} `),
            )
            .map(({ path, at }) => ({ path, at, below: labelText(label) })),
        );
      return [...files.values(), ...templates].filter(isEngineFile);
    });
  }

  /**
   * Returns the absent files that may explain an unlisted binary or a stale entry of a zip, or that would declare a
   * binary that is now only guessed.
   */
  mayExplain(archive: Archive, outFolders: readonly string[]): NeededFile[] {
    const { entries, lists, madeBy } = archive;
    const listed = new Set(lists.flatMap((list) => list.entries.map(({ text }) => text)));
    const binaries = binariesOf(archive);
    const mayMake = (paths: readonly string[]) => (paths.length > 0 ? this.mayMake(paths, outFolders) : []);

    const guessed = binaries.flatMap(({ leaf }) =>
      leaf && !leaf.declaredAt ? `${leaf.label.replace(/^\/\/|:.*/g, "")}/BUILD.gn` : [],
    );
    const leaves = outFolders
      .flatMap((folder) => [...this.unresolvedIn(`//${folder}`).files.values()])
      .filter(({ path }) => guessed.includes(path));
    const unlisted = binaries.flatMap(({ path }) => (listed.has(path) ? [] : path));
    const metadata = mayMake(unlisted).filter(({ neededBy = "" }) =>
      lists.some(({ collector }) => collector?.reached.has(neededBy)),
    );
    // GN names each file at the root of a zip, while a packed folder holds whatever was built into it.
    const mayBeBuilt = (path: string) => madeBy !== "gn" || path.includes("/");
    const isKnown = (path: string): boolean =>
      entries.has(path) || (path !== "" && isKnown(parentPath(path)));
    const stale = [...listed].filter((path) => mayBeBuilt(path) && !isKnown(path));
    return [...leaves, ...metadata, ...mayMake(stale)];
  }
}

function isEngineFile({ path }: NeededFile): boolean {
  return path.startsWith("flutter/");
}
