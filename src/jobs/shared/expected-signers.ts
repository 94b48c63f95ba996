// Who is expected to have signed, from flags and from the configuration's pins.
import { matchesGlob } from "../../config/glob.js";
import type { SignerPin } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import type { ExpectedSigner } from "../../model/facts/signature-facts.js";

/** Takes a SHA-256 as Xcode, OpenSSL or shasum print it, and gives lower-case hex. */
export function parseSha256(what: string, text: string): string {
  const hex = text.replace(/[:\s]/g, "").toLowerCase();
  if (!/^[0-9a-f]{64}$/.test(hex)) {
    throw new InputError(`the ${what} must be a SHA-256, as 64 hexadecimal digits, not "${text}"`);
  }
  return hex;
}

/** An empty value is refused, so that an unset variable in a script cannot switch the check off. */
export function parseExpectedSigner({ teamId, fingerprint }: ExpectedSigner): ExpectedSigner {
  if (teamId !== undefined && !/^[A-Z0-9]{10}$/.test(teamId)) {
    throw new InputError(`the team id must be ten capital letters and digits, not "${teamId}"`);
  }
  return {
    teamId,
    fingerprint: fingerprint === undefined ? undefined : parseSha256("fingerprint", fingerprint),
  };
}

/** Whether a pin asks for a signer, as one that has only a digest does not. */
export function namesSigner({ teamId, fingerprint }: ExpectedSigner): boolean {
  return teamId !== undefined || fingerprint !== undefined;
}

/** All that is expected of the code in a release archive that goes by any of `paths`. */
export function expectedSigners(
  paths: readonly string[],
  given: ExpectedSigner,
  pins: readonly SignerPin[],
): ExpectedSigner[] {
  const matching = pins.filter((pin) => paths.some((path) => matchesGlob(pin.path, path)));
  return [given, ...matching].filter(namesSigner);
}

export function fingerprintsOf(expected: readonly ExpectedSigner[]): string[] {
  return expected.flatMap(({ fingerprint }) => fingerprint ?? []);
}
