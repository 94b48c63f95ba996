// The report stage of `verify`, which lists the signatures, the dependencies and what was not checked.
import { unusedPin } from "../../../rules/project/unused-pin.js";
import { InputError } from "../../model/errors.js";
import type { ExpectedSigner } from "../../model/facts/signature-facts.js";
import { addTo } from "../../model/groups.js";
import type { Finding } from "../../model/reports/finding.js";
import type { DependencyPin, DependencyReport, VerifyReport } from "../../model/reports/project.js";
import { createReport } from "../../model/reports/report.js";
import type { SignatureReport } from "../../model/reports/report.js";
import { fileAndLine, positionAt } from "../../model/source.js";
import { namesSigner } from "../shared/expected-signers.js";
import { reportSignature, signatureCaveats, someOf } from "../shared/signature-report.js";
import { unopenedCaveats } from "../shared/unopened.js";
import { withFolders } from "./paths.js";
import type { Dependency, VerifyFacts } from "./read.js";
import type { Request } from "./request.js";
import { archiveOf, isLeftOut } from "./run-rules.js";

function pinsOf({ pins, xcodePins, sourceFacts }: Dependency, { signer }: Request): DependencyPin[] {
  const checksum = sourceFacts.source.target?.checksum;
  const from = (source: DependencyPin["source"], all: readonly (ExpectedSigner & { sha256?: string })[]) =>
    all.map(({ teamId, fingerprint, sha256, at }) => ({
      source,
      teamId,
      fingerprint,
      sha256,
      file: at?.file.path,
      line: at && positionAt(at.file, at.start).line,
    }));
  return [
    ...from("flag", [signer].filter(namesSigner)),
    ...from("config", pins),
    ...from("xcode", xcodePins),
    ...from("swiftpm", checksum ? [{ sha256: checksum.value, at: checksum.at }] : []),
  ];
}

function caveatsOf({ bySource, unfollowed, dependencies, ...pins }: VerifyFacts, request: Request): string[] {
  const listed = (what: string, names: readonly string[]) =>
    names.length > 0 ? [`${what}: ${someOf(names)}`] : [];
  const trees = bySource.flatMap(({ tree }) => tree ?? []);
  const projects = bySource.flatMap(({ project }) => project ?? []);
  const unpinned = dependencies
    .filter((it) => it.signature.status === "valid" && pinsOf(it, request).length === 0)
    .map(({ signature }) => signature.path);
  return [
    ...(unpinned.length > 0
      ? [`whether the signer of ${someOf(unpinned)} is the one you expect (pass --team-id)`]
      : []),
    ...signatureCaveats(dependencies.map(({ signature }) => signature)),
    ...listed(
      "signer pins that match nothing here",
      pins.unmatchedPins.filter((it) => !pins.covers(it)).map(({ path }) => path),
    ),
    ...listed(
      "Xcode's pins for code that is not here",
      pins.unmatchedXcodePins.map(({ path, at }) => `${path} (${fileAndLine(at)})`),
    ),
    ...listed(
      "binary targets that cannot be followed",
      unfollowed.map(({ name, at }) => name ?? fileAndLine(at)),
    ),
    ...listed(
      "binary targets that may be left out, and are not here",
      bySource.filter(isLeftOut).map(({ source }) => source.location),
    ),
    ...projects.flatMap(({ caveats }) => caveats),
    ...listed(
      "links that lead out of the folder",
      projects.flatMap(({ outsideLinks }) => outsideLinks),
    ),
    ...unopenedCaveats(trees.flatMap(({ unopened }) => unopened)),
    ...listed(
      "files that cannot carry a signature",
      trees.flatMap(({ unsignable }) => unsignable),
    ),
    ...listed(
      "other files that lie outside any bundle",
      trees.flatMap(({ others }) => others),
    ),
  ];
}

/** Returns a function that gives the findings about a dependency or anything inside it, the most severe first. */
export function findingsByDependency(
  findings: readonly Finding[],
  request: Request,
): (dependency: Dependency) => Finding[] {
  const byPlace = new Map<string, Finding[]>();
  const keyOf = (archive: string | undefined, path: string) => JSON.stringify([archive, path]);
  for (const finding of findings.filter(({ rule }) => rule !== unusedPin.id)) {
    for (const path of withFolders(finding.path ?? "")) {
      addTo(byPlace, keyOf(finding.archive, path), finding);
    }
  }
  return ({ sourceFacts, signature, isWholeInput }) => [
    // A wrong checksum of a download counts as a finding about all the code in the download.
    ...(sourceFacts.checksum ? (byPlace.get(keyOf(undefined, sourceFacts.checksum.path)) ?? []) : []),
    ...(byPlace.get(keyOf(archiveOf(sourceFacts, request), isWholeInput ? "" : signature.path)) ?? []),
  ];
}

export function verifyReport(facts: VerifyFacts, findings: Finding[], request: Request): VerifyReport {
  const { bySource, dependencies, failures } = facts;
  const signatures: SignatureReport[] = [];
  const rows: DependencyReport[] = [];
  const isProject = bySource.some(({ project, source }) => project ?? source.target);
  const findingsOf = findingsByDependency(isProject ? findings : [], request);
  for (const dependency of dependencies) {
    const { location: input, target } = dependency.sourceFacts.source;
    const signature = reportSignature(dependency.signature, input);
    signatures.push(signature);
    if (!isProject) continue;
    const { path, status, teamId, authority } = signature;
    const pins = pinsOf(dependency, request);
    const severity = findingsOf(dependency)[0]?.severity;
    rows.push({ path, input, target: target?.name, status, signer: authority[0], teamId, pins, severity });
  }
  const report = createReport({ findings, signatures, notChecked: caveatsOf(facts, request), failures });
  return isProject ? { ...report, dependencies: rows } : report;
}

/** Throws the error of a run's only input when that error is all that the run has to report. */
export function throwIfOnlyAnError(facts: VerifyFacts, findings: readonly Finding[], request: Request): void {
  const gaveNothing = facts.bySource.every(({ error }) => error) && findings.length === 0;
  const [failure, ...others] = facts.failures;
  if (gaveNothing && !request.hasManyInputs && failure && others.length === 0) {
    throw facts.bySource[0]?.error ?? new InputError(failure.message);
  }
}
