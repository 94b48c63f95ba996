// What a prediction has met on its way, besides archives.
import { labelText } from "../gn/index.js";
import type { Build, Gap as WalkGap, Target } from "../gn/index.js";
import type { CheckoutFacts, Gap, MetadataKey, UnbuiltInput, UnproducedArchive } from "../model/checkout.js";
import { SourceError } from "../model/errors.js";
import type { SourceFile } from "../model/source.js";
import { nearest } from "../model/text.js";

export class Ledger {
  readonly errors: CheckoutFacts["errors"][number][] = [];
  readonly unproduced: UnproducedArchive[] = [];
  readonly unbuilt: UnbuiltInput[] = [];
  readonly gaps: Gap[] = [];
  readonly scripts = new Map<string, readonly string[]>();
  readonly assumed = new Set<string>();
  readonly notChecked = new Set<string>();
  /** Grows each time that an error is met, so that work which ran into one can be told from work that did not. */
  failures = 0;
  private readonly walked = new Set<Target>();

  fail(error: SourceError, builder?: string): void {
    this.failures++;
    this.errors.push({ error, builder });
  }

  /** Runs `work`, and forgets the errors that it meets. */
  withoutErrors<T>(work: () => T): T {
    const [known, failures] = [this.errors.length, this.failures];
    const result = work();
    this.errors.length = known;
    this.failures = failures;
    return result;
  }

  noteWalk(
    build: Build,
    targets: Iterable<Target>,
    gaps: readonly WalkGap[],
    errors: readonly SourceError[],
  ): void {
    for (const error of errors) this.fail(error);
    for (const target of targets) this.walked.add(target);
    for (const gap of gaps) {
      if (gap.why.kind === "failed") this.fail(gap.why.error);
      else if (gap.why.kind === "missing" && !gap.dep.maybe && !gap.from.maybe)
        this.fail(unresolved(build, gap));
    }
  }

  /** The metadata keys of the targets that were walked, but for those that some source names in a string. */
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

function unresolved(build: Build, { dep: { label, at } }: WalkGap): SourceError {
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
