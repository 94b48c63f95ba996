/** What a package, a disk image or an app adds to its signature. */
export interface ContainerFields {
  /** The state of the stapled ticket. Absent when there is none, which does not mean "not notarized". */
  readonly notarization?: "stapled" | "invalid" | undefined;
}
