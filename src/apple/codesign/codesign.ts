// Runs Apple's `codesign` and merges its verdict with ours. It prints verdicts and fields on stderr, and
// entitlements on stdout.
import { join } from "node:path";
import { execa } from "execa";
import { withTempFolder } from "../../io/temp.js";
import { InputError } from "../../model/errors.js";
import type { Codesign, CodesignVerdict, Entitlements, Signature } from "../../model/facts/signature.js";
import { withoutArchiveSuffix } from "../../tree/archive/formats.js";
import { baseName } from "../../tree/tree.js";
import { parsePlist } from "../plist/plist.js";
import { toEntitlements } from "../signature/entitlements.js";
import { reasonOf } from "../support/invalid-code.js";
import { CODESIGN_TIMEOUT_MS } from "../support/limits.js";
import type { Place } from "../support/place.js";
import { extract } from "./extract.js";

/** The exit codes for valid, invalid, and signed but failing a requirement. Code 2 means bad arguments. */
const VERDICT_CODES: readonly (number | undefined)[] = [0, 1, 3];
const PROGRESS_LINE = /^--(prepared|validated):|^(valid on disk|satisfies its Designated Requirement)$/;

/**
 * Runs codesign. `hostPath` must be absolute, because codesign reads a leading digit as a process id and a
 * leading dash as a flag.
 */
async function run(
  { executable, timeoutMs = CODESIGN_TIMEOUT_MS }: Codesign,
  flags: string[],
  hostPath: string,
) {
  const options = { reject: false, stdin: "ignore", timeout: timeoutMs, killSignal: "SIGKILL" } as const;
  const result = await execa(executable, [...flags, hostPath], options);
  if (result.timedOut) throw new InputError(`codesign did not finish within ${timeoutMs / 1000} s`);
  if (!VERDICT_CODES.includes(result.exitCode)) {
    throw new InputError(`cannot run codesign: ${(result.stderr || result.shortMessage)?.split("\n")[0]}`);
  }
  return result;
}

function entitlementsIn(xml: string): Entitlements {
  try {
    return xml.trim() === "" ? {} : toEntitlements(parsePlist("its output", Buffer.from(xml)));
  } catch (error) {
    throw new InputError(`cannot read the entitlements from codesign: ${reasonOf(error)}`);
  }
}

async function verdictOn(
  signature: Signature,
  hostPath: string,
  codesign: Codesign,
): Promise<CodesignVerdict> {
  const verified = await run(codesign, ["--verify", "--strict", "--deep", "--verbose=2"], hostPath);
  const displayed = await run(codesign, ["--display", "--verbose=2"], hostPath);
  const entitled = await run(codesign, ["--display", "--entitlements", "-", "--xml"], hostPath);
  const fields = (name: string) =>
    Array.from(
      displayed.stderr.matchAll(new RegExp(`^${name}=(.*)$`, "gm")),
      ([, value = ""]) => value,
    ).filter((value) => value !== "not set" && value !== "(unavailable)");
  const teamId = fields("TeamIdentifier").at(-1);
  const accepted = verified.exitCode === 0;
  const words = verified.stderr
    .split("\n")
    .map((line) => line.replace(`${hostPath}: `, "").replaceAll(hostPath, signature.path).trim())
    .filter((line) => line !== "" && !PROGRESS_LINE.test(line));

  const ourTeam = signature.slices[0]?.signer?.teamId;
  const otherTeam =
    teamId && ourTeam && teamId !== ourTeam ? `it sees the team ${teamId}, not ${ourTeam}` : undefined;
  const disagreement = accepted ? otherTeam : words.join("; ") || `exit code ${verified.exitCode}`;
  return {
    accepted,
    disagreement:
      signature.status === "invalid" || signature.status === "unsigned" ? undefined : disagreement,
    teamId,
    authority: fields("Authority"),
    entitlements: entitled.exitCode === 0 ? entitlementsIn(entitled.stdout) : {},
  };
}

/**
 * Merges codesign's verdict into a signature. `--deep` does not enter an xcframework's libraries, so each
 * library is verified separately.
 */
async function merge(
  signature: Signature,
  hostPath: string,
  inside: (path: string) => string,
  codesign: Codesign,
): Promise<Signature> {
  const verdict = await verdictOn(signature, hostPath, codesign);
  const nested: Signature[] = [];
  for (const code of signature.nested) {
    const isLibrary = code.role === "library" && signature.role === undefined;
    nested.push(isLibrary ? await merge(code, inside(code.path), inside, codesign) : code);
  }
  return {
    ...signature,
    status: verdict.disagreement ? "invalid" : signature.status,
    codesign: verdict,
    nested,
  };
}

/**
 * Adds codesign's verdicts to a signature. Code without a `hostPath` is first unpacked into a private
 * temporary folder.
 */
export function withCodesign(
  signature: Signature,
  place: Place,
  hostPath: string | undefined,
  codesign: Codesign,
): Promise<Signature> {
  // codesign cannot read an installer package.
  if (signature.kind === "package") return Promise.resolve(signature);
  const at = (root: string) =>
    merge(signature, root, (path) => join(root, path.slice(place.prefix.length)), codesign);
  if (hostPath !== undefined) return at(hostPath);
  return withTempFolder(async (folder) => {
    // codesign recognizes a bundle by its name, so the copy keeps the name. An archive's name without its
    // suffix could be "..", which must not be used.
    const copy = join(folder, withoutArchiveSuffix(baseName(signature.path)).replace(/^\.*$/, "code"));
    await extract(place.tree, place.path, copy);
    return at(copy);
  });
}
