import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { RULES } from "../../rules/index.js";
import { audit, verify } from "../../src/index.js";
import { download, openHttp } from "../../src/io/download.js";
import { withoutCredentials } from "../../src/io/url.js";
import { sarifLog } from "../../src/report/formats/sarif.js";
import { cli } from "../support/cli.js";
import { serve, setEnv } from "../support/server.js";
import { machO } from "../support/signed.js";
import { tempFolder } from "../support/temp.js";
import { hasTool } from "../support/tools.js";
import { zipOf } from "../support/zip.js";

const zip = await zipOf({ tool: machO() });

/** Serves the zip, or redirects to the URL in `?to=`. `seen` gets the Authorization header of each request. */
async function recording(tls = undefined) {
  const seen = [];
  const url = await serve((request, response) => {
    seen.push(request.headers.authorization);
    const location = new URL(request.url, url).searchParams.get("to");
    response.writeHead(location ? 302 : 200, location ? { location } : {}).end(zip);
  }, tls);
  return { url, seen };
}

describe("a printed URL", () => {
  it.each([
    ["https://me:pw@example.com/a.zip?sig=1#part", "https://example.com/a.zip"],
    ["HTTPS://me:p@w@example.com?to=a@b", "HTTPS://example.com"],
    ["https://example.com/@scope/a.zip", "https://example.com/@scope/a.zip"],
    ["s3://key:pw@bucket/a.zip?sig=1", "s3://bucket/a.zip"],
    ["https://me:p/w@example.com/a.zip?sig=1", "https://example.com/a.zip"],
    ["https://me:p?w@example.com/a.zip", "https://..."],
    ["folder/what?.zip", "folder/what?.zip"],
  ])("%s is %s", (url, printed) => expect(withoutCredentials(url)).toBe(printed));

  it.each([[audit], [verify]])("has no password or query in a report, or in progress: %o", async (job) => {
    const url = await serve((request, response) =>
      response.writeHead(request.url === "/a.zip?sig=secret" ? 200 : 403).end(zip),
    );
    const inputs = ["a.zip", "b.zip"].map(
      (name) => `${url.replace("//", "//me:secret@")}/${name}?sig=secret`,
    );
    const progress = [];
    const report = await job(inputs, { onProgress: ({ message }) => progress.push(message) });
    expect(report.findings[0].archive).toBe(`${url}/a.zip`);
    expect(report.failures).toEqual([
      { input: `${url}/b.zip`, message: `cannot download ${url}/b.zip: HTTP 403 Forbidden` },
    ]);
    expect(JSON.stringify([report, progress, sarifLog(report, RULES)])).not.toContain("secret");
  });

  it("has none where the command expected something else", async () => {
    const { stderr } = await cli(["audit", "a.zip", "--stage", "https://me:secret@example.com/a?sig=secret"]);
    expect(stderr).toContain("'https://example.com/a' is invalid");
  });
});

describe("the bearer token", () => {
  it.each([[audit], [verify]])(
    "goes to a URL that the user gives, and not on to another origin: %o",
    async (job) => {
      const [named, other] = [await recording(), await recording()];
      setEnv({ CODESIGN_AUDIT_TOKEN: "token\n" });
      await job(`${named.url}/a.zip?to=${encodeURIComponent(`/b.zip?to=${other.url}`)}`);
      expect([named.seen, other.seen]).toEqual([["Bearer token", "Bearer token"], [undefined]]);
    },
  );

  it("goes to no URL that the user did not give", async () => {
    const [named, other] = [await recording(), await recording()];
    setEnv({ CODESIGN_AUDIT_TOKEN: "token" });
    (await download(other.url)).close();
    (await download(other.url, { userUrl: named.url })).close();
    expect(other.seen).toEqual([undefined, undefined]);
  });

  it("gives way to a password in the URL, which stays with its origin too", async () => {
    const [named, other] = [await recording(), await recording()];
    setEnv({ CODESIGN_AUDIT_TOKEN: "token" });
    await audit(`${named.url.replace("//", "//me:pw@")}/?to=${other.url}`);
    expect([named.seen, other.seen]).toEqual([[`Basic ${btoa("me:pw")}`], [undefined]]);
  });

  it("is refused without being printed when it cannot be a header", () => {
    setEnv({ CODESIGN_AUDIT_TOKEN: "Bearer secret" });
    expect(() => openHttp({ userUrl: "https://example.com" })).toThrow(
      /^CODESIGN_AUDIT_TOKEN must hold the token alone/,
    );
  });
});

describe.skipIf(!hasTool("openssl"))("https", () => {
  function selfSigned() {
    const cwd = tempFolder();
    const args =
      "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout key -out cert -subj /CN=test";
    execFileSync("openssl", [...args.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], {
      cwd,
      stdio: "pipe",
    });
    return {
      key: readFileSync(join(cwd, "key")),
      cert: readFileSync(join(cwd, "cert")),
      file: join(cwd, "cert"),
    };
  }

  it("says that a certificate is not trusted, and does not try again", async () => {
    const { url, seen } = await recording(selfSigned());
    await expect(download(url)).rejects.toThrow(
      /: the server's certificate is not trusted \(self.signed certificate.*\); NODE_EXTRA_CA_CERTS names a file of roots to trust$/,
    );
    expect(seen).toEqual([]);
  });

  it("follows a redirect from http, and refuses one to http", async () => {
    const tls = selfSigned();
    const [secure, plain] = [await recording(tls), await recording()];
    const inputs = [`${plain.url}/up?to=${secure.url}`, `${secure.url}/down?to=${plain.url}/a?sig=secret`];
    const { exitCode, stderr } = await cli(["audit", ...inputs], { env: { NODE_EXTRA_CA_CERTS: tls.file } });
    expect([exitCode, stderr]).toEqual([
      2,
      `error: cannot download ${secure.url}/down: refusing a redirect from https to http (${plain.url}/a)\n`,
    ]);
    expect([secure.seen.length, plain.seen.length]).toEqual([2, 1]);
  });
});
