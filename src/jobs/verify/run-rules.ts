// The rules stage of `verify` and `pin`, which runs the rules on the code, the binary targets and the pins.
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
import type { RuleProblem } from "../../model/rule.js";
import { marks } from "../../model/source.js";
import { namesSigner } from "../shared/expected-signers.js";
import { runWithLimit } from "../shared/finding-limit.js";
import { toFindings } from "../shared/findings.js";
import { unopenedProblems } from "../shared/unopened.js";
import type { SourceFacts } from "./read-source.js";
import type { Dependency, VerifyFacts } from "./read.js";
import { linksToUnseenCode, replacedCode } from "./replaced-code.js";
import type { Request } from "./request.js";

/** Returns the name that findings give an input. It is undefined for a run's only folder, where the path is enough. */
export function archiveOf(
  { source, isArchive }: SourceFacts,
  { hasManyInputs }: Request,
): string | undefined {
  return isArchive || hasManyInputs || source.target ? source.location : undefined;
}

/** Whether a binary target has a bad path but is conditional. The manifest may leave it out, so it is not reported. */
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
  sourceFacts: SourceFacts,
  request: Request,
): RuleProblem[] {
  const archive = archiveOf(sourceFacts, request);
  const all = dependencies.map(({ signature, pins, xcodePins }) => ({
    signature,
    archive,
    expectedSigners: [request.signer, ...pins, ...xcodePins].filter(namesSigner),
    notarizable: request.notarizable ?? false,
    hasDigestPin: pins.some(({ sha256 }) => sha256),
  }));
  // Code with a digest pin needs no signature. If the digest differs, only `checksum-mismatch` is reported.
  const needSigner = all.filter(({ hasDigestPin }) => !hasDigestPin);
  const neverSealed = new Set<string | undefined>(
    all
      .flatMap(({ signature, hasDigestPin }) => (hasDigestPin ? withNested(signature) : []))
      .flatMap((it) => (it.neverSealed ? it.path : [])),
  );
  return signatureRules
    .flatMap((rule) => {
      const code = rule.id === unsignedCode.id || rule.id === adhocSignature.id ? needSigner : all;
      return runWithLimit(rule, code, sourceFacts.source.location, { archive });
    })
    .filter(({ rule, path }) => rule.id !== invalidSignature.id || !neverSealed.has(path));
}

function problemsOf(sourceFacts: SourceFacts, facts: VerifyFacts, request: Request): RuleProblem[] {
  const { source, checksum, layout, tree, error } = sourceFacts;
  const { location, target } = source;
  const archive = archiveOf(sourceFacts, request);
  const dependencies = facts.dependencies.filter((it) => it.sourceFacts === sourceFacts);
  const unpinned: UnpinnedFacts[] = [
    ...dependencies
      .filter(({ pins }) => pins.length === 0 && !namesSigner(request.signer))
      .map(({ signature }) => ({ path: signature.path, archive, signature })),
    ...linksToUnseenCode(sourceFacts, facts).map((path) => ({ path, archive, signature: undefined })),
  ];
  const checksums = [
    ...(checksum ? [checksum] : []),
    ...dependencies.flatMap((it) => digestFacts(it, archive)),
  ];
  // The layout of a download with the wrong checksum says nothing about the package, so it is not checked.
  const checksLayout = target && layout && !isLeftOut(sourceFacts) && checksum?.actual === checksum?.expected;
  // The error for an input with nothing to verify already names its containers. Only an encrypted image gets a finding
  // too.
  const unopened = tree?.unopened.filter(({ why }) => !error || why === "encrypted") ?? [];
  const problems = [
    ...runWithLimit(checksumMismatch, checksums, location, { archive }),
    ...(checksLayout ? runRules([packageLayout], { name: target.name, archive: location, layout }) : []),
    ...signatureProblems(dependencies, sourceFacts, request),
    ...runWithLimit(unpinnedCode, unpinned, location, { archive }),
    ...unopenedProblems(unopened, location, { archive }),
  ];
  const declared = marks([target?.at, `the target ${target?.name}`]);
  return target ? problems.map((it) => ({ ...it, marks: [...(it.marks ?? []), ...declared] })) : problems;
}

function unfollowedProblem({ name, reason, at }: UnfollowedTarget): RuleProblem {
  return {
    rule: incompleteAnalysis,
    subject: name,
    message: `cannot follow ${name === undefined ? "a binary target" : `the binary target ${name}`}, because ${reason}`,
    help: "write it with literals and constants, or check its zip with `verify URL --checksum SHA256`",
    marks: marks([at, "not known"]),
  };
}

export function runVerifyRules(facts: VerifyFacts, request: Request): Finding[] {
  const raised = [
    ...facts.bySource.flatMap((sourceFacts) => problemsOf(sourceFacts, facts, request)),
    ...facts.unmatchedPins
      .filter(facts.covers)
      .flatMap((pin) => replacedCode(pin, facts, request) ?? runRules([unusedPin], pin)),
    ...facts.unfollowed.map(unfollowedProblem),
  ];
  return toFindings(raised, request.config);
}
