// The read stage of `verify` and `pin`, which reads every source and matches the code with the pins.
import { join } from "node:path";
import { mapConcurrently } from "../../io/concurrency.js";
import { DOWNLOADS_AT_ONCE } from "../../io/limits.js";
import type { SignerPin } from "../../model/config.js";
import type { UnfollowedTarget, XcodePin } from "../../model/facts/project.js";
import { addTo } from "../../model/groups.js";
import type { Failure } from "../../model/reports/report.js";
import { wasSearched } from "./pins.js";
import { readSource } from "./read-source.js";
import type { Code, SourceFacts } from "./read-source.js";
import type { Request } from "./request.js";
import type { Sources } from "./sources.js";

/** An outermost piece of code, with the facts of its source and the pins that apply to it. */
export interface Dependency extends Code {
  readonly sourceFacts: SourceFacts;
  readonly pins: readonly SignerPin[];
  readonly xcodePins: readonly XcodePin[];
}

/** Everything that a run read, which the rules and the report work from. */
export interface VerifyFacts {
  readonly bySource: readonly SourceFacts[];
  readonly unfollowed: readonly UnfollowedTarget[];
  readonly failures: Failure[];
  readonly dependencies: readonly Dependency[];
  /** Whether the run searched every place where a pin could match. */
  readonly covers: (pin: SignerPin) => boolean;
  /** The pins that apply to no code of the run. */
  readonly unmatchedPins: readonly SignerPin[];
  readonly unmatchedXcodePins: readonly XcodePin[];
}

/** Binary targets are downloaded a few at a time. Other inputs are read one at a time, to limit memory. */
function readSources({ sources }: Sources, request: Request): Promise<SourceFacts[]> {
  const atOnce = sources.every(({ target }) => target) ? DOWNLOADS_AT_ONCE : 1;
  return mapConcurrently(sources, atOnce, (source) => readSource(source, request));
}

function failuresOf(sources: Sources, bySource: readonly SourceFacts[]): Failure[] {
  const ofReadings = bySource.flatMap(({ source, tree, project, error }) =>
    [
      ...(project?.errors ?? []),
      ...(tree?.unreadable.map((it) => it.error.message) ?? []),
      ...(error ? [error.message] : []),
    ].map((message) => ({ input: source.location, message })),
  );
  return [...sources.failures, ...ofReadings];
}

/** A Mac's file system ignores case and Unicode form, so a project may spell a path either way. */
function folded(hostPath: string): string {
  return hostPath.normalize().toLowerCase();
}

/** Matches the pins of a request with the code that was read. */
export function matchPins(
  sources: Sources,
  bySource: readonly SourceFacts[],
  { base, config, pinsFor }: Request,
): VerifyFacts {
  const allXcodePins = bySource.flatMap(({ project }) => project?.xcodePins ?? []);
  const xcodePinsByPath = new Map<string, XcodePin[]>();
  for (const pin of allXcodePins) addTo(xcodePinsByPath, folded(pin.hostPath), pin);
  const dependencies = bySource.flatMap((sourceFacts) =>
    sourceFacts.code.map((code) => ({
      ...code,
      sourceFacts,
      pins: pinsFor(code.namesOf(code.signature.path)),
      xcodePins: xcodePinsByPath.get(folded(code.hostPath ?? "")) ?? [],
    })),
  );

  const failedManifests = bySource.flatMap(({ source, error }) =>
    error ? (source.target?.manifest ?? []) : [],
  );
  const manifests = sources.wholeManifests.filter((it) => !failedManifests.includes(it));
  const read = [
    ...bySource.flatMap(({ searched }) => searched ?? []),
    ...manifests.map((it) => base.locate(it)),
  ];
  const unread = bySource.flatMap(({ searched, tree }) =>
    searched === undefined ? [] : (tree?.unreadable.map(({ path }) => join(searched, path)) ?? []),
  );
  const applied = new Set(dependencies.flatMap((it) => [...it.pins, ...it.xcodePins]));
  return {
    bySource,
    unfollowed: sources.unfollowed,
    failures: failuresOf(sources, bySource),
    dependencies,
    covers: (pin) => wasSearched(pin, base, { read, unread }),
    unmatchedPins: config.signers.filter((pin) => !applied.has(pin)),
    unmatchedXcodePins: allXcodePins.filter((pin) => !applied.has(pin)),
  };
}

export async function readFacts(sources: Sources, request: Request): Promise<VerifyFacts> {
  return matchPins(sources, await readSources(sources, request), request);
}
