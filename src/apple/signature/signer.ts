// Verifies who signed a set of code directories, from the CMS signature, its chain, its team and its
// timestamp.
import type { Revocation, Signer } from "../../model/facts/signature.js";
import { parsePlist } from "../plist/plist.js";
import { asList } from "../plist/value.js";
import { ensure, parsing } from "../support/invalid-code.js";
import { isValidAt, SUBJECT_FIELDS, summarize } from "../trust/certificate.js";
import type { Certificate } from "../trust/certificate.js";
import { chainOf } from "../trust/chain.js";
import type { Anchors, Chain } from "../trust/chain.js";
import { verifySignedData } from "../trust/cms.js";
import type { Attributes, SignedData } from "../trust/cms.js";
import { childrenOf, octetsOf } from "../trust/der.js";
import { verifyTimestamp } from "../trust/timestamp.js";
import { cdhashOf } from "./code-directory.js";
import type { CodeDirectory } from "./code-directory.js";

export interface Trust extends Anchors {
  readonly now: Date;
  /**
   * Checks revocation. It is called only for a leaf with a trusted chain, because the leaf supplies the
   * address that is contacted.
   */
  readonly revocationOf?: ((leaf: Certificate, issuer: Certificate) => Promise<Revocation>) | undefined;
}

export type Directories = readonly [primary: CodeDirectory, ...alternates: CodeDirectory[]];

const CDHASH_PLIST = "1.2.840.113635.100.9.1";
const DIRECTORY_HASHES = "1.2.840.113635.100.9.2";
const DEVELOPER_ID = "1.2.840.113635.100.6.1.13";
/**
 * These extensions mark leaves that only Apple holds, for the App Stores, TestFlight and its own software.
 * Such a leaf may sign for any team.
 */
const APPLE_OWN_LEAVES = ["6.1.3", "6.1.9", "6.1.9.1", "6.1.24", "6.1.25.1", "6.22"].map(
  (arcs) => `1.2.840.113635.100.${arcs}`,
);

function sameHashes(signed: readonly string[], present: readonly string[]): boolean {
  return signed.toSorted().join() === present.toSorted().join();
}

/**
 * Checks that the alternate code directories were signed. The CMS signs only the primary directory, and lists
 * the hashes of all of them in signed attributes.
 */
function checkAlternates(attributes: Attributes, directories: Directories): void {
  const [plist] = attributes.get(CDHASH_PLIST) ?? [];
  const hashes = attributes.get(DIRECTORY_HASHES);
  ensure(plist || hashes || directories.length === 1, "an alternate code directory is not signed");
  const [truncated, untruncated] = parsing("the signed list of code directories", () => [
    plist &&
      asList(parsePlist("its plist", octetsOf(plist)).get("cdhashes")).map((hash) =>
        Buffer.isBuffer(hash) ? hash.toString("hex") : "",
      ),
    hashes?.map((entry) => octetsOf(childrenOf(entry)[1]).toString("hex")),
  ]);
  const present = directories.map(({ hash }) => hash.toString("hex"));
  ensure(
    (!truncated || sameHashes(truncated, directories.map(cdhashOf))) &&
      (!untruncated || sameHashes(untruncated, present)),
    "the code directories are not those that were signed",
  );
}

function teamOf(leaf: Certificate, { trust }: Chain, directories: Directories): string | undefined {
  if (trust.by === "apple" && APPLE_OWN_LEAVES.some((oid) => leaf.extensions.has(oid))) {
    return directories[0].teamId;
  }
  const unit = leaf.subjectFields.get(SUBJECT_FIELDS.OU);
  for (const { teamId } of directories) {
    ensure(
      teamId === undefined || teamId === unit,
      `the code directory names the team ${teamId}, but the certificate names ${unit ?? "none"}`,
    );
  }
  return trust.by === "apple" ? unit : undefined;
}

async function revocationOf({ certificates, trust }: Chain, options: Trust): Promise<Revocation> {
  const [leaf, issuer] = certificates;
  if (!options.revocationOf || trust.by === "nobody") return { status: "unchecked" };
  if (!leaf || !issuer) return { status: "unknown", reason: "the signature lacks the certificate's issuer" };
  return options.revocationOf(leaf, issuer);
}

/**
 * Verifies the timestamp of a CMS signature, if it has one, and checks the certificates' dates against that
 * time.
 */
export async function describeSigner(
  chain: Chain,
  signed: SignedData | undefined,
  identity: Pick<Signer, "teamId" | "developerId">,
  options: Trust,
): Promise<Signer> {
  const stamp = signed && verifyTimestamp(signed, options);
  if (stamp && chain.trust.by === "apple") {
    ensure(stamp.trust.by === "apple", "the timestamp is not from Apple's timestamp authority");
  }
  const signedAt = stamp?.trust.by === "nobody" ? undefined : stamp?.time;
  const outOfDate = chain.certificates.find(
    (certificate) => !isValidAt(certificate, signedAt ?? options.now),
  );
  ensure(!signedAt || !outOfDate, `the timestamp shows that "${outOfDate?.name}" was not valid at signing`);

  return {
    certificates: chain.certificates.map(summarize),
    trust: chain.trust,
    ...identity,
    timestamp: signedAt?.toISOString(),
    outOfDate: outOfDate && summarize(outOfDate),
    revocation: await revocationOf(chain, options),
  };
}

/** Returns the status of code that is intact and was signed by this signer. */
export function statusOf({ trust, revocation }: Signer): "valid" | "untrusted" {
  return trust.by === "nobody" || revocation.status === "revoked" ? "untrusted" : "valid";
}

export async function verifySigner(
  cms: Buffer,
  directories: Directories,
  options: Trust,
): Promise<{ signer: Signer; chain: Chain }> {
  const signed = verifySignedData("the CMS signature", cms, directories[0].raw);
  checkAlternates(signed.signedAttributes, directories);
  const chain = chainOf(signed.signer, signed.certificates, "code signing", options);
  const teamId = teamOf(signed.signer, chain, directories);
  const developerId = chain.trust.by === "apple" && signed.signer.extensions.has(DEVELOPER_ID);
  return { signer: await describeSigner(chain, signed, { teamId, developerId }, options), chain };
}
