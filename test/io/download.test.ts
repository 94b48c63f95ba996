import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { download, openHttp } from "../../src/io/download.js";
import { cutOff, serve, setEnv } from "../support/server.js";

const body = Buffer.from("the whole file");

async function fetched(url, limits = {}, onBytes = undefined) {
  const source = await download(url, { limits: { retryDelayMs: 1, ...limits }, onBytes });
  const text = source.read(0, source.size).toString();
  source.close();
  return text;
}

describe("a download", () => {
  it("follows redirects and reports progress", async () => {
    const url = await serve((request, response) =>
      request.url === "/new" ? response.end(body) : response.writeHead(302, { location: "/new" }).end(),
    );
    const seen = [];
    expect(await fetched(`${url}/old`, {}, (...sizes) => seen.push(sizes))).toBe("the whole file");
    expect(seen.at(-1)).toEqual([body.length, body.length]);
  });

  it("starts afresh after a 503 and after a cut-off", async () => {
    const answers = [(r) => r.writeHead(503).end(), (r) => cutOff(r, body), (r) => r.end(body)];
    expect(await fetched(await serve((_request, response) => answers.shift()(response)))).toBe(
      "the whole file",
    );
  });

  it("does not ask again after a 404", async () => {
    let requests = 0;
    const url = await serve((_request, response) => response.writeHead(404).end(String(++requests)));
    await expect(fetched(url)).rejects.toMatchObject({ status: 404 });
    expect(requests).toBe(1);
  });

  it.each([
    ["the connection was cut off (tried 3 times)", {}, (response) => cutOff(response, body)],
    ["HTTP 500 Internal Server Error (tried 3 times)", {}, (response) => response.writeHead(500).end()],
    ["no answer for 0.05 s", { silenceMs: 50, attempts: 1 }, (response) => response.write("a")],
    ["not done after 0.05 s", { totalMs: 50 }, () => {}],
    ["past the limit of 5 bytes", { bytes: 5 }, (response) => response.end(body)],
  ])("gives up with the cause: %s", async (cause, limits, answer) => {
    const url = await serve((_request, response) => answer(response));
    await expect(fetched(url, limits)).rejects.toThrow(cause);
  });

  it.each([
    ["too many redirects (more than 10)", 11, 302, { location: "/" }],
    ["it redirects to something that is no http or https URL", 1, 302, { location: "file:///a.zip" }],
    ["HTTP 302 Found", 1, 302, {}],
    ["HTTP 206 Partial Content", 1, 206, {}],
    ["the server asks for a wait of 61 s, past the limit of 60 s", 1, 429, { "retry-after": "61" }],
    ["past the limit of 60 s", 1, 503, { "retry-after": "Fri, 01 Jan 2100 00:00:00 GMT" }],
    [
      "its Content-Encoding is gzip, but it does not decode: incorrect header check",
      1,
      200,
      { "content-encoding": "gzip" },
    ],
    ["cannot decode a file with Content-Encoding: gzip, br", 1, 200, { "content-encoding": "gzip, br" }],
  ])("does not try again after: %s", async (cause, expected, status, headers) => {
    let requests = 0;
    const url = await serve(
      (_request, response) => (requests++, response.writeHead(status, headers).end(body)),
    );
    await expect(fetched(url)).rejects.toThrow(cause);
    expect(requests).toBe(expected);
  });

  it("waits for as long as Retry-After says, and not for a date that has passed or for nonsense", async () => {
    const waits = ["1", "Sat, 01 Jan 2000 00:00:00 GMT", "soon"];
    const times = [];
    const url = await serve((_request, response) => {
      const wait = waits[times.push(performance.now()) - 1];
      response.writeHead(wait ? 429 : 200, wait ? { "retry-after": wait } : {}).end(body);
    });
    expect(await fetched(url, { attempts: 4 })).toBe("the whole file");
    expect(times[1] - times[0]).toBeGreaterThan(950);
  });

  it.each([
    ["gzip", gzipSync],
    ["X-GZIP", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
    ["aws-chunked", (bytes) => bytes],
  ])("decodes Content-Encoding: %s", async (encoding, encode) => {
    const url = await serve((_request, response) =>
      response.setHeader("content-encoding", encoding).end(encode(body)),
    );
    expect(await fetched(url)).toBe("the whole file");
  });

  it("starts a gzip body afresh after a cut-off, and holds it to the limit once decoded", async () => {
    const packed = gzipSync(Buffer.alloc(100_000));
    let requests = 0;
    const url = await serve((_request, response) => {
      response.setHeader("content-encoding", "gzip");
      if (requests++ === 0) cutOff(response, packed);
      else response.end(packed);
    });
    expect(await fetched(url)).toHaveLength(100_000);
    await expect(fetched(url, { bytes: 1000 })).rejects.toThrow("past the limit of 1000 bytes");
  });

  it("asks for a range through a redirect, and tells where it ended", async () => {
    const url = await serve(({ url: path, headers }, response) =>
      path === "/old"
        ? response.writeHead(307, { location: "/new?sig=1" }).end()
        : response.writeHead(206, { "content-range": headers.range }).end("part"),
    );
    const http = openHttp();
    const read = (maxBytes) =>
      http.get(`${url}/old`, { headers: { range: "bytes=-4" }, name: "the SDK" }, async (reply) => [
        reply.url,
        reply.header("content-range"),
        String(await reply.bytes(maxBytes)),
      ]);
    expect(await read(4)).toEqual([`${url}/new?sig=1`, "bytes=-4", "part"]);
    await expect(read(3)).rejects.toThrow("cannot download the SDK: it is past the limit of 3 bytes");
    await http.close();
  });

  it("sends a password in the URL, and never prints it", async () => {
    const url = await serve(({ headers }, response) =>
      response.writeHead(headers.authorization === `Basic ${btoa("me:p@ss")}` ? 200 : 401).end(body),
    );
    expect(await fetched(url.replace("//", "//me:p%40ss@"))).toBe("the whole file");
    await expect(fetched(url.replace("//", "//me:wrong%@"))).rejects.toThrow(`download ${url}: HTTP 401`);
  });

  it("goes through HTTP_PROXY, except to a host in NO_PROXY", async () => {
    const url = await serve((_request, response) => response.end("direct"));
    setEnv({ HTTP_PROXY: await serve((request, response) => response.end(`proxied ${request.url}`)) });
    expect(await fetched(`${url}/a`)).toBe(`proxied ${url}/a`);
    setEnv({ HTTP_PROXY: process.env.HTTP_PROXY.replace("http://", "") });
    expect(await fetched(`${url}/a`)).toBe(`proxied ${url}/a`);
    setEnv({ NO_PROXY: "127.0.0.1" });
    expect(await fetched(`${url}/a`)).toBe("direct");
  });
});
