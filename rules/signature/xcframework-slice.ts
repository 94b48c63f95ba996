// Reports the frameworks inside an xcframework whose own signatures are not valid.
import type { SignatureFacts } from "../../src/model/facts/signature-facts.js";
import { SIGNATURE_STATUSES } from "../../src/model/facts/signature.js";
import type { Signature } from "../../src/model/facts/signature.js";
import type { Rule } from "../../src/model/rule.js";
import { count } from "../../src/model/text.js";
import { disagreementNotes, faultsOf, invalidInnerCode, problemAt } from "../support/signature.js";

const STATES = {
  adhoc: "is signed ad hoc",
  untrusted: "has an untrusted signer",
  unsigned: "is not signed",
  invalid: "has an invalid signature",
};

/**
 * Returns the frameworks to report. If the xcframework is not valid, another error already says that it lacks a signer,
 * so only its damaged frameworks are returned.
 */
function librariesAtFault(wrapper: Signature): Signature[] {
  const atFault = wrapper.status === "valid" ? wrapper.nested : invalidInnerCode(wrapper);
  return atFault.filter(
    ({ role, status, codesign }) => role === "library" && status !== "valid" && !codesign?.disagreement,
  );
}

function detailsOf(library: Signature): string[] {
  const changes = library.sealFaults.map(
    ({ path, change, cause }) =>
      `${change}: ${path.slice(library.path.length + 1)}${cause ? ` (${cause})` : ""}`,
  );
  return [...faultsOf(library).map((fault) => `fault: ${fault}`), ...changes];
}

function causesOf(libraries: readonly Signature[]): string[] {
  const causes = libraries.flatMap((library) => [
    ...faultsOf(library),
    ...library.sealFaults.map(({ change, cause }) => cause ?? `a sealed file is ${change}`),
  ]);
  return Array.from(new Set(causes), (cause) => `cause: ${cause}`);
}

/** Counts the frameworks by status, as in "1 unsigned framework and 2 invalid frameworks". */
function countsOf(libraries: readonly Signature[]): string {
  return SIGNATURE_STATUSES.flatMap((status) => {
    const { length } = libraries.filter((library) => library.status === status);
    return length > 0 ? count(length, `${status === "adhoc" ? "ad hoc" : status} framework`) : [];
  }).join(" and ");
}

export const xcframeworkSlice: Rule<SignatureFacts> = {
  id: "xcframework-slice",
  severity: "warning",
  summary:
    "A framework inside an xcframework is invalid or, if the xcframework is valid, is unsigned or ad hoc.",
  page: `A valid xcframework's seal covers every byte of its frameworks, so they are as its signer shipped them. Xcode
checks only that seal, and signs a framework again when it embeds it. The framework's own signature matters only to
someone who takes it out and uses it alone. An xcframework gets one finding, however many frameworks it has.

Without a valid xcframework around it, nothing shows that an invalid framework is as its vendor made it.

\`xcodebuild -create-xcframework\` drops \`.swiftmodule\` files, which breaks the seal of a framework that was signed
before. Sign after that command, from the inside out:

\`\`\`diff
 xcodebuild -create-xcframework -framework ... -output Foo.xcframework
+codesign --force --timestamp --sign "$IDENTITY" Foo.xcframework/*/Foo.framework
 codesign --timestamp --sign "$IDENTITY" Foo.xcframework
\`\`\``,

  *check(facts) {
    const wrapper = facts.signature;
    const libraries = librariesAtFault(wrapper);
    const [first] = libraries;
    if (!first || first.status === "valid") return;
    const help =
      wrapper.status === "valid"
        ? "the xcframework's seal covers these files; sign a framework again if you ship it outside Xcode"
        : "get an xcframework whose own signature is valid, as nothing else shows that these files are unchanged";
    const accepted = libraries
      .filter(({ status }) => status === "invalid")
      .flatMap(disagreementNotes)
      .slice(0, 1);
    yield libraries.length === 1
      ? {
          ...problemAt(facts, first.path, STATES[first.status]),
          help,
          notes: [...detailsOf(first), ...accepted],
        }
      : {
          ...problemAt(facts, wrapper.path, `holds ${countsOf(libraries)}`),
          help,
          notes: [...causesOf(libraries), ...accepted],
          merged: libraries.map(({ path }) => ({ rule: "xcframework-slice", path })),
        };
  },
};
