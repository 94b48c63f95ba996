// Matches the globs of a configuration against paths.

/**
 * Whether `pattern` matches all of `items`, where a wildcard matches any sequence of items. Only the last wildcard is
 * ever retried, so a pattern in an untrusted configuration cannot take exponential time, as a RegExp can.
 */
function matchesRun(
  pattern: readonly string[],
  items: readonly string[],
  wildcard: string,
  matchesOne: (part: string, item: string) => boolean,
): boolean {
  let next = 0;
  let retry: { next: number; at: number } | undefined;
  for (let at = 0; at < items.length;) {
    const part = pattern[next];
    if (part === wildcard) {
      retry = { next: ++next, at };
    } else if (part !== undefined && matchesOne(part, items[at] ?? "")) {
      next++;
      at++;
    } else if (retry) {
      next = retry.next;
      at = ++retry.at;
    } else {
      return false;
    }
  }
  return pattern.slice(next).every((part) => part === wildcard);
}

function matchesName(pattern: string, name: string): boolean {
  const parts = pattern.match(/\[[*?]\]|./gsu) ?? [];
  return matchesRun(parts, Array.from(name), "*", (a, b) => a === "?" || a === b || a === `[${b}]`);
}

/**
 * Whether `glob` matches `path`. `?` matches one character of a name, `*` any number of them, and `**` any number of
 * names. `[?]` and `[*]` match those characters literally. Nothing else is special.
 */
export function matchesGlob(glob: string, path: string): boolean {
  if (!hasWildcard(glob)) return unescapeGlob(glob) === path;
  return matchesRun(glob.split("/"), path.split("/"), "**", matchesName);
}

export function hasWildcard(glob: string): boolean {
  return /[*?]/.test(glob.replace(/\[[*?]\]/g, ""));
}

/** Returns the glob that matches only `path`. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?]/g, "[$&]");
}

/** Returns the only path that a glob without wildcards matches. */
export function unescapeGlob(glob: string): string {
  return glob.replace(/\[([*?])\]/g, "$1");
}
