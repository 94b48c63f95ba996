// Defines the facts that the rule `unchecked-prebuilt` checks.
import type { Span } from "../source.js";

/** A change in DEPS to the version of prebuilts that zips pack, when their new contents were not read. */
export interface UncheckedRoll {
  /** The value in DEPS that changed. */
  readonly at: Span;
  /** The paths of the pinned folders from the GN root. */
  readonly folders: readonly string[];
  /** The published names of the zips that pack files from those folders. */
  readonly archives: readonly string[];
  /** True when the prebuilts are CIPD packages, which `--online` can read. */
  readonly isInRegistry: boolean;
}
