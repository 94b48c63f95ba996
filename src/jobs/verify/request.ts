// Checks the options of `verify` and `pin`, and turns them into the request that the later stages use.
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
  /**
   * The SHA-256 of the certificate that must have signed that code. The certificate is trusted even if it is not from
   * Apple.
   */
  fingerprint?: string;
  /** The SHA-256 that the input must have. There must be only one input, and it must be a file. */
  checksum?: string;
  /** Also checks what Apple's notary service requires of code. */
  notarizable?: boolean;
  /** Asks each trusted certificate's OCSP responder whether the certificate is revoked. */
  online?: boolean;
  /** Whether to run `codesign` too. The default is `auto`, which runs it on a Mac. */
  codesign?: "auto" | "always" | "never";
}

export interface Request extends Pick<VerifyOptions, "onProgress" | "checksum" | "notarizable"> {
  readonly config: Config;
  readonly configFile: string | undefined;
  readonly base: PinBase;
  readonly pinsFor: (names: CodeNames) => SignerPin[];
  /** The signer that the flags require. */
  readonly signer: ExpectedSigner;
  readonly hasManyInputs: boolean;
  readonly revocationOf: VerifyTreeOptions["revocationOf"];
  readonly codesign: Codesign | undefined;
  /** Whether to compute the digest of code that has no digest pin. `pin` needs it to record unsigned code. */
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
