// Recognizes URLs, and removes credentials from them before they are printed.
import { InputError } from "../model/errors.js";

/** Thrown when the server responds with an error status instead of the file. */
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
 * Returns a location that is safe to print, because reports end up in public logs. A URL of any scheme loses its user
 * and password, and also its query and fragment, where a signed URL has its signature. A path is unchanged.
 */
export function withoutCredentials(location: string): string {
  const [, scheme, rest] = /^([a-z][a-z\d+.-]+:\/\/)(.*)$/is.exec(location) ?? [];
  if (scheme === undefined || rest === undefined) return location;
  const start = rest.replace(/[?#].*/s, "");
  if (URL.canParse(location)) return scheme + start.replace(/^\/*[^/]*@/, "");
  // A password with a bare `/`, `?` or `#` makes the URL invalid, and then any `@` may be the one that ends it.
  return scheme + (rest.includes("@", start.length) ? "..." : start.replace(/^.*@/s, ""));
}

/** Applies `withoutCredentials` to each URL in `text`, for a message that quotes an argument. */
export function withoutCredentialsInText(text: string): string {
  return text.replace(/\b[a-z][a-z\d+.-]{1,20}:\/\/\S*[^\s:,.')]/gi, withoutCredentials);
}
