// Defines the parts of a report that all jobs share.
import { binariesOf } from "../facts/archive.js";
import type { Archive, BinaryType, ListName } from "../facts/archive.js";
import type { Entitlements, SignatureStatus } from "../facts/signature.js";
import { compareText } from "../text.js";
import type { Finding } from "./finding.js";

/** What every job returns, and what `--format json` prints. */
export interface Report {
  /** The version of the report's format. */
  version: 1;
  /** The problems that were found, the most severe first. */
  findings: Finding[];
  /** The archives that were predicted or read. */
  archives: ArchiveReport[];
  /** The signatures of the outermost code that was verified. Each holds those of the code inside it. */
  signatures: SignatureReport[];
  /** What the job assumed, each as a clause that reads after "assumed:". */
  assumed: string[];
  /**
   * What the job did not check, each as a clause that reads after "not checked:". A report without findings says
   * nothing about these.
   */
  notChecked: string[];
  /** The inputs that could not be checked while the others were. If there are any, the command exits 2. */
  failures: Failure[];
  /** The absolute path of the GN root. The `file` of a location is relative to it. */
  sourceRoot?: string;
}

/** An input that could not be checked. */
export interface Failure {
  input: string;
  /** One line that names the input and the cause. */
  message: string;
}

/** What an archive holds, as predicted from a checkout or read from the archive. */
export interface ArchiveReport {
  /** The archive's published name or, in `audit`, the input as it was given. */
  name: string;
  /** The name of the builder file that publishes the archive. */
  builder?: string;
  /** The paths of the Mach-O files. A file in a nested zip has the path `inner.zip/path`. */
  binaries: string[];
  /** The paths of the files and folders whose contents are unknown. */
  opaque: string[];
  /** The entries of each signing list that the archive has. */
  lists: Partial<Record<ListName, string[]>>;
  /** One entry for each of `binaries`, in the same order. */
  binaryDetails: BinaryReport[];
}

/** A Mach-O file in an archive. */
export interface BinaryReport {
  path: string;
  type: BinaryType;
  /** Apple's names of the architectures, such as `arm64`. The list is empty when they are not known. */
  architectures: readonly string[];
  /** The signing list that the signer applies to the binary. It is absent when the binary is in no list. */
  list?: ListName;
}

/** The signature of a bundle, binary, package or disk image. */
export interface SignatureReport {
  path: string;
  /** The archive or input that holds the code, as it was given. It is present only on outermost code. */
  input?: string;
  kind: "binary" | "bundle" | "xcframework" | "package" | "disk-image";
  /**
   * `valid` means intact and from a trusted signer. `adhoc` means intact but without a certificate. `untrusted` means
   * intact but from a certificate that is not trusted. `invalid` means that the code does not match its signature, or
   * is malformed. A fat file has the status of its worst slice.
   */
  status: SignatureStatus;
  /** A short reason why the status is `invalid`. */
  reason?: string;
  /** The signer's Apple team. It is present only when the status is `valid`, because otherwise nothing proves it. */
  teamId?: string;
  /** The names of the certificates, from leaf to root. */
  authority: string[];
  /** The SHA-256 of the leaf certificate, in hex. */
  fingerprint?: string;
  /** The time of signing, in ISO 8601. It is present only when a trusted timestamp authority certifies it. */
  timestamp?: string;
  /** Whether the leaf certificate is revoked. It is absent when the signature has no certificate. */
  revocation?: "unchecked" | "good" | "revoked" | "unknown";
  /**
   * The state of the stapled notarization ticket. It is absent when there is no ticket, which does not mean that the
   * code is not notarized.
   */
  notarization?: "stapled" | "invalid";
  /** The entitlements that the code is signed with. */
  entitlements: Entitlements;
  /** One entry for each architecture of the code's Mach-O file. The list is empty for a detached signature. */
  slices: { architecture: string; status: SignatureStatus; cdhash?: string }[];
  /** The result of Apple's `codesign`. It is present only when that tool was run. */
  codesign?: { accepted: boolean; teamId?: string; authority: string[]; entitlements: Entitlements };
  /** The signatures of the code inside this code. */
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

/** If a path is in several lists, the signer applies the list that comes first here. */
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
