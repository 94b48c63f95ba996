// Everything that a run sources, with the pins that apply to it. `verify` and `pin` both start from this.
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

export interface Dependency extends Code {
  readonly reading: SourceFacts;
  readonly pins: readonly SignerPin[];
  readonly xcodePins: readonly XcodePin[];
}

export interface VerifyFacts {
  readonly readings: readonly SourceFacts[];
  readonly unfollowed: readonly UnfollowedTarget[];
  readonly failures: Failure[];
  readonly dependencies: readonly Dependency[];
  /** Whether the run searched every place where a pin could match. */
  readonly covers: (pin: SignerPin) => boolean;
  /** The pins that apply to no code of the run. */
  readonly unmatchedPins: readonly SignerPin[];
  readonly unmatchedXcodePins: readonly XcodePin[];
}

/** Binary targets are downloaded a few at a time. Other inputs are read in turn, which bounds memory. */
function readSources({ sources }: Sources, request: Request): Promise<SourceFacts[]> {
  const atOnce = sources.every(({ target }) => target) ? DOWNLOADS_AT_ONCE : 1;
  return mapConcurrently(sources, atOnce, (source) => readSource(source, request));
}

function failuresOf(sources: Sources, readings: readonly SourceFacts[]): Failure[] {
  const ofReadings = readings.flatMap(({ source, tree, project, error }) =>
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
  readings: readonly SourceFacts[],
  { base, config, pinsFor }: Request,
): VerifyFacts {
  const allXcodePins = readings.flatMap(({ project }) => project?.xcodePins ?? []);
  const xcodePinsByPath = new Map<string, XcodePin[]>();
  for (const pin of allXcodePins) addTo(xcodePinsByPath, folded(pin.hostPath), pin);
  const dependencies = readings.flatMap((reading) =>
    reading.code.map((code) => ({
      ...code,
      reading,
      pins: pinsFor(code.namesOf(code.signature.path)),
      xcodePins: xcodePinsByPath.get(folded(code.hostPath ?? "")) ?? [],
    })),
  );

  const failedManifests = readings.flatMap(({ source, error }) =>
    error ? (source.target?.manifest ?? []) : [],
  );
  const manifests = sources.wholeManifests.filter((it) => !failedManifests.includes(it));
  const read = [
    ...readings.flatMap(({ searched }) => searched ?? []),
    ...manifests.map((it) => base.locate(it)),
  ];
  const unread = readings.flatMap(({ searched, tree }) =>
    searched === undefined ? [] : (tree?.unreadable.map(({ path }) => join(searched, path)) ?? []),
  );
  const applied = new Set(dependencies.flatMap((it) => [...it.pins, ...it.xcodePins]));
  return {
    readings,
    unfollowed: sources.unfollowed,
    failures: failuresOf(sources, readings),
    dependencies,
    covers: (pin) => wasSearched(pin, base, { read, unread }),
    unmatchedPins: config.signers.filter((pin) => !applied.has(pin)),
    unmatchedXcodePins: allXcodePins.filter((pin) => !applied.has(pin)),
  };
}

export async function readFacts(sources: Sources, request: Request): Promise<VerifyFacts> {
  return matchPins(sources, await readSources(sources, request), request);
}
