// Defines the facts about packages, disk images and other files that may hold code.

/** What a package, a disk image or an app adds to its signature. */
export interface ContainerFields {
  /**
   * The state of the stapled notarization ticket. It is absent when there is no ticket, which does not mean that the
   * code is not notarized.
   */
  readonly notarization?: "stapled" | "invalid" | undefined;
  /** Why the ticket is `invalid`, or why a ticket that is there was not checked. */
  readonly ticketReason?: string | undefined;
  /** Set on the outermost code that a package installs or runs. The rules check it like code outside a package. */
  readonly inPayload?: boolean | undefined;
}

/** A file that may hold code, and that was not looked into. */
export type Unopened = {
  readonly path: string;
  /** The name of the format with its article, such as "a 7z archive". */
  readonly format: string;
} & (
  | { readonly why: "unsupported" | "encrypted" | "image-files" | "bundled" | "invalid-package" }
  | { readonly why: "unreadable"; readonly error: string }
);

/** The facts that the rule `unopened-container` checks. */
export interface UnopenedFacts {
  readonly container: Unopened;
  /** The input that holds the container. It is set when findings name their input. */
  readonly archive?: string | undefined;
  readonly builder?: string | undefined;
}
