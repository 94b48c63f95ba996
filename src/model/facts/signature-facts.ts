import type { Span } from "../source.js";
import type { Signature } from "./signature.js";

/** Who must have signed. Each part that is set must hold. */
export interface ExpectedSigner {
  readonly teamId?: string | undefined;
  /** SHA-256, in lower-case hex, of the leaf or of a private authority above it. */
  readonly fingerprint?: string | undefined;
  /** Where the pin is written. Unset for a flag. */
  readonly at?: Span | undefined;
}

/** What the signature rules judge: one outermost bundle or binary, and what is asked of it. */
export interface SignatureFacts {
  readonly signature: Signature;
  /** The audited archive that holds it. */
  readonly archive?: string | undefined;
  readonly builder?: string | undefined;
  /** All must hold. */
  readonly expectedSigners: readonly ExpectedSigner[];
  readonly notarizable: boolean;
}

/** A file's SHA-256 and the one that it should have, in lower-case hex. */
export interface ChecksumFacts {
  readonly path: string;
  readonly expected: string;
  readonly actual: string;
  /** Set when the digest is that of pinned code, and not that of a download. */
  readonly isOfCode?: boolean | undefined;
  readonly archive?: string | undefined;
  /** Where `expected` is written. Unset for a flag. */
  readonly at?: Span | undefined;
}
