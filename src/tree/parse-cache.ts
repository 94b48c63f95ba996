import { isEnabled } from "../model/shortcuts.js";

/** The version on disk and the one in a base or in a trial of `--fix` are enough to keep. */
const VERSIONS_KEPT = 2;

/** Gives the same object for a file whose text is the same, so that what depends on it can compare it by identity. */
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
