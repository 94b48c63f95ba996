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

/** A location as it may be printed: reports end up in public logs. */
export function withoutCredentials(location: string): string {
  return location.replace(/^(https?:\/\/)[^/?#]*@/i, "$1");
}
