// Collects everything that a prediction finds besides archives: errors, gaps, assumptions and unchecked zips.
import { labelText } from "../../../gn/index.js";
import type { Build, Gap as WalkGap, Target } from "../../../gn/index.js";
import { SourceError } from "../../../model/errors.js";
import type {
  CheckoutFacts,
  Gap,
  MetadataKey,
  UnbuiltPackedFile,
  UnproducedArchive,
} from "../../../model/facts/checkout.js";
import type { SourceFile, Span, Unknown } from "../../../model/source.js";
import { nearest } from "../../../model/text.js";

/** A file that the checkout lacks, with the line that names it. */
export interface NeededFile {
  /** The path from the GN root. */
  readonly path: string;
  readonly at: Span;
  /** For a build file, the label of the target whose deps or metadata are not all known without the file. */
  readonly neededBy?: string | undefined;
}

/** The reason why a packed file is not known. `fault` is set when the build provably does not make the file. */
export interface UnmadeFile extends Unknown {
  /** The file's path from the GN root. */
  readonly path?: string | undefined;
  readonly fault?: Omit<UnbuiltPackedFile, "archive" | "builder"> | undefined;
}

/** An absent file, with the builder or the zip that cannot be checked without it. */
export interface BlockedCheck {
  readonly file: NeededFile;
  readonly builder?: string | undefined;
  readonly archive?: string | undefined;
  /** Set when the file is the script that would make the zip. */
  readonly unproduced?: UnproducedArchive | undefined;
}

export class Diagnostics {
  readonly blockedChecks: BlockedCheck[] = [];
  /** The name of every zip that a builder publishes, checked or not. */
  readonly published = new Set<string>();
  readonly errors: CheckoutFacts["errors"][number][] = [];
  readonly unproduced: UnproducedArchive[] = [];
  readonly unbuilt: CheckoutFacts["unbuilt"][number][] = [];
  readonly gaps: Gap[] = [];
  readonly scripts = new Map<string, readonly string[]>();
  readonly assumed = new Set<string>();
  readonly notChecked = new Set<string>();
  private readonly walked = new Set<Target>();

  addError(error: SourceError, builder?: string): void {
    this.errors.push({ error, builder });
  }

  /** Runs `work`, and returns its result with the first error that it recorded. */
  withFirstError<T>(work: () => T): { result: T; error: SourceError | undefined } {
    const known = this.errors.length;
    return { result: work(), error: this.errors[known]?.error };
  }

  /** Runs `work`, and discards the errors that it recorded. */
  withoutErrors<T>(work: () => T): T {
    const known = this.errors.length;
    const result = work();
    this.errors.length = known;
    return result;
  }

  /**
   * Records a zip as not checked because of an error, so that the error's consequences are not reported as faults.
   */
  skipForErrors(archive: string): void {
    this.notChecked.add(`${archive}, until the errors in the files that make it are fixed`);
  }

  /** Records a zip as not checked because of an absent file, so that only the absent file is reported. */
  skipForAbsentFile(check: BlockedCheck & { readonly archive: string }): void {
    this.blockedChecks.push(check);
    this.notChecked.add(`${check.archive}, as files that make it are not in the checkout`);
  }

  /** Records the files that a zip packs and that no known target makes. */
  noteUnmade(unmade: readonly UnmadeFile[], archive: string, builder: string | undefined): void {
    for (const cause of unmade) {
      if (cause.fault) this.unbuilt.push({ ...cause.fault, archive, builder });
      else this.gaps.push({ builder, archive, question: `whether ${archive} can be packed`, cause });
    }
  }

  /** Records the errors and unresolved deps of a walk over deps, and keeps its targets for `uncollectedKeys`. */
  noteWalk(
    build: Build,
    targets: Iterable<Target>,
    gaps: readonly WalkGap[],
    errors: readonly SourceError[],
  ): void {
    for (const error of errors) this.addError(error);
    for (const target of targets) this.walked.add(target);
    for (const gap of gaps) {
      if (gap.why.kind === "failed") this.addError(gap.why.error);
      else if (gap.why.kind === "missing" && !gap.dep.maybe && !gap.from.maybe)
        this.addError(unresolvedDepError(build, gap));
    }
  }

  /** Returns the metadata keys of the walked targets, except the keys that some source file names in a string. */
  uncollectedKeys(sources: readonly SourceFile[]): MetadataKey[] {
    const named = new Map<string, boolean>();
    const keys: MetadataKey[] = [];
    for (const target of this.walked) {
      const metadata = target.variables.get("metadata");
      for (const [key, { at }] of metadata?.kind === "scope" ? metadata.members : []) {
        if (!named.has(key))
          named.set(
            key,
            sources.some(({ text }) => text.includes(`"${key}"`)),
          );
        if (named.get(key)) continue;
        const start = at.file.text.lastIndexOf(key, at.start);
        keys.push({ key, at: start < 0 ? at : { file: at.file, start, end: start + key.length } });
      }
    }
    return keys;
  }
}

/** Without a build config no toolchain says where outputs go, so no file can be proven not to be built. */
export const NO_BUILD_CONFIG: Unknown = {
  reason: "the checkout has no build config",
  remedy: "check it out inside its buildroot, which holds .gn",
};

/** Returns the cause to give for the outputs of a file that has an error. */
export function causeFromError({ message, at }: SourceError): Unknown {
  return { reason: message, at, followsError: true };
}

function unresolvedDepError(build: Build, { dep: { label, at } }: WalkGap): SourceError {
  const siblings = label && build.targetsIn(label.dir, label.toolchain);
  const names = siblings?.kind === "found" ? siblings.targets.map((target) => target.label.name) : [];
  const meant = label && nearest(label.name, names);
  return new SourceError(
    `no target ${label ? labelText(label) : ""} is declared`,
    at,
    meant
      ? `did you mean ${labelText({ ...label, name: meant })}?`
      : "correct the label, or declare the target",
  );
}
