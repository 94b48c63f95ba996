/**
 * Whether `pattern` matches all of `items`, where a wildcard stands for any run of them. Only the last wildcard
 * is ever retried, so no pattern in a stranger's configuration can take exponential time, as a RegExp can.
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
  return matchesRun(Array.from(pattern), Array.from(name), "*", (a, b) => a === "?" || a === b);
}

/** `?` is any character of a name, `*` any run of them, and `**` any run of names. Nothing else is special. */
export function matchesGlob(glob: string, path: string): boolean {
  if (!hasWildcard(glob)) return glob === path;
  return matchesRun(glob.split("/"), path.split("/"), "**", matchesName);
}

export function hasWildcard(glob: string): boolean {
  return /[*?]/.test(glob);
}
