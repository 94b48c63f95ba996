import { binariesOf } from "../facts/archive.js";
import type { Archive, BinaryType, ListName } from "../facts/archive.js";
import type { Entitlements, SignatureStatus } from "../facts/signature.js";
import { compareText } from "../text.js";
import type { Finding } from "./finding.js";

/** What every job returns, and what `--format json` prints. */
export interface Report {
  version: 1;
  findings: Finding[];
  archives: ArchiveReport[];
  signatures: SignatureReport[];
  /** What the job took for granted, each as a clause that reads after "assumed:". */
  assumed: string[];
  /** What the job left out, each as a clause that reads after "not checked:". */
  notChecked: string[];
  /** Inputs that could not be checked, while the others were. The command then exits 2. */
  failures: Failure[];
  /** The absolute path of the folder that the `file` of a location is relative to: the GN root. */
  sourceRoot?: string;
}

export interface Failure {
  input: string;
  /** One line that names the input and the cause. */
  message: string;
}

export interface ArchiveReport {
  /** As published; in `audit`, as given. */
  name: string;
  builder?: string;
  /** The Mach-O files. One in a zip inside the zip is `inner.zip/path`. */
  binaries: string[];
  /** Files and folders whose contents are unknown. */
  opaque: string[];
  /** Only the lists that it has. */
  lists: Partial<Record<ListName, string[]>>;
  /** One for each of `binaries`, in the same order. */
  binaryDetails: BinaryReport[];
}

export interface BinaryReport {
  path: string;
  type: BinaryType;
  /** Empty when not known. */
  architectures: readonly string[];
  /** The list that the signer goes by. Absent when the binary is in none. */
  list?: ListName;
}

/** The signature of a bundle, binary, package or disk image. */
export interface SignatureReport {
  path: string;
  /** The archive or input that holds it, as given. Only on outermost code. */
  input?: string;
  kind: "binary" | "bundle" | "xcframework" | "package" | "disk-image";
  /** A fat file takes that of its worst slice. */
  status: SignatureStatus;
  /** Why the status is `invalid`, in short. */
  reason?: string;
  /** Only when the status is `valid`: otherwise nothing shows that the code is that team's. */
  teamId?: string;
  /** The names of the certificates, from leaf to root. */
  authority: string[];
  /** The SHA-256 of the leaf, in hex. */
  fingerprint?: string;
  /** ISO 8601. Only from a trusted timestamp authority. */
  timestamp?: string;
  /** Of the leaf. Absent when there is none. */
  revocation?: "unchecked" | "good" | "revoked" | "unknown";
  /** The state of the stapled ticket. Absent when there is none, which does not mean "not notarized". */
  notarization?: "stapled" | "invalid";
  entitlements: Entitlements;
  /** Of its Mach-O file. Empty for a detached signature. */
  slices: { architecture: string; status: SignatureStatus; cdhash?: string }[];
  /** What `codesign` said, when it was run. */
  codesign?: { accepted: boolean; teamId?: string; authority: string[]; entitlements: Entitlements };
  nested: SignatureReport[];
}

export function createReport(parts: Partial<Omit<Report, "version">> = {}): Report {
  return {
    version: 1,
    findings: [],
    archives: [],
    signatures: [],
    assumed: [],
    notChecked: [],
    failures: [],
    ...parts,
  };
}

/** For a path in several lists, the signer goes by the first of these. */
export const LIST_PRECEDENCE: readonly ListName[] = [
  "unsigned_binaries.txt",
  "entitlements.txt",
  "without_entitlements.txt",
];

export function reportArchive(archive: Archive): ArchiveReport {
  const lists = new Map(
    archive.lists.map(({ name, entries }) => [name, new Set(entries.map((entry) => entry.text))]),
  );
  const binaries = binariesOf(archive).sort((a, b) => compareText(a.path, b.path));
  const opaque = [...archive.entries.values()].filter((entry) => entry.kind === "opaque");
  return {
    name: archive.name,
    builder: archive.builder,
    binaries: binaries.map(({ path }) => path),
    opaque: opaque.map(({ path }) => path).sort(compareText),
    lists: Object.fromEntries([...lists].map(([name, entries]) => [name, [...entries]])),
    binaryDetails: binaries.map(({ path, type, architectures }) => ({
      path,
      type,
      architectures,
      list: LIST_PRECEDENCE.find((name) => lists.get(name)?.has(path)),
    })),
  };
}
