import type { Entry } from "./archive.js";

/** An entry that unpacks to another place than its name suggests, or differently from tool to tool. */
export type UnsafeEntry = { readonly path: string } & (
  | { readonly why: "absolute" | "climbs" | "nameless" | "duplicate" | "below-file" }
  | { readonly why: "collides"; readonly other: string }
  | { readonly why: "link-escapes"; readonly target: string }
);

export interface CorruptEntry {
  readonly path: string;
  /** A clause of its own: "its CRC-32 is ...". */
  readonly reason: string;
}

/** What a real zip or folder holds, the zips inside it included. */
export interface Contents {
  /** By path. An entry too damaged to tell what it is, is opaque. */
  readonly entries: ReadonlyMap<string, Entry>;
  readonly unsafe: readonly UnsafeEntry[];
  readonly corrupt: readonly CorruptEntry[];
  /** The paths of archives other than zips, and of disk images. The signer does not open them. */
  readonly containers: readonly string[];
}
