import type { Problem } from "../../src/model/rule.js";
import type { Signature, SliceSignature } from "../../src/model/signature.js";
import type { SignatureFacts } from "../../src/model/signature-facts.js";

/** A problem with the code or file at `path`. `predicate` completes a sentence that starts with its name. */
export function about(
  { archive, builder }: SignatureFacts,
  path: string,
  predicate: string,
): Pick<Problem, "archive" | "builder" | "path" | "message"> {
  const name = archive === undefined || archive === path ? path : `${path} in ${archive}`;
  return { archive, builder, path, message: `${name} ${predicate}` };
}

/** A signature, and those that its seal depends on. */
export function withSealedCode(signature: Signature): Signature[] {
  return [signature, ...signature.nested.filter(({ role }) => role === "nested").flatMap(withSealedCode)];
}

/**
 * Says once what `describe` says of several slices. `where` is " for arm64" when that is not true of all
 * slices, and otherwise empty.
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

/** Why a signature's status is `invalid`, but for the files of its seal. */
export function faultsOf(signature: Signature): string[] {
  const ofSlices = Array.from(
    bySlices(signature, ({ fault }) => fault),
    ({ text, where }) => (where ? `${text} (${where.trim()})` : text),
  );
  return [...ofSlices, ...signature.faults];
}

/** Why a signature's status is `invalid`, in one short line. */
export function whyInvalid(signature: Signature): string | undefined {
  const { path: bundle, sealFaults } = signature;
  const inside = (path: string) => (path.startsWith(`${bundle}/`) ? path.slice(bundle.length + 1) : path);
  const [first, ...others] = [
    ...faultsOf(signature),
    ...sealFaults.map(({ path, change }) => `${change}: ${inside(path)}`),
  ];
  return others.length > 0 ? `${first} and ${others.length} more` : first;
}

/** The date of an ISO 8601 time. */
export function dayOf(time: string): string {
  return time.slice(0, "2001-01-01".length);
}
