// Defines what reading a real archive or folder finds, including the entries that are unsafe or corrupt.
import type { Entry } from "./archive.js";

/** An entry that unpacks to another place than its name suggests, or differently from tool to tool. */
export type UnsafeEntry = { readonly path: string } & (
  | { readonly why: "absolute" | "climbs" | "nameless" | "duplicate" | "below-file" }
  | { readonly why: "collides"; readonly other: string }
  | { readonly why: "link-escapes"; readonly target: string }
);

export interface CorruptEntry {
  readonly path: string;
  /** A complete clause, such as "its CRC-32 is ...". */
  readonly reason: string;
}

/** What a real zip or folder holds, the zips inside it included. */
export interface Contents {
  /** The entries by path. An entry that is too damaged to identify is opaque. */
  readonly entries: ReadonlyMap<string, Entry>;
  readonly unsafe: readonly UnsafeEntry[];
  readonly corrupt: readonly CorruptEntry[];
  /** The paths of archives other than zips, and of disk images. The signer does not open them. */
  readonly containers: readonly string[];
}
