// Makes HTTP requests, with support for proxies, credentials, redirects and retries.
import { unescape } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { EnvHttpProxyAgent, request } from "undici";
import type { Dispatcher } from "undici";
import { InputError, messageOf } from "../model/errors.js";
import type { ByteSource } from "./byte-source.js";
import { cannotDownload, networkError, statusError, TransientError } from "./http-failure.js";
import { headerOf, replyOf } from "./http-reply.js";
import type { OnBytes, Reply } from "./http-reply.js";
import { DOWNLOAD_LIMITS } from "./limits.js";
import type { DownloadLimits } from "./limits.js";
import { isUrl, withoutCredentials } from "./url.js";

const TOKEN_VARIABLE = "CODESIGN_AUDIT_TOKEN";
const REDIRECTS = [301, 302, 303, 307, 308];
/**
 * No content encoding is requested, because zips do not shrink further and a range of an encoded file cannot be
 * decoded.
 */
const HEADERS = { "user-agent": "codesign-audit", "accept-encoding": "identity" };

export interface HttpOptions {
  /**
   * A URL that the user gave, as an argument or in the environment. The bearer token goes to its origin and to no
   * other. Leave it out for a default address, and for a URL that was read from a file.
   */
  readonly userUrl?: string | undefined;
  readonly limits?: Partial<DownloadLimits> | undefined;
}

export interface DownloadOptions extends HttpOptions {
  readonly onBytes?: OnBytes | undefined;
}

export interface RequestOptions {
  /** Extra headers, with names in lower case. They are sent again after every redirect. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The name of the file in error messages. The default is its URL without credentials. */
  readonly name?: string;
}

/** An HTTP client whose requests share connections, credentials and a limit on their total time. */
export interface Http {
  /**
   * Follows redirects, and passes the response to `consume`. After a transient failure, even one in the body, it
   * repeats the request and calls `consume` again. Throws `InputError`, which is an `HttpError` for a status such as
   * 404.
   */
  get<T>(url: string, options: RequestOptions, consume: (reply: Reply) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** Returns the proxy that an environment variable names. As in curl, a proxy without a scheme is an HTTP proxy. */
function proxyIn(variable: string): string {
  const proxy = (process.env[variable] || process.env[variable.toUpperCase()] || "").trim();
  return proxy === "" || proxy.includes("://") ? proxy : `http://${proxy}`;
}

/**
 * Creates an agent that honours `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`, in upper or lower case. The caller must
 * destroy it.
 */
export function createAgent(limits: DownloadLimits = DOWNLOAD_LIMITS): Dispatcher {
  try {
    return new EnvHttpProxyAgent({
      httpProxy: proxyIn("http_proxy"),
      httpsProxy: proxyIn("https_proxy"),
      connectTimeout: limits.silenceMs,
      headersTimeout: limits.silenceMs,
      bodyTimeout: limits.silenceMs,
      // Many proxies refuse to tunnel to port 80, so plain HTTP is not tunnelled. curl does the same.
      proxyTunnel: false,
    });
  } catch (error) {
    throw new InputError(`cannot use the proxy in HTTP_PROXY or HTTPS_PROXY: ${messageOf(error)}`);
  }
}

/**
 * Returns a map from origins to `Authorization` headers. It starts with only the bearer token, for the origin of
 * `userUrl`.
 */
function authorizationsFor(userUrl = ""): Map<string, string> {
  const token = process.env[TOKEN_VARIABLE]?.trim();
  if (!token || !URL.canParse(userUrl)) return new Map();
  if (!/^[!-~]+$/.test(token)) {
    throw new InputError(`${TOKEN_VARIABLE} must hold the token alone, in ASCII and without spaces`);
  }
  return new Map([[new URL(userUrl).origin, `Bearer ${token}`]]);
}

function redirectTarget(from: URL, location: string, name: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (!to || !isUrl(to.href))
    throw cannotDownload(name, "it redirects to something that is no http or https URL");
  if (from.protocol === "https:" && to.protocol === "http:") {
    throw cannotDownload(name, `refusing a redirect from https to http (${withoutCredentials(to.href)})`);
  }
  return to;
}

/** Creates an HTTP client. The caller must close it. */
export function openHttp(options: HttpOptions = {}): Http {
  const limits = { ...DOWNLOAD_LIMITS, ...options.limits };
  const authorizations = authorizationsFor(options.userUrl);
  const dispatcher = createAgent(limits);
  const signal = AbortSignal.timeout(limits.totalMs);

  /** A user and password in a URL replace the token, and also apply to later requests to that origin. */
  function authorizationFor({ origin, username, password }: URL): string | undefined {
    if (username !== "" || password !== "") {
      const login = Buffer.from(unescape(`${username}:${password}`)).toString("base64");
      authorizations.set(origin, `Basic ${login}`);
    }
    return authorizations.get(origin);
  }

  async function attempt<T>(
    start: URL,
    { name, headers: extra }: Required<RequestOptions>,
    consume: (reply: Reply) => Promise<T>,
  ): Promise<T> {
    for (let url = start, redirects = 0; redirects <= limits.redirects; redirects++) {
      const headers = { ...HEADERS, ...extra, authorization: authorizationFor(url) };
      const response = await request(url, { dispatcher, signal, headers }).catch((error: unknown) => {
        throw networkError(name, error, limits);
      });
      try {
        const status = response.statusCode;
        if (status === 200 || (status === 206 && "range" in extra)) {
          return await consume(replyOf(response, url, name, limits));
        }
        const location = REDIRECTS.includes(status) ? headerOf(response, "location") : undefined;
        if (location === undefined) throw statusError(name, status, headerOf(response, "retry-after"));
        url = redirectTarget(url, location, name);
      } finally {
        // Destroying a body that was not read to its end raises an error, which is of no interest.
        response.body.on("error", () => {}).destroy();
      }
    }
    throw cannotDownload(name, `too many redirects (more than ${limits.redirects})`);
  }

  return {
    async get(url, { name = withoutCredentials(url), headers = {} }, consume) {
      if (!URL.canParse(url)) throw cannotDownload(name, "it is not a valid URL");
      for (let attempts = 1; ; attempts++) {
        try {
          return await attempt(new URL(url), { name, headers }, consume);
        } catch (error) {
          if (signal.aborted) throw cannotDownload(name, `not done after ${limits.totalMs / 1000} s`);
          if (!(error instanceof TransientError)) throw error;
          if (attempts >= limits.attempts)
            throw cannotDownload(name, `${error.message} (tried ${attempts} times)`);
          await sleep(Math.max(error.retryAfterMs, limits.retryDelayMs * 2 ** (attempts - 1)));
        }
      }
    },
    close: () => dispatcher.destroy(),
  };
}

/** Downloads a URL into a private temporary file. The caller must close the result. */
export async function download(url: string, options: DownloadOptions = {}): Promise<ByteSource> {
  const http = openHttp(options);
  try {
    return await http.get(url, {}, (reply) => reply.spool(options.onBytes));
  } finally {
    await http.close();
  }
}
