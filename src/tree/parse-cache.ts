// Caches parsed files by their name and text.
import { isEnabled } from "../model/shortcuts.js";

/**
 * Two versions of a file are enough: the version on disk, and the version at the base or with a candidate fix
 * applied.
 */
const VERSIONS_KEPT = 2;

/** Returns the same object for a file whose text is unchanged, so that callers can compare results by identity. */
export class ParseCache<T> {
  private readonly kept = isEnabled("parsed-files") ? VERSIONS_KEPT : 0;
  private readonly versions = new Map<string, { readonly text: string; readonly result: T }[]>();

  get(name: string, text: string, parse: () => T): T {
    const versions = this.versions.get(name) ?? [];
    const version = versions.find((it) => it.text === text) ?? { text, result: parse() };
    const others = versions.filter((other) => other !== version);
    this.versions.set(name, [version, ...others].slice(0, this.kept));
    return version.result;
  }
}
