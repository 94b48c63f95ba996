import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { listPackage } from "../../../../src/engine/predict/prebuilts/registry.js";
import { explain, lint } from "../../../../src/index.js";
import { cli } from "../../../support/cli.js";
import { ARCHIVES, faults, HOST_ONLY, read } from "../../../support/engine.js";
import { fatFile, thinHeader } from "../../../support/headers.js";
import {
  CACHE_LIST,
  changedMonorepo,
  DEPS,
  monorepo,
  NEW_REVISION,
  NEW_SDK,
  OLD_REVISION,
  OLD_SDK,
  registry,
  ROLL,
} from "../../../support/monorepo.js";
import { serve, setEnv } from "../../../support/server.js";
import { tempFolder } from "../../../support/temp.js";
import { hasTool } from "../../../support/tools.js";
import { rawZip, zipOf } from "../../../support/zip.js";

const at = { file: { path: "DEPS", text: "" }, start: 0, end: 0 };
const PACKAGE = { name: "kit/sdk", version: "version:1", at };
const binariesIn = (entries) =>
  entries
    .filter(({ kind }) => kind === "binary")
    .map(({ path }) => path)
    .sort();

describe("lint --online", () => {
  test("reads each side of a roll at its own version, and a second run makes no request", async () => {
    const requests = await registry();
    const root = changedMonorepo(ROLL);
    const report = await lint(root, { base: "HEAD", online: true });
    expect(faults(report)).toEqual([
      "cache-list-mismatch dart-sdk/bin/dartvm",
      "unlisted-binary dart-sdk/bin/dartvm",
    ]);
    expect(report.notChecked).toEqual([]);
    expect(
      requests
        .map(({ url }) => url)
        .filter((url) => url.includes("/+/"))
        .sort(),
    ).toEqual(
      ["amd64", "arm64"].flatMap((cpu) =>
        [OLD_REVISION, NEW_REVISION].map(
          (it) => `/flutter_infra_release/cipd/kit/dart-sdk/mac-${cpu}/+/git_revision:${it}`,
        ),
      ),
    );
    requests.length = 0;
    expect(await lint(root, { base: "HEAD", online: true })).toEqual(report);
    expect(requests).toEqual([]);
  });

  test("makes no request unless it is asked to", async () => {
    const requests = await registry();
    expect(faults(await lint(changedMonorepo(ROLL), { base: "HEAD" }))).toEqual(["unchecked-prebuilt"]);
    expect(requests).toEqual([]);
  });

  test("leaves out a fault that the old version has too", async () => {
    await registry(() => NEW_SDK);
    expect(faults(await lint(changedMonorepo(ROLL), { base: "HEAD", online: true }))).toEqual([]);
  });

  test("--fix lists an executable beside its like, and a snapshot without entitlements", async () => {
    await registry(() => ({ ...NEW_SDK, "bin/snapshots/server.snapshot": thinHeader("dylib") }));
    const root = monorepo();
    const report = await lint(root, { online: true, fix: true });
    expect(report.findings).toEqual([]);
    expect(report.archives.find(({ name }) => name.startsWith("dart-sdk")).lists).toEqual({
      "entitlements.txt": ["dart-sdk/bin/dart", "dart-sdk/bin/dartvm", "dart-sdk/bin/utils/gen_snapshot"],
      "without_entitlements.txt": ["dart-sdk/bin/snapshots/server.snapshot"],
    });
    expect(read(root, CACHE_LIST)).toContain("'dart-sdk/bin/dart',\n    'dart-sdk/bin/dartvm',\n");
  });

  test("sees a single file that a zip takes from a package", async () => {
    await registry(() => ({ ...OLD_SDK, "lib/a.snapshot": thinHeader("dylib") }));
    const edit = [
      "rebase_path(prebuilt_dart_sdk)",
      'rebase_path("$prebuilt_dart_sdk/lib/a.snapshot")',
      /\bdestination = "dart-sdk"/,
      'destination = "a.snapshot"',
    ];
    const report = await lint(monorepo({ [ARCHIVES]: edit, [CACHE_LIST]: null }), {
      online: true,
      ...HOST_ONLY,
    });
    expect(faults(report)).toContain("unlisted-binary a.snapshot");
  });

  test("fills in a package's platform from the builder's host", async () => {
    const requests = await registry();
    await lint(monorepo({ [DEPS]: ["kit/dart-sdk/mac-amd64", "kit/any/$${{platform}}"] }), {
      online: true,
      ...HOST_ONLY,
    });
    expect(requests[0].url).toContain("/kit/any/mac-arm64/+/");
  });

  test("explain shows the files of a package", async () => {
    await registry(() => NEW_SDK);
    const { explanations } = await explain("dartvm", { checkout: monorepo(), online: true });
    expect(explanations[0]).toMatchObject({
      type: "executable",
      diff: expect.stringContaining('+      "dart-sdk/bin/dartvm",'),
    });
  });

  test("a registry that fails is exit 2 with the cause", async () => {
    await registry(() => undefined);
    const { exitCode, stdout, stderr } = await cli(["lint", monorepo(), "--online"]);
    expect([exitCode, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(
      /cannot download the package kit\/dart-sdk\/mac-amd64 at git_revision:1+ .*HTTP 404/,
    );
  });
});

describe("a package", () => {
  /** Like a real SDK: a few large binaries among many small files, some of them with no telling name. */
  function largeSdk(smallFiles) {
    const code = (header) => Buffer.concat([header, randomBytes(600_000)]);
    const entries = Array.from({ length: smallFiles }, (_, index) => ({
      name: `lib/${index}/source.dart`,
      data: randomBytes(500),
    }));
    const binaries = {
      "bin/dart": code(thinHeader()),
      "bin/fat": code(fatFile({ arm64: thinHeader("dylib"), x86_64: thinHeader("dylib", "x86_64") })),
      "lib/misnamed.dat": code(thinHeader()),
      "lib/tiny": thinHeader(),
    };
    const blobs = Array.from({ length: 12 }, (_, index) => [`bin/${index}.snapshot`, randomBytes(600_000)]);
    for (const [index, [name, data]] of [...Object.entries(binaries), ...blobs].entries())
      entries.splice(Math.floor((index * smallFiles) / 16), 0, { name, data, method: 0 });
    return { zip: rawZip(entries), binaries: Object.keys(binaries) };
  }

  test.each([
    [300, false],
    [2000, true],
  ])(
    "of %i small files is read with under a tenth of its bytes, in at most 100 requests",
    async (smallFiles, skips) => {
      const { zip, binaries } = largeSdk(smallFiles);
      const requests = await registry(() => zip);
      const entries = await listPackage(PACKAGE);
      expect(binariesIn(entries)).toEqual(binaries);
      expect(entries.find(({ path }) => path === "bin/fat")).toMatchObject({
        type: "dylib",
        architectures: ["arm64", "x86_64"],
      });
      expect(entries.some(({ presumed }) => presumed)).toBe(skips);
      expect(requests.length).toBeLessThanOrEqual(100);
      expect(requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(zip.length / 10);
    },
  );

  test.skipIf(!hasTool("zip"))(
    "that is deflated and has extra fields is read with under a tenth of its bytes",
    async () => {
      const files = Array.from({ length: 30 }, (_, index) => [
        `tool${index}`,
        randomBytes(40_000).toString("hex"),
      ]);
      const cwd = tempFolder(Object.fromEntries(files));
      execFileSync("zip", ["-q1r", "sdk.zip", "."], { cwd });
      const zip = readFileSync(join(cwd, "sdk.zip"));
      const requests = await registry(() => zip);
      expect(await listPackage(PACKAGE)).toHaveLength(30);
      expect(requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(zip.length / 10);
    },
  );

  test("of many files that must each be read still takes at most 100 requests", async () => {
    const data = Buffer.concat([thinHeader(), randomBytes(3000)]);
    const requests = await registry(() =>
      rawZip(Array.from({ length: 400 }, (_, index) => ({ name: `tool${index}`, data }))),
    );
    expect(binariesIn(await listPackage(PACKAGE))).toHaveLength(400);
    expect(requests.length).toBeLessThanOrEqual(100);
  });

  test.each([
    ["with ranges", true, {}],
    ["in Zip64", true, { forceZip64Format: true }],
    ["whole, from a server that ignores Range", false, {}],
  ])("is read %s, with its links and inner zips, and with progress", async (_, ranges, format) => {
    const jar = await zipOf({ "native.dylib": thinHeader("dylib"), filler: randomBytes(20_000) });
    const zip = await zipOf(
      {
        ...OLD_SDK,
        "lib/a.jar": jar,
        "lib/docs.tar.gz": gzipSync(randomBytes(9000)),
        current: { link: "bin/dart" },
        ".cipdpkg/x": thinHeader(),
      },
      format,
    );
    await registry(() => zip, { ranges });
    const progress = [];
    const entries = await listPackage(PACKAGE, (it) => progress.push(it));
    expect(binariesIn(entries)).toEqual(["bin/dart", "bin/utils/gen_snapshot", "lib/a.jar/native.dylib"]);
    expect(entries).toContainEqual({ kind: "link", path: "current", target: "bin/dart" });
    expect(progress.at(-1)).toMatchObject({ done: progress.at(-1).total, total: expect.any(Number) });
  });

  test.each([
    ["a login page", Buffer.from("<html><body>Sign in</body></html>"), "it is an HTML page"],
    ["an empty zip", rawZip([]), "holds no file"],
    ["a zip that is cut short", rawZip([{ name: "a", data: "text" }]).subarray(0, 50), "truncated"],
    ["a zip with a name that climbs", rawZip([{ name: "../a", data: "text" }]), "unsafe name"],
    [
      "a zip with damaged data",
      rawZip([{ name: "a", data: "some text", packed: Buffer.alloc(9, 255) }]),
      "damaged",
    ],
  ])("that is %s is refused, and not cached", async (_, bytes, cause) => {
    await registry(() => bytes);
    await expect(listPackage(PACKAGE)).rejects.toThrow(cause);
    expect(readdirSync(process.env.XDG_CACHE_HOME)).toEqual([]);
  });

  test.each(["bytes 4-7/900", "bytes 0-3/*", "bytes 0-1/900"])(
    "is downloaded whole when a range is answered with %s",
    async (range) => {
      const zip = await zipOf(OLD_SDK);
      const url = await serve(({ headers }, response) =>
        headers.range ? response.writeHead(206, { "content-range": range }).end("PK") : response.end(zip),
      );
      setEnv({ FLUTTER_STORAGE_BASE_URL: url, XDG_CACHE_HOME: tempFolder() });
      expect(binariesIn(await listPackage(PACKAGE))).toHaveLength(2);
    },
  );

  test.each([
    ["../../secrets", "v:1"],
    ["//other.invalid/x", "v:1"],
    ["@other.invalid/x", "v:1"],
    ["kit/%2e%2e/x", "v:1"],
    ["kit/x?y", "v:1"],
    ["kit/x", ".."],
    ["kit/x", "a/../../b"],
    ["kit/x", "a\\..\\b"],
    ["kit/x", "a\nb"],
  ])("named %j at %j is refused before any request", async (name, version) => {
    const requests = await registry();
    await expect(listPackage({ name, version, at })).rejects.toThrow(
      /DEPS:1: .* is not a valid CIPD package and version/,
    );
    expect(requests).toEqual([]);
  });

  test("has its version encoded as one name of the path", async () => {
    const requests = await registry();
    await listPackage({ ...PACKAGE, version: "tag:2@a/b?c#d%2e" });
    expect(requests[0].url).toBe("/flutter_infra_release/cipd/kit/sdk/+/tag:2@a%2Fb%3Fc%23d%252e");
  });
});

describe("the cache", () => {
  const cacheFiles = () => {
    const folder = join(process.env.XDG_CACHE_HOME, "codesign-audit");
    return readdirSync(folder).map((name) => join(folder, name));
  };

  test.each([
    ["emptied", () => ""],
    ["cut short", (text) => text.slice(0, -9)],
    ["still valid JSON", (text) => text.replace('"binary"', '"file"')],
  ])("is read anew when its file is damaged and %s", async (_, damage) => {
    const requests = await registry();
    const entries = await listPackage(PACKAGE);
    const [file] = cacheFiles();
    writeFileSync(file, damage(read("", file)));
    requests.length = 0;
    expect(await listPackage(PACKAGE)).toEqual(entries);
    expect(requests).not.toEqual([]);
  });

  test("holds one whole file after two runs at once", async () => {
    const requests = await registry();
    const [first, second] = await Promise.all([listPackage(PACKAGE), listPackage(PACKAGE)]);
    requests.length = 0;
    expect([second, await listPackage(PACKAGE)]).toEqual([first, first]);
    expect([requests.length, cacheFiles().length]).toEqual([0, 1]);
  });

  test("is done without when it cannot be written", async () => {
    await registry();
    setEnv({ XDG_CACHE_HOME: join(tempFolder({ file: "" }), "file") });
    expect(binariesIn(await listPackage(PACKAGE))).toHaveLength(2);
  });
});
