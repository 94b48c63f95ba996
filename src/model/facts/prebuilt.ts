import type { Span } from "../source.js";

/** A change to the pins of some prebuilts that zips pack, whose new contents were not seen. */
export interface UncheckedRoll {
  /** The value in DEPS that changed. */
  readonly at: Span;
  /** The pinned folders, from the GN root. */
  readonly folders: readonly string[];
  /** The published names of the zips that pack files from them. */
  readonly archives: readonly string[];
  /** True when they are CIPD packages, which `--online` can read. */
  readonly isInRegistry: boolean;
}
