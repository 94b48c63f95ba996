import { expect, test } from "vitest";
import { appleAuthority, hashOf, TEAM } from "../../support/authority.js";
import { manifest, pinnedProject, sdk } from "../../support/project.js";
import { serve, setEnv } from "../../support/server.js";
import { zipOf } from "../../support/zip.js";

const identity = appleAuthority().developer();
const ZIPS = {
  "/a.zip": await zipOf(sdk("A.xcframework", identity)),
  "/u.zip": await zipOf(sdk("U.xcframework")),
};
ZIPS["/b.zip"] = ZIPS["/a.zip"];
const sumOf = (path) => hashOf("sha256", ZIPS[path] ?? "").toString("hex");
const input = "Package.swift";

/** Serves `ZIPS`. `remote` writes a target for one of them, and `requests` gathers what the server was sent. */
async function vendor() {
  const requests = [];
  const origin = await serve(({ url, headers }, response) => {
    requests.push({ url, headers });
    const zip = ZIPS[url.replace(/\?.*/, "")];
    response.writeHead(zip ? 200 : 404).end(zip);
  });
  const remote = (name, path, checksum = sumOf(path)) =>
    `.binaryTarget(name: "${name}", url: "${origin}${path}", checksum: "${checksum}")`;
  return { requests, remote };
}

test("each fault is at the line of its target, and one that fails hides no other", async () => {
  const { remote } = await vendor();
  const targets = [
    remote("A", "/a.zip"),
    remote("B", "/b.zip", "0"),
    remote("U", "/u.zip"),
    remote("C", "/gone.zip"),
  ];
  const report = await pinnedProject({ [input]: manifest(...targets) }).verify({ input });
  expect(report.findings.map(({ rule, locations }) => [rule, locations[0].line])).toEqual([
    ["checksum-mismatch", 6],
    ["unsigned-code", 7],
  ]);
  expect(report.failures).toMatchObject([{ message: expect.stringMatching(/Package.swift:8: .*HTTP 404/) }]);
  expect(report.dependencies.map(({ target, severity }) => [target, severity])).toEqual([
    ["A", undefined],
    ["B", "error"],
    ["U", "error"],
  ]);
});

test("a manifest's server gets no token, and its query is not reported", async () => {
  setEnv({ CODESIGN_AUDIT_TOKEN: "token" });
  const { remote, requests } = await vendor();
  const report = await pinnedProject({ [input]: manifest(remote("A", "/a.zip?secret", "0")) }).verify({
    input,
  });
  expect(requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ["/a.zip?secret", undefined],
  ]);
  expect(report.findings).toHaveLength(1);
  expect(JSON.stringify(report)).not.toContain("secret");
});

test("a url that names a local file is not opened", async () => {
  const files = {
    "a.zip": ZIPS["/a.zip"],
    [input]: manifest('.binaryTarget(name: "A", url: "a.zip", checksum: "0")'),
  };
  await expect(pinnedProject(files).verify({ input })).rejects.toThrow("is not an http or https URL");
});

test("a folder downloads nothing, and names the targets that it left out", async () => {
  const { remote, requests } = await vendor();
  const files = { [input]: manifest(remote("A", "/a.zip")) };
  const caveat = /downloads of binary targets .*Package.swift.*: A/;
  await expect(pinnedProject(files).verify()).rejects.toThrow(caveat);
  const report = await pinnedProject({
    ...files,
    ...sdk(".build/artifacts/p/A/A.xcframework", identity),
  }).verify();
  expect(report.notChecked.join("\n")).toMatch(caveat);
  expect(requests).toEqual([]);
});

test("a target that cannot be followed is a warning, and no pass if it is the only one", async () => {
  const unknown = '.binaryTarget(name: "B", path: somewhere())';
  const known = '.binaryTarget(name: "A", path: "A.xcframework")';
  const check = (...targets) =>
    pinnedProject({ ...sdk("A.xcframework", identity), [input]: manifest(...targets) }).verify({ input });
  expect(await check(known, unknown)).toMatchObject({
    findings: [{ rule: "incomplete-analysis", severity: "warning", locations: [{ line: 6 }] }],
    notChecked: expect.arrayContaining(["binary targets that cannot be followed: B"]),
    failures: [],
  });
  expect((await check(unknown)).failures).toHaveLength(1);
  await expect(check()).rejects.toThrow("it has no binary target");
});

test("a local path that only a developer's branch of the manifest uses may be absent", async () => {
  const { remote } = await vendor();
  const target = `env["DEV"] != nil ? .binaryTarget(name: "A", path: "out") : ${remote("A", "/a.zip")}`;
  const report = await pinnedProject({ [input]: manifest(target) }).verify({ input });
  expect(report).toMatchObject({ findings: [], signatures: [{ status: "valid" }] });
  expect(report.notChecked.join()).toMatch(/may be left out, and are not here: .*out/);
});

test("pin names a download by its target, and leaves out one with the wrong checksum", async () => {
  const { remote } = await vendor();
  const repo = pinnedProject({ [input]: manifest(remote("A", "/a.zip"), remote("U", "/u.zip", "0")) });
  const { pins } = await repo.pin({ input, acceptUnsigned: true });
  expect(pins).toMatchObject([{ path: "Package.swift/A/A.xcframework", teamId: TEAM }]);
  repo.replace(input, { [input]: manifest(remote("New", "/a.zip")) });
  expect((await repo.verify({ input })).faults).toEqual([
    "unpinned-code A.xcframework",
    "unused-pin Package.swift/A/A.xcframework",
  ]);
});
