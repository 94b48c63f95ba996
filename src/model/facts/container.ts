/** What a package, a disk image or an app adds to its signature. */
export interface ContainerFields {
  /** The state of the stapled ticket. Absent when there is none, which does not mean "not notarized". */
  readonly notarization?: "stapled" | "invalid" | undefined;
  /** Why the ticket is `invalid`, or why a ticket that is there was not checked. */
  readonly ticketReason?: string | undefined;
  /** Set on the outermost code that a package installs or runs. The rules judge it as they judge loose code. */
  readonly inPayload?: boolean | undefined;
}

/** A file that may hold code, and that was not looked into. */
export type Unopened = {
  readonly path: string;
  /** With its article, such as "a 7z archive". */
  readonly format: string;
} & (
  | { readonly why: "unsupported" | "encrypted" | "image-files" | "bundled" | "invalid-package" }
  | { readonly why: "unreadable"; readonly error: string }
);

/** What `unopened-container` judges. */
export interface UnopenedFacts {
  readonly container: Unopened;
  /** The input that holds it, when findings name their input. */
  readonly archive?: string | undefined;
  readonly builder?: string | undefined;
}
