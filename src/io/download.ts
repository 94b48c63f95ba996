import { STATUS_CODES } from "node:http";
import { unescape } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { EnvHttpProxyAgent, interceptors, request } from "undici";
import type { Dispatcher } from "undici";
import { InputError, messageOf } from "../model/errors.js";
import type { ByteSource } from "../tree/tree.js";
import { DOWNLOAD_LIMITS } from "./limits.js";
import type { DownloadLimits } from "./limits.js";
import { spool } from "./temp.js";
import { HttpError, withoutCredentials } from "./url.js";

export interface DownloadOptions {
  /** `total` is unset when the server does not say. */
  readonly onBytes?: ((done: number, total: number | undefined) => void) | undefined;
  readonly limits?: Partial<DownloadLimits> | undefined;
}

/** An agent that honours `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`, in either case. The caller destroys it. */
export function createAgent(limits: DownloadLimits = DOWNLOAD_LIMITS): Dispatcher {
  try {
    return new EnvHttpProxyAgent({
      connectTimeout: limits.silenceMs,
      headersTimeout: limits.silenceMs,
      bodyTimeout: limits.silenceMs,
      // As curl does: many proxies refuse to tunnel to port 80.
      proxyTunnel: false,
    });
  } catch (error) {
    throw new InputError(`cannot use the proxy in HTTP_PROXY or HTTPS_PROXY: ${messageOf(error)}`);
  }
}

function headersFor({ username, password }: URL): Record<string, string> {
  const headers = { "user-agent": "codesign-audit" };
  if (username === "") return headers;
  const login = Buffer.from(unescape(`${username}:${password}`)).toString("base64");
  return { ...headers, authorization: `Basic ${login}` };
}

function mayPass(error: unknown): boolean {
  if (error instanceof HttpError) return error.status >= 500 || error.status === 408 || error.status === 429;
  return !(error instanceof InputError);
}

function causeOf(error: unknown, limits: DownloadLimits): string {
  if (error instanceof AggregateError) return causeOf(error.errors[0], limits);
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  if (/^UND_ERR_\w+_TIMEOUT$/.test(code)) return `no answer for ${limits.silenceMs / 1000} s`;
  if (["UND_ERR_SOCKET", "UND_ERR_RES_CONTENT_LENGTH_MISMATCH", "ECONNRESET"].includes(code)) {
    return "the connection was cut off";
  }
  return messageOf(error);
}

/** Downloads into a private temporary file, trying again after a failure that may pass. The caller closes it. */
export async function download(url: string, options: DownloadOptions = {}): Promise<ByteSource> {
  const limits = { ...DOWNLOAD_LIMITS, ...options.limits };
  const failed = `cannot download ${withoutCredentials(url)}`;
  if (!URL.canParse(url)) throw new InputError(`${failed}: it is not a valid URL`);
  const agent = createAgent(limits);
  const dispatcher = agent.compose(interceptors.redirect({ maxRedirections: limits.redirects }));
  const signal = AbortSignal.timeout(limits.totalMs);

  async function attempt(write: (chunk: Buffer) => void): Promise<void> {
    const response = await request(url, { dispatcher, signal, headers: headersFor(new URL(url)) });
    const status = response.statusCode;
    if (status !== 200) {
      await response.body.dump();
      throw new HttpError(`${failed}: HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trimEnd(), status);
    }
    const total = Number(response.headers["content-length"]) || undefined;
    let done = 0;
    for await (const chunk of response.body as AsyncIterable<Buffer>) {
      done += chunk.length;
      if (Math.max(done, total ?? 0) > limits.bytes) {
        throw new InputError(`${failed}: it is past the limit of ${limits.bytes} bytes`);
      }
      write(chunk);
      options.onBytes?.(done, total);
    }
  }

  try {
    for (let attempts = 1; ; attempts++) {
      try {
        return await spool(attempt);
      } catch (error) {
        if (signal.aborted) throw new InputError(`${failed}: not done after ${limits.totalMs / 1000} s`);
        if (!mayPass(error)) throw error;
        if (attempts >= limits.attempts) {
          const message = error instanceof HttpError ? error.message : `${failed}: ${causeOf(error, limits)}`;
          throw new InputError(`${message} (tried ${attempts} times)`);
        }
      }
      await sleep(limits.retryDelayMs * 2 ** (attempts - 1));
    }
  } finally {
    await agent.destroy();
  }
}
