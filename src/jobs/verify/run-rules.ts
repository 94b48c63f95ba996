// The third stage of `verify`: runs the rules on what was read.
import { checksumMismatch } from "../../../rules/project/checksum-mismatch.js";
import { packageLayout } from "../../../rules/project/package-layout.js";
import { unpinnedCode } from "../../../rules/project/unpinned-code.js";
import { unusedPin } from "../../../rules/project/unused-pin.js";
import { signatureRules } from "../../../rules/sets/signature.js";
import { adhocSignature } from "../../../rules/signature/adhoc-signature.js";
import { invalidSignature } from "../../../rules/signature/invalid-signature.js";
import { unsignedCode } from "../../../rules/signature/unsigned-code.js";
import { incompleteAnalysis } from "../../../rules/source/incomplete-analysis.js";
import type { UnfollowedTarget, UnpinnedFacts } from "../../model/facts/project.js";
import type { ChecksumFacts } from "../../model/facts/signature-facts.js";
import { withNested } from "../../model/facts/signature.js";
import type { Finding } from "../../model/reports/finding.js";
import { runRules } from "../../model/rule.js";
import type { Raised } from "../../model/rule.js";
import { marks } from "../../model/source.js";
import { namesSigner } from "../shared/expected-signers.js";
import { bounded } from "../shared/finding-limit.js";
import { toFindings } from "../shared/findings.js";
import { unopenedProblems } from "../shared/unopened.js";
import type { SourceFacts } from "./read-source.js";
import type { Dependency, VerifyFacts } from "./read.js";
import { linksToUnseenCode, replacedCode } from "./replaced-code.js";
import type { Request } from "./request.js";

/** The name of the input in its findings. A path alone tells where a finding lies in the only folder of a run. */
export function archiveOf(
  { source, isArchive }: SourceFacts,
  { hasManyInputs }: Request,
): string | undefined {
  return isArchive || hasManyInputs || source.target ? source.location : undefined;
}

/** An absent path is no fault in a target that the manifest may leave out. */
export function isLeftOut({ source, layout }: SourceFacts): boolean {
  return (
    source.target?.isConditional === true && (layout?.kind === "absent" || layout?.kind === "absolute-path")
  );
}

function digestFacts({ signature, pins, digest: actual }: Dependency, archive: string | undefined) {
  return pins.flatMap(({ sha256: expected, at }): ChecksumFacts[] =>
    expected && actual ? [{ path: signature.path, archive, expected, actual, isOfCode: true, at }] : [],
  );
}

function signatureProblems(
  dependencies: readonly Dependency[],
  reading: SourceFacts,
  request: Request,
): Raised[] {
  const archive = archiveOf(reading, request);
  const all = dependencies.map(({ signature, pins, xcodePins }) => ({
    signature,
    archive,
    expectedSigners: [request.signer, ...pins, ...xcodePins].filter(namesSigner),
    notarizable: request.notarizable ?? false,
    hasDigestPin: pins.some(({ sha256 }) => sha256),
  }));
  // A digest stands in for a signature. If it does not match, that is the one fault.
  const needSigner = all.filter(({ hasDigestPin }) => !hasDigestPin);
  const neverSealed = new Set<string | undefined>(
    all
      .flatMap(({ signature, hasDigestPin }) => (hasDigestPin ? withNested(signature) : []))
      .flatMap((it) => (it.neverSealed ? it.path : [])),
  );
  return signatureRules
    .flatMap((rule) => {
      const judged = rule.id === unsignedCode.id || rule.id === adhocSignature.id ? needSigner : all;
      return bounded(rule, judged, reading.source.location, { archive });
    })
    .filter(({ rule, path }) => rule.id !== invalidSignature.id || !neverSealed.has(path));
}

function problemsOf(reading: SourceFacts, facts: VerifyFacts, request: Request): Raised[] {
  const { source, checksum, layout, tree, error } = reading;
  const { location, target } = source;
  const archive = archiveOf(reading, request);
  const dependencies = facts.dependencies.filter((it) => it.reading === reading);
  const unpinned: UnpinnedFacts[] = [
    ...dependencies
      .filter(({ pins }) => pins.length === 0 && !namesSigner(request.signer))
      .map(({ signature }) => ({ path: signature.path, archive, signature })),
    ...linksToUnseenCode(reading, facts).map((path) => ({ path, archive, signature: undefined })),
  ];
  const checksums = [
    ...(checksum ? [checksum] : []),
    ...dependencies.flatMap((it) => digestFacts(it, archive)),
  ];
  // The layout of a download that is not the pinned one says nothing about the package.
  const judgesLayout = target && layout && !isLeftOut(reading) && checksum?.actual === checksum?.expected;
  // An input with nothing to verify is refused with its cause, which only an encrypted image repeats as a finding.
  const unopened = tree?.unopened.filter(({ why }) => !error || why === "encrypted") ?? [];
  const problems = [
    ...bounded(checksumMismatch, checksums, location, { archive }),
    ...(judgesLayout ? runRules([packageLayout], { name: target.name, archive: location, layout }) : []),
    ...signatureProblems(dependencies, reading, request),
    ...bounded(unpinnedCode, unpinned, location, { archive }),
    ...unopenedProblems(unopened, location, { archive }),
  ];
  const declared = marks([target?.at, `the target ${target?.name}`]);
  return target ? problems.map((it) => ({ ...it, marks: [...(it.marks ?? []), ...declared] })) : problems;
}

function unfollowedProblem({ name, reason, at }: UnfollowedTarget): Raised {
  return {
    rule: incompleteAnalysis,
    subject: name,
    message: `cannot follow ${name === undefined ? "a binary target" : `the binary target ${name}`}, because ${reason}`,
    help: "spell it with literals and constants, or check its zip with `verify URL --checksum SHA256`",
    marks: marks([at, "not known"]),
  };
}

export function runVerifyRules(facts: VerifyFacts, request: Request): Finding[] {
  const raised = [
    ...facts.readings.flatMap((reading) => problemsOf(reading, facts, request)),
    ...facts.unmatchedPins
      .filter(facts.covers)
      .flatMap((pin) => replacedCode(pin, facts, request) ?? runRules([unusedPin], pin)),
    ...facts.unfollowed.map(unfollowedProblem),
  ];
  return toFindings(raised, request.config);
}
