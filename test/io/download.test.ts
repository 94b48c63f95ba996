import { describe, expect, it } from "vitest";
import { download } from "../../src/io/download.js";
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
    [
      "too many redirects (more than 1)",
      { redirects: 1 },
      (r) => r.writeHead(302, { location: `${r.req.url}x` }).end(),
    ],
  ])("gives up with the cause: %s", async (cause, limits, answer) => {
    const url = await serve((_request, response) => answer(response));
    await expect(fetched(url, limits)).rejects.toThrow(cause);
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
    setEnv({ NO_PROXY: "127.0.0.1" });
    expect(await fetched(`${url}/a`)).toBe("direct");
  });
});
