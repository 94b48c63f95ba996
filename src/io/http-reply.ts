// Reads and decodes the body of an HTTP response, within the limit on its size.
import { pipeline } from "node:stream/promises";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import type { Dispatcher } from "undici";
import { codeOf, InputError, messageOf } from "../model/errors.js";
import type { ByteSource } from "./byte-source.js";
import { cannotDownload, networkError } from "./http-failure.js";
import type { DownloadLimits } from "./limits.js";
import { spool } from "./temp.js";

/**
 * Reports progress. Both numbers count bytes before decoding, and `total` is undefined when the server does not send
 * it.
 */
export type OnBytes = (done: number, total: number | undefined) => void;

/** A response that holds the file or a range of it. Its body can be read only once. */
export interface Reply {
  /** The URL after all redirects. It may hold a signature, so print it only through `withoutCredentials`. */
  readonly url: string;
  /** The status is 200, or may be 206 if the request had a `range` header. */
  readonly status: number;
  /** Returns the value of a header. `name` must be in lower case. */
  header(name: string): string | undefined;
  /** Reads the body into memory. Throws `InputError` if it has more than `maxBytes`. */
  bytes(maxBytes: number): Promise<Buffer>;
  /** Writes the body to a private temporary file. The caller must close the result. */
  spool(onBytes?: OnBytes): Promise<ByteSource>;
}

/** Other values of `Content-Encoding` are ignored, because object stores send labels such as `aws-chunked` there. */
const DECODERS = new Map([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

export function headerOf({ headers }: Dispatcher.ResponseData, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value.join(", ") : value;
}

/** Wraps a response as a `Reply`. `name` is the name of the file in error messages. */
export function replyOf(
  response: Dispatcher.ResponseData,
  url: URL,
  name: string,
  limits: DownloadLimits,
): Reply {
  const header = (key: string) => headerOf(response, key);
  const encoding = header("content-encoding")?.toLowerCase() ?? "";
  const decoders = encoding.split(",").flatMap((it) => DECODERS.get(it.trim()) ?? []);
  if (decoders.length > 1 || (decoders.length > 0 && response.statusCode === 206)) {
    const what = response.statusCode === 206 ? "a part of a file" : "a file";
    throw cannotDownload(name, `cannot decode ${what} with Content-Encoding: ${encoding}`);
  }

  async function read(maxBytes: number, write: (chunk: Buffer) => void, onBytes?: OnBytes): Promise<void> {
    const total = Number(header("content-length")) || undefined;
    let [received, decoded] = [0, 0];
    function checkSize(size: number): void {
      if (size > maxBytes) throw cannotDownload(name, `it is past the limit of ${maxBytes} bytes`);
    }
    async function* receive(): AsyncGenerator<Buffer> {
      for await (const chunk of response.body as AsyncIterable<Buffer>) {
        checkSize((received += chunk.length));
        yield chunk;
        onBytes?.(received, total);
      }
    }
    async function store(chunks: AsyncIterable<Buffer>): Promise<void> {
      for await (const chunk of chunks) {
        checkSize((decoded += chunk.length));
        write(chunk);
      }
    }
    checkSize(total ?? 0);
    const [decoder] = decoders;
    try {
      await (decoder ? pipeline(receive, decoder(), store) : store(receive()));
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (!/^(Z_|ERR__ERROR_)/.test(codeOf(error))) throw networkError(name, error, limits);
      throw cannotDownload(
        name,
        `its Content-Encoding is ${encoding}, but it does not decode: ${messageOf(error)}`,
      );
    }
  }

  return {
    url: url.href,
    status: response.statusCode,
    header,
    async bytes(maxBytes) {
      const chunks: Buffer[] = [];
      await read(maxBytes, (chunk) => chunks.push(chunk));
      return Buffer.concat(chunks);
    },
    spool: (onBytes) => spool((write) => read(limits.bytes, write, onBytes)),
  };
}
