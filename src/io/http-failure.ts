// Explains why a request failed, and decides whether and when to retry it.
import { STATUS_CODES } from "node:http";
import { codeOf, InputError, messageOf } from "../model/errors.js";
import type { DownloadLimits } from "./limits.js";
import { HttpError } from "./url.js";

/** The longest wait that a server may ask for with `Retry-After`. A longer wait fails the download. */
export const MAX_RETRY_AFTER_MS = 60_000;

/** Matches OpenSSL's error codes for an untrusted chain, and Node's code for a wrong host name. */
const CERTIFICATE_CODE = /CERT|^UNABLE_TO_VERIFY_LEAF_SIGNATURE$|^INVALID_(CA|PURPOSE)$/;
const UNKNOWN_ISSUER_CODE = /SELF_SIGNED|^UNABLE_TO_/;
const CUT_OFF_CODES = ["UND_ERR_SOCKET", "UND_ERR_RES_CONTENT_LENGTH_MISMATCH", "ECONNRESET"];

/** A failure that a retry may avoid. Its message gives only the cause, without the name of the file. */
export class TransientError extends Error {
  constructor(
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

export function cannotDownload(name: string, cause: string): InputError {
  return new InputError(`cannot download ${name}: ${cause}`);
}

/** `Retry-After` holds a number of seconds or a date (RFC 9110, 10.2.3). Any other value means no wait. */
function retryAfterMs(header = ""): number {
  return (/^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}

/** Returns the error for a response that is neither the file nor a redirect. */
export function statusError(name: string, status: number, retryAfter: string | undefined): Error {
  const cause = `HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trimEnd();
  if (status < 500 && status !== 408 && status !== 429) {
    return new HttpError(cannotDownload(name, cause).message, status);
  }
  const waitMs = retryAfterMs(retryAfter);
  if (waitMs <= MAX_RETRY_AFTER_MS) return new TransientError(cause, waitMs);
  const wait = `the server asks for a wait of ${Math.ceil(waitMs / 1000)} s`;
  return cannotDownload(name, `${cause}, and ${wait}, past the limit of ${MAX_RETRY_AFTER_MS / 1000} s`);
}

/** Converts an error from the network into the error to throw. */
export function networkError(name: string, error: unknown, limits: DownloadLimits): Error {
  if (error instanceof AggregateError) return networkError(name, error.errors[0], limits);
  const code = codeOf(error);
  // undici wraps the errors of a TLS connection that goes through a proxy.
  if (code === "UND_ERR_PRX_TLS" && error instanceof Error) return networkError(name, error.cause, limits);
  if (CERTIFICATE_CODE.test(code)) {
    const help = UNKNOWN_ISSUER_CODE.test(code) ? "; NODE_EXTRA_CA_CERTS names a file of roots to trust" : "";
    return cannotDownload(name, `the server's certificate is not trusted (${messageOf(error)})${help}`);
  }
  if (/^UND_ERR_\w+_TIMEOUT$/.test(code))
    return new TransientError(`no answer for ${limits.silenceMs / 1000} s`);
  return new TransientError(CUT_OFF_CODES.includes(code) ? "the connection was cut off" : messageOf(error));
}
