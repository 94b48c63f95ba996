// Defines what an Xcode project or a Swift package says about its dependencies, for the project rules to check.
import type { Span } from "../source.js";
import type { ExpectedSigner } from "./signature-facts.js";
import type { Signature } from "./signature.js";

/** An `expectedSignature` of an Xcode project. */
export interface XcodePin extends ExpectedSigner {
  /**
   * The path from the folder that holds the `.xcodeproj`. It is undefined when it is absolute or depends on a build
   * setting.
   */
  readonly path: string | undefined;
  readonly at: Span;
}

/** A `.binaryTarget` of a Swift package whose arguments are all known. */
export interface BinaryTarget {
  readonly name: string;
  /** The target's `url`, or its `path` from the manifest's folder. */
  readonly location: string;
  /** Set if and only if the target is given by URL. */
  readonly checksum?: { readonly value: string; readonly at: Span } | undefined;
  /** Whether the manifest may leave the target out, under a condition that is not known. */
  readonly isConditional: boolean;
  readonly at: Span;
}

/** A `.binaryTarget` that cannot be known without running the manifest. */
export interface UnfollowedTarget {
  readonly name: string | undefined;
  /** A clause that reads after "because". */
  readonly reason: string;
  readonly at: Span;
}

/** What was found at a binary target's location. */
export type TargetLayout =
  | { readonly kind: "xcframework" | "artifact-bundle" | "absent" | "absolute-path" | "not-a-zip" }
  | { readonly kind: "no-artifact"; readonly innerZip: string | undefined };

export interface TargetFacts {
  readonly name: string;
  /** The target's location as it may be printed. */
  readonly archive: string;
  readonly layout: TargetLayout;
}

/** Outermost code that neither the configuration nor a flag pins. */
export interface UnpinnedFacts {
  readonly path: string;
  readonly archive: string | undefined;
  /** The code's signature. It is undefined for a link to code that was not verified. */
  readonly signature: Signature | undefined;
}
