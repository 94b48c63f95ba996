// Builds the summary of `verify`, which is a tree of signatures.
import type { SignatureStatus } from "../../model/facts/signature.js";
import type { SignatureReport } from "../../model/reports/report.js";
import { styled } from "../text/lines.js";
import type { Line, Piece, Style } from "../text/lines.js";

const STATUS_STYLES: Readonly<Record<SignatureStatus, Style>> = {
  valid: "good",
  adhoc: "warning",
  untrusted: "error",
  unsigned: "warning",
  invalid: "error",
};

/** Only these kinds are named, because the file name and the architectures show what the other kinds are. */
const KIND_NAMES: Partial<Record<SignatureReport["kind"], string>> = {
  package: "installer package",
  "disk-image": "disk image",
};

const TICKET_STATES = { stapled: "a ticket is stapled", invalid: "the stapled ticket is invalid" };

interface Neighbours {
  readonly outer?: SignatureReport;
  readonly earlier?: SignatureReport | undefined;
}

export function statusPiece(status: SignatureStatus): Piece {
  return styled(STATUS_STYLES[status], status);
}

function architectures({ slices }: SignatureReport): string {
  const differ = slices.some(({ status }) => status !== slices[0]?.status);
  return slices
    .map(({ architecture, status }) => (differ ? `${architecture} ${status}` : architecture))
    .join(", ");
}

/** A Mac ignores the other versions of a framework that is not nested, so no finding counts their faults. */
function isIgnoredVersion({ path, status }: SignatureReport, outer: SignatureReport | undefined): boolean {
  const isAtFault = status === "invalid" || status === "unsigned";
  return (
    isAtFault && outer?.status !== "invalid" && outer !== undefined && /(^|\/)Versions\/[^/]+$/.test(path)
  );
}

function codesignResult(status: SignatureStatus, accepted: boolean): string {
  if (!accepted) return "rejects it";
  return status === "invalid" || status === "unsigned"
    ? `accepts it, though it is ${status} here`
    : "accepts it";
}

/**
 * Returns a signature's details as rows of topic and text. Inner code with the signer of its enclosing bundle does
 * not repeat that signer. If `earlier`, a previous sibling, has the same signer, only the signer's name is repeated.
 */
function details(signature: SignatureReport, { outer, earlier }: Neighbours): [string, string][] {
  const { authority, fingerprint, teamId, timestamp, revocation, entitlements, codesign } = signature;
  const hasOwnSigner = fingerprint !== undefined && fingerprint !== outer?.fingerprint;
  const isNewSigner = hasOwnSigner && !earlier;
  const repeatsTimestamp = hasOwnSigner && earlier !== undefined && earlier.timestamp === timestamp;
  const rows: [string, string | false | undefined][] = [
    // Findings explain outermost code, but not all the code inside it.
    ["reason", outer && signature.reason],
    ["not counted", isIgnoredVersion(signature, outer) && "it is not the current version"],
    ["signer", hasOwnSigner ? authority[0] : fingerprint && "the same"],
    ["issuers", isNewSigner && authority.slice(1).join(" < ")],
    ["team", hasOwnSigner && teamId !== earlier?.teamId && teamId],
    ["timestamp", fingerprint && !repeatsTimestamp && (timestamp?.replace(/\.\d+Z$/, "Z") ?? "none")],
    ["revocation", isNewSigner && revocation !== "unchecked" && revocation],
    ["notarization", signature.notarization && TICKET_STATES[signature.notarization]],
    ["entitlements", Object.keys(entitlements).join(", ")],
    ["codesign", codesign && codesignResult(signature.status, codesign.accepted)],
  ];
  return rows.flatMap(([topic, text]) => (text ? [[topic, text]] : []));
}

function branch(
  signature: SignatureReport,
  neighbours: Neighbours,
  connector: string,
  indent: string,
): Line[] {
  const { path, status, nested } = signature;
  const { outer } = neighbours;
  const firstBySigner = new Map(nested.toReversed().map((code) => [code.fingerprint, code]));
  const name = outer && path.startsWith(`${outer.path}/`) ? path.slice(outer.path.length + 1) : path;
  const form = KIND_NAMES[signature.kind] ?? architectures(signature);
  const detailIndent = styled("frame", `${indent}${nested.length > 0 ? "│" : " "}   `);
  return [
    [
      styled("frame", connector),
      styled("strong", name),
      ": ",
      statusPiece(status),
      form && styled("faint", ` (${form})`),
    ],
    ...details(signature, neighbours).map(([topic, text]) => [
      detailIndent,
      styled("faint", `${topic}: `),
      text,
    ]),
    ...nested.flatMap((code, index) => {
      const isLast = index === nested.length - 1;
      const first = firstBySigner.get(code.fingerprint);
      return branch(
        code,
        { outer: signature, earlier: first === code ? undefined : first },
        indent + (isLast ? "└── " : "├── "),
        indent + (isLast ? "    " : "│   "),
      );
    }),
  ];
}

/** Draws each bundle and binary with the code inside it. With several inputs, each input's name is a heading. */
export function signatureTree(signatures: readonly SignatureReport[]): Line[] {
  const hasManyInputs = signatures.some(({ input }) => input !== signatures[0]?.input);
  return signatures.flatMap((signature, index) => {
    const startsInput = hasManyInputs && signature.input !== signatures[index - 1]?.input;
    const heading = startsInput
      ? [...(index > 0 ? [""] : []), styled("faint", `in ${signature.input}:`)]
      : [];
    return [...heading, ...branch(signature, {}, "", "")];
  });
}
