// Defines the facts that the signature and checksum rules check.
import type { Span } from "../source.js";
import type { Signature } from "./signature.js";

/** Who must have signed the code. The signer must match every field that is set. */
export interface ExpectedSigner {
  readonly teamId?: string | undefined;
  /** The SHA-256 of the leaf certificate or of a private authority above it, in lower-case hex. */
  readonly fingerprint?: string | undefined;
  /** Where the pin is written. It is undefined for a flag. */
  readonly at?: Span | undefined;
}

/** The facts that the signature rules check: one outermost bundle or binary, and the requirements on it. */
export interface SignatureFacts {
  readonly signature: Signature;
  /** The audited archive that holds the code. */
  readonly archive?: string | undefined;
  readonly builder?: string | undefined;
  /** The signature must match all of these. */
  readonly expectedSigners: readonly ExpectedSigner[];
  readonly notarizable: boolean;
}

/** A file's actual and expected SHA-256, in lower-case hex. */
export interface ChecksumFacts {
  readonly path: string;
  readonly expected: string;
  readonly actual: string;
  /** Set when the digest is that of pinned code, and not that of a download. */
  readonly isOfCode?: boolean | undefined;
  readonly archive?: string | undefined;
  /** Where `expected` is written. It is undefined for a flag. */
  readonly at?: Span | undefined;
}
