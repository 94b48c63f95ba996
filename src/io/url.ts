import { InputError } from "../model/errors.js";

/** The server answered, but not with the file. */
export class HttpError extends InputError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/**
 * A location as it may be printed, because reports end up in public logs. A URL of any scheme loses its user and
 * password, and its query and fragment, where a signed URL has its signature. A path stays as it is.
 */
export function withoutCredentials(location: string): string {
  const [, scheme, rest] = /^([a-z][a-z\d+.-]+:\/\/)(.*)$/is.exec(location) ?? [];
  if (scheme === undefined || rest === undefined) return location;
  const start = rest.replace(/[?#].*/s, "");
  if (URL.canParse(location)) return scheme + start.replace(/^\/*[^/]*@/, "");
  // A password with a bare `/`, `?` or `#` makes the URL invalid, and then any `@` may be the one that ends it.
  return scheme + (rest.includes("@", start.length) ? "..." : start.replace(/^.*@/s, ""));
}

/** `text` with `withoutCredentials` applied to each URL in it, for a message that quotes an argument. */
export function withoutCredentialsInText(text: string): string {
  return text.replace(/\b[a-z][a-z\d+.-]{1,20}:\/\/\S*[^\s:,.')]/gi, withoutCredentials);
}
