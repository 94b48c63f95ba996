// Every certificate here names a responder on loopback, whose answers come from `openssl ocsp`.
import { buffer } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { parseCertificate } from "../../../src/apple/trust/certificate.js";
import { readDer } from "../../../src/apple/trust/der.js";
import { revocationChecker } from "../../../src/apple/trust/ocsp.js";
import { TEAM, trustAsApple } from "../../support/authority.js";
import { AUTHORITY, leafFor, openssl } from "../../support/openssl.js";
import { serve } from "../../support/server.js";
import { flipped, machO } from "../../support/signed.js";
import { hasTool } from "../../support/tools.js";
import { verified } from "../../support/verify.js";

describe.runIf(hasTool("openssl"))("OCSP", () => {
  let ssl, root;
  beforeAll(() => {
    ssl = openssl();
    root = ssl.certify("/CN=Root", { extensions: AUTHORITY });
    trustAsApple(root.certificate);
  });
  afterAll(() => ssl.close());

  /** A tool whose leaf's responder sends what `answer(request, leaf, response)` returns. */
  async function responder(answer, issuer = root) {
    const requests = [];
    const url = await serve(async (request, response) => {
      requests.push(await buffer(request));
      const bytes = answer(requests.at(-1), leaf, response);
      if (Buffer.isBuffer(bytes)) response.end(bytes);
    });
    const extensions = [...leafFor("codeSigning"), `authorityInfoAccess=OCSP;URI:${url}`];
    const leaf = ssl.certify(`/CN=Example/OU=${TEAM}`, { issuer, extensions });
    return { leaf, requests, tool: machO(ssl.signing(leaf)) };
  }

  const says = (options) => (request, leaf) => ssl.ocspAnswer(request, leaf, options?.());
  const delegate = (issuer, use = "OCSPSigning") =>
    ssl.certify("/CN=Responder", { issuer, extensions: leafFor(use) });
  const online = async (answer) => verified({ tool: (await responder(answer)).tool }, { online: true });

  test.each([
    ["the issuer", () => ({})],
    ["a responder that the issuer appointed", () => ({ responder: delegate(root) })],
    ["the issuer, with no date for the next", () => ({ flags: [] })],
  ])("a good answer from %s counts", async (_, options) => {
    const { signature, notChecked } = await online(says(options));
    expect(signature).toMatchObject({ status: "valid", revocation: "good" });
    expect(notChecked.join()).not.toContain("revocation");
  });

  test("a revoked certificate is an error, and not valid", async () => {
    expect(await online(says(() => ({ state: "revoked" })))).toMatchObject({
      signature: { status: "untrusted", revocation: "revoked", teamId: undefined },
      messages: ['tool is signed with "Example", which was revoked on 2024-01-02'],
    });
  });

  const aboutAnother = () => {
    const other = ssl.certify("/CN=Other", { issuer: root });
    return ssl.ocspAnswer(ssl.ocspRequest(other), other);
  };
  const tampered = (request, leaf) =>
    flipped(ssl.ocspAnswer(request, leaf, { flags: ["-resp_no_certs"] }), -1);

  test.each([
    ["does not know it", says(() => ({ state: "absent" })), "does not know the certificate"],
    ["is a stranger", says(() => ({ responder: delegate() })), "is not signed by"],
    [
      "is the leaf itself",
      (request, leaf) => ssl.ocspAnswer(request, leaf, { responder: leaf }),
      "is not signed by",
    ],
    ["has a damaged signature", tampered, "is not signed by"],
    ["answers about another certificate", aboutAnother, "about another certificate"],
    ["says to try later", () => Buffer.from("30030a0103", "hex"), "refused the request"],
    ["sends a web page", () => Buffer.from("<html>Log in</html>"), "the answer is malformed"],
    ["sends too much", () => Buffer.alloc(2 << 20), "more than 1048576 bytes"],
    ["fails", (_, __, response) => response.writeHead(503).end(), "HTTP 503"],
    ["hangs up", (_, __, response) => response.destroy(), "gave no answer"],
  ])("revocation is unknown when the responder %s", async (_, answer, reason) => {
    const { signature, notChecked } = await online(answer);
    expect(signature.revocation).toBe("unknown");
    expect(notChecked).toContainEqual(
      expect.stringMatching(`^revocation of "Example", which is unknown: .*${reason}`),
    );
  });

  test.each([3, -3])("an answer is out of date %i days from now", async (days) => {
    const { tool } = await responder(says());
    vi.setSystemTime(Date.now() + days * 86_400_000);
    onTestFinished(() => void vi.useRealTimers());
    expect((await verified({ tool }, { online: true })).notChecked.join()).toContain(
      "the answer is out of date",
    );
  });

  test("a responder that does not answer times out", async () => {
    const { leaf } = await responder(() => {});
    const [subject, issuer] = [leaf, root].map(({ certificate }) => parseCertificate(readDer(certificate)));
    expect(await revocationChecker(50)(subject, issuer)).toEqual({
      status: "unknown",
      reason: expect.stringContaining("0.05 s passed"),
    });
  });

  test("each certificate is asked about once, and only on request", async () => {
    const { tool, requests } = await responder(says());
    expect((await verified({ tool })).notChecked).toContain("revocation (`verify --online` checks it)");
    expect(requests).toHaveLength(0);
    await verified({ tool, copy: tool }, { online: true });
    expect(requests).toHaveLength(1);
  });

  test("the address in an untrusted certificate is never contacted", async () => {
    const { tool, requests } = await responder(says(), ssl.certify("/CN=Root", { extensions: AUTHORITY }));
    expect((await verified({ tool }, { online: true })).signature.revocation).toBe("unchecked");
    expect(requests).toHaveLength(0);
  });
});
