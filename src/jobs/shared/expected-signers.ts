// Works out who is expected to have signed the code, from the flags and the configuration's pins.
import { matchesGlob } from "../../config/glob.js";
import type { SignerPin } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import type { ExpectedSigner } from "../../model/facts/signature-facts.js";

/** Parses a SHA-256 as Xcode, OpenSSL or shasum print it, and returns it as lower-case hex. */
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

/** Whether a pin names a team or a certificate. A pin that has only a digest does not. */
export function namesSigner({ teamId, fingerprint }: ExpectedSigner): boolean {
  return teamId !== undefined || fingerprint !== undefined;
}

/**
 * Returns the expected signers of a piece of code in a release archive. `paths` are the names that a pin may use for
 * it.
 */
export function expectedSigners(paths: readonly string[], pins: readonly SignerPin[]): ExpectedSigner[] {
  return pins.filter((pin) => namesSigner(pin) && paths.some((path) => matchesGlob(pin.path, path)));
}

export function fingerprintsOf(expected: readonly ExpectedSigner[]): string[] {
  return expected.flatMap(({ fingerprint }) => fingerprint ?? []);
}
