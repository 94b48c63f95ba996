import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { onTestFinished, vi } from "vitest";

/** Sets environment variables until the current test ends. `undefined` unsets one. */
export function setEnv(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/**
 * Serves on loopback until the current test ends, with no proxy in the way. With a `key` and `cert` in
 * `tls`, it serves https. Gives the base URL.
 */
export async function serve(handler, tls = undefined) {
  const proxies = ["http_proxy", "https_proxy", "no_proxy"].flatMap((name) => [name, name.toUpperCase()]);
  setEnv(Object.fromEntries(proxies.map((name) => [name, undefined])));
  const server = (tls ? createTlsServer(tls, handler) : createServer(handler)).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
}

/** Promises the whole of `bytes`, sends half, and hangs up. */
export function cutOff(response, bytes) {
  response.writeHead(200, { "content-length": bytes.length });
  response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
}
