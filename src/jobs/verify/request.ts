// What is asked of a run of `verify` or `pin`, checked and ready to use.
import type { VerifyTreeOptions } from "../../apple/verify.js";
import type { Config, SignerPin } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import type { ExpectedSigner } from "../../model/facts/signature-facts.js";
import type { Codesign, Signature } from "../../model/facts/signature.js";
import { parseExpectedSigner, parseSha256 } from "../shared/expected-signers.js";
import type { JobOptions } from "../shared/options.js";
import { pinBase } from "./paths.js";
import type { CodeNames, PinBase } from "./paths.js";
import { pinMatcher } from "./pins.js";
import { isManifestFile } from "./sources.js";

export interface VerifyOptions extends JobOptions {
  /** The team that must have signed every outermost bundle and binary. */
  teamId?: string;
  /** The SHA-256 of the certificate that must have signed them. It is trusted even if it is not from Apple. */
  fingerprint?: string;
  /** The SHA-256 that the one input, a file, must have. */
  checksum?: string;
  /** Also check what Apple's notary service asks of code. */
  notarizable?: boolean;
  /** Ask each trusted certificate's OCSP responder whether it is revoked. */
  online?: boolean;
  /** Whether to run `codesign` too. By default `auto`: on a Mac. */
  codesign?: "auto" | "always" | "never";
}

export interface Request extends Pick<VerifyOptions, "onProgress" | "checksum" | "notarizable"> {
  readonly config: Config;
  readonly configFile: string | undefined;
  readonly base: PinBase;
  readonly pinsFor: (names: CodeNames) => SignerPin[];
  /** From the flags. */
  readonly signer: ExpectedSigner;
  readonly hasManyInputs: boolean;
  readonly revocationOf: VerifyTreeOptions["revocationOf"];
  readonly codesign: Codesign | undefined;
  /** Asks for the digest of code that no pin holds to one. */
  readonly wantsDigest?: ((signature: Signature) => boolean) | undefined;
}

export function hostCodesign(): Codesign | undefined {
  return process.platform === "darwin" ? { executable: "/usr/bin/codesign" } : undefined;
}

/** `options.config` is the file that `config` came from. `available` is the host's codesign. */
export async function requestOf(
  inputs: readonly string[],
  options: VerifyOptions,
  config: Config,
  available: Codesign | undefined,
): Promise<Request> {
  const { onProgress, checksum, notarizable, online, codesign } = options;
  if (inputs.length === 0) throw new InputError("nothing to verify: give a path or a URL");
  if (checksum !== undefined && inputs.length > 1) throw new InputError("a checksum is for one input only");
  if (checksum !== undefined && inputs.some(isManifestFile)) {
    throw new InputError("a manifest takes no checksum, as each of its binary targets has its own");
  }
  if (codesign === "always" && !available) throw new InputError("cannot run codesign: it needs a Mac");
  const base = pinBase(options.config);
  return {
    onProgress,
    notarizable,
    config,
    configFile: options.config,
    base,
    pinsFor: pinMatcher(config.signers, base),
    signer: parseExpectedSigner(options),
    checksum: checksum === undefined ? undefined : parseSha256("checksum", checksum),
    hasManyInputs: inputs.length > 1,
    revocationOf: online ? (await import("../../apple/trust/ocsp.js")).revocationChecker() : undefined,
    codesign: codesign === "never" ? undefined : available,
  };
}
