// Holds the helpers that the signature rules share to walk nested code and to word their findings.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import type { Signature, SliceSignature, UnpackingHazard } from "../../src/model/facts/signature.js";
import type { Problem } from "../../src/model/rule.js";
import { ancestry } from "../../src/tree/tree.js";

/** Returns the place and message of a problem at `path`. `predicate` completes a sentence that starts with the path. */
export function problemAt(
  { archive, builder }: Pick<SignatureFacts, "archive" | "builder">,
  path: string,
  predicate: string,
): Pick<Problem, "archive" | "builder" | "path" | "message"> {
  const name = archive === undefined || archive === path ? path : `${path} in ${archive}`;
  return { archive, builder, path, message: `${name} ${predicate}` };
}

/** Returns a signature and the signatures of all the nested code that its seal depends on. */
export function withSealedCode(signature: Signature): Signature[] {
  return [signature, ...signature.nested.filter(({ role }) => role === "nested").flatMap(withSealedCode)];
}

/**
 * Returns the invalid code inside `signature` that does not affect its status and that no seal fault explains. It
 * leaves out code that no seal covers, which is named as not checked, and a package's payload, which is checked
 * separately.
 */
export function invalidInnerCode(signature: Signature): Signature[] {
  const uncovered = new Set(signature.uncovered);
  const changed = new Set(signature.sealFaults.map(({ path }) => path));
  const holdsChange = new Set([...changed].flatMap(ancestry));
  return signature.nested.flatMap((code) => {
    const above = ancestry(code.path);
    if (code.inPayload || above.some((path) => uncovered.has(path))) return [];
    if (code.role === "nested" || code.status !== "invalid") return invalidInnerCode(code);
    return holdsChange.has(code.path) || above.some((path) => changed.has(path)) ? [] : [code];
  });
}

/** Returns the unpacking hazards of a signature and of the code that its seal depends on, each once. */
export function hazardsOf(signature: Signature): UnpackingHazard[] {
  const all = withSealedCode(signature).flatMap(({ hazards = [] }) => hazards);
  return [...new Map(all.map((hazard) => [`${hazard.kind} ${hazard.path}`, hazard])).values()];
}

/**
 * Groups the slices by the text that `describe` returns for each. `where` names a group's architectures, as in " for
 * arm64", and is empty when the group has all the slices.
 */
export function* bySlices(
  { slices }: Signature,
  describe: (slice: SliceSignature) => string | false | undefined,
): Generator<{ text: string; where: string; slice: SliceSignature }> {
  const texts = slices.map(describe);
  for (const text of new Set(texts)) {
    const alike = slices.filter((_, index) => texts[index] === text);
    const [slice] = alike;
    const where = alike.length < slices.length ? ` for ${alike.map((it) => it.architecture).join(", ")}` : "";
    if (text && slice) yield { text, where, slice };
  }
}

/** Returns the reasons why a signature is invalid, apart from the faults of its sealed files. */
export function faultsOf(signature: Signature): string[] {
  const ofSlices = Array.from(
    bySlices(signature, ({ fault }) => fault),
    ({ text, where }) => (where ? `${text} (${where.trim()})` : text),
  );
  return [...ofSlices, ...signature.faults];
}

/** Returns the reason why a signature is invalid, in one short line. */
export function whyInvalid(signature: Signature): string | undefined {
  const { path: bundle, sealFaults } = signature;
  const inside = (path: string) => (path.startsWith(`${bundle}/`) ? path.slice(bundle.length + 1) : path);
  const causes = new Set(sealFaults.map(({ cause }) => cause));
  const [cause] = causes;
  const ofSeal =
    sealFaults.length > 1 && causes.size === 1 && cause !== undefined
      ? [`${sealFaults.length} files: ${cause}`]
      : sealFaults.map(({ path, change }) => `${change}: ${inside(path)}`);
  const [first, ...others] = [...faultsOf(signature), ...ofSeal];
  return others.length > 0 ? `${first} and ${others.length} more` : first;
}

/** Returns a note for a finding about code that codesign accepts, because one of the two verifiers is then wrong. */
export function disagreementNotes({ codesign }: Signature): string[] {
  return codesign?.accepted && codesign.disagreement === undefined
    ? ["disagreement: codesign accepts this code, so the finding is stricter than this Mac, or is wrong"]
    : [];
}

/** Returns the command that signs this kind of code. */
export function signingCommand({ kind }: Signature): string {
  return kind === "package"
    ? '`productsign --sign "Developer ID Installer"`'
    : "`codesign --force --timestamp --sign IDENTITY`";
}

/** Returns the date part of an ISO 8601 time. */
export function dayOf(time: string): string {
  return time.slice(0, "2001-01-01".length);
}
