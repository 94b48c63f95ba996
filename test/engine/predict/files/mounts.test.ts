import { join } from "node:path";
import { expect, test } from "vitest";
import { lint } from "../../../../src/index.js";
import { cliJson } from "../../../support/cli.js";
import { ARCHIVES, engine, faults } from "../../../support/engine.js";
import { JAVA_CLASS, thinHeader } from "../../../support/headers.js";
import { tempFolder } from "../../../support/temp.js";
import { zipOf } from "../../../support/zip.js";

const SDK = "flutter/prebuilts/mac-x64/dart-sdk";
const GOOD = { "bin/dart": thinHeader(), "bin/utils/gen_snapshot": thinHeader(), "lib/A.class": JAVA_CLASS };
const ROLLED = { ...GOOD, "bin/snapshots/server.snapshot": thinHeader("dylib") };
const UNLISTED = ["unlisted-binary dart-sdk/bin/snapshots/server.snapshot"];

const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, it]) => [`${folder}/${path}`, it]));
const zipFile = async (files) => join(tempFolder({ "sdk.zip": await zipOf(files) }), "sdk.zip");
const sdkOf = ({ archives }) => archives.find(({ name }) => name.startsWith("dart-sdk"));

test("a prebuilt folder that is not there is opaque", async () => {
  expect(sdkOf(await lint(engine()))).toMatchObject({ binaries: [], opaque: ["dart-sdk"] });
});

test("a prebuilt folder on disk is read", async () => {
  const report = await lint(engine(below(SDK, GOOD)));
  expect(report.findings).toEqual([]);
  expect(sdkOf(report)).toMatchObject({
    binaries: ["dart-sdk/bin/dart", "dart-sdk/bin/utils/gen_snapshot"],
    opaque: [],
  });
});

test.each([
  ["a folder", () => tempFolder(ROLLED)],
  ["a zip of its contents", () => zipFile(ROLLED)],
  ["a zip of the folder itself", () => zipFile(below("dart-sdk", ROLLED))],
])("a new binary is found in %s", async (_, source) => {
  expect(faults(await lint(engine(), { mounts: { [`//${SDK}`]: await source() } }))).toEqual(UNLISTED);
});

test("a mount hides what is on disk", async () => {
  const report = await lint(engine(below(SDK, GOOD)), {
    mounts: { [SDK]: tempFolder({ "bin/dart": thinHeader() }) },
  });
  expect(faults(report)).toEqual(["stale-entry dart-sdk/bin/utils/gen_snapshot"]);
});

test("a zip inside a prebuilt folder is entered", async () => {
  const root = engine(
    below(SDK, { ...GOOD, "lib/tools.jar": await zipOf({ "native/lib.dylib": thinHeader("dylib") }) }),
  );
  expect(faults(await lint(root))).toEqual(["unlisted-binary dart-sdk/lib/tools.jar/native/lib.dylib"]);
});

test("the flag and the config mount alike", async () => {
  const zip = await zipFile(ROLLED);
  expect(faults((await cliJson(["lint", engine(), "--mount", `//${SDK}=${zip}`])).report)).toEqual(UNLISTED);
  const config = JSON.stringify({ mounts: { [`//${SDK}`]: zip } });
  expect(faults(await lint(engine({ "codesign-audit.json": config })))).toEqual(UNLISTED);
});

test("a mount that nothing reads is refused, naming those that would count", async () => {
  const mounts = { "//flutter/prebuilts/dart-sdk": tempFolder(GOOD) };
  await expect(lint(engine(), { mounts })).rejects.toThrow(new RegExp(`has no effect.*//${SDK}`));
});

test("a mount outside the GN root, or of a plain file at a folder, is refused", async () => {
  await expect(lint(engine(), { mounts: { "../sdk": tempFolder() } })).rejects.toThrow("below the GN root");
  await expect(lint(engine(), { mounts: { [SDK]: join(tempFolder({ a: "text" }), "a") } })).rejects.toThrow(
    "neither a zip nor a folder",
  );
});

test.each([
  ["a binary", "tool", async () => thinHeader(), "unlisted-binary tool"],
  ["a zip", "tools.zip", () => zipOf({ tool: thinHeader() }), "unlisted-binary tools.zip/tool"],
])("%s is mounted as one file, as the hint says", async (_, name, bytes, fault) => {
  const packed = `{ source = rebase_path("$prebuilt_dart_sdk/../${name}")\n destination = "${name}" }, {`;
  const root = engine({ [ARCHIVES]: [/\{(?=\s+source = rebase_path\(prebuilt_dart_sdk)/, packed] });
  const [, gnPath] = /--mount (\S+)=/.exec((await lint(root)).findings[0].help);
  const mounts = { [gnPath]: join(tempFolder({ download: await bytes() }), "download") };
  expect(faults(await lint(root, { mounts }))).toEqual([fault]);
});
