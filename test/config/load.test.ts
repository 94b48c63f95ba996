import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.js";
import { DEFAULT_CONFIG } from "../../src/model/config.js";
import { InputError } from "../../src/model/errors.js";
import { fileAndLine } from "../../src/model/source.js";
import { tempFolder, writeFiles } from "../support/temp.js";

const NAME = "codesign-audit.json";
const load = (text) => loadConfig(undefined, tempFolder({ [NAME]: text }));

const FULL = {
  $schema: "./schema.json",
  version: 1,
  rules: { "stale-entry": "warning" },
  ignore: [{ rule: "unlisted-binary", archive: "*.zip", path: "tool", reason: "known" }],
  gnArgs: { flag: true, list: ["a", [1]] },
  mounts: { "//prebuilts/sdk": "downloads/sdk.zip" },
  entitlements: ["com.apple.security.cs.allow-jit"],
  signers: [{ path: "**", teamId: "ABCDE12345", fingerprint: Array(32).fill("AB").join(":") }],
  unsignedArchives: [{ archive: "symbols.zip", reason: "never run" }],
  builds: [{ name: "release" }],
};

test("every key is read, with mounts relative to the file and places relative to the GN root", async () => {
  const top = tempFolder({ [NAME]: JSON.stringify(FULL, null, 2) });
  const config = await loadConfig(undefined, join(top, "engine", "src"));
  const { $schema: _schema, version: _version, ...settings } = FULL;
  expect(config).toMatchObject({
    ...settings,
    mounts: { "//prebuilts/sdk": join(top, "downloads", "sdk.zip") },
    signers: [{ path: "**", teamId: "ABCDE12345", fingerprint: "ab".repeat(32) }],
    builds: [{ name: "release", gnArgs: {}, targets: [] }],
  });
  expect(fileAndLine(config.ignore[0].at)).toBe(`../../${NAME}:8`);
});

test("the published schema takes what we take, and refuses a mistyped rule", () => {
  const valid = new Ajv().compile(JSON.parse(readFileSync("codesign-audit.schema.json", "utf8")));
  expect([valid(FULL), valid({ rules: { "stale-entri": "off" } })]).toEqual([true, false]);
});

test("the nearest file wins, flutter/ included, and --config wins over all", async () => {
  const setting = (from) => JSON.stringify({ gnArgs: { from } });
  const root = tempFolder({
    [NAME]: setting("root"),
    [`flutter/${NAME}`]: setting("engine"),
    given: setting("flag"),
  });
  expect((await loadConfig(undefined, root)).gnArgs).toEqual({ from: "engine" });
  expect((await loadConfig(join(root, "given"), root)).gnArgs).toEqual({ from: "flag" });
  expect(await loadConfig(undefined, tempFolder())).toEqual(DEFAULT_CONFIG);
});

test.each([
  ["comments and trailing commas", '// note\r\n{\t"gnArgs": { "a": 1, }, /* note */ }'],
  ["a byte-order mark", '\ufeff{ "gnArgs": { "a": 1 } }'],
  ["UTF-16", Buffer.from('\ufeff{ "gnArgs": { "a": 1 } }', "utf16le")],
])("a file with %s is read", async (_, text) => {
  expect(await load(text)).toMatchObject({ ...DEFAULT_CONFIG, gnArgs: { a: 1 } });
});

test.each(
  [
    ['{\n  "ignores": [] }', ':2:3: unknown key "ignores": did you mean "ignore"?'],
    ['{ "zzz": 1 }', 'unknown key "zzz": use one of $schema, version, rules'],
    [
      '{ "rules": {\n"stale-entri": "off" } }',
      ':2:1: unknown rule "stale-entri": did you mean "stale-entry"?',
    ],
    ['{ "rules": { "stale-entry": "warn" } }', 'cannot be "warn": did you mean "warning"?'],
    ['{ "ignore": [{ "rule": "unlistedbinary", "reason": "x" }] }', 'did you mean "unlisted-binary"?'],
    ['{ "ignore": [{ "rule": "stale-entry", "reason": "x", "pth": "" }] }', 'did you mean "path"?'],
    ['{ "ignore": [\n{ "rule": "stale-entry" }] }', ':2:1: "ignore.0.reason" is missing'],
    ['{ "ignore": [{ "rule": "stale-entry", "reason": " " }] }', "must be a string that is not empty"],
    ['{ "ignore": {} }', '"ignore" must be a list'],
    ['{ "gnArgs": ["a=1"] }', '"gnArgs" must be an object'],
    ['{ "mounts": ["a"] }', '"mounts" must be an object'],
    ['{ "rules": [] }', '"rules" must be an object'],
    ['{ "gnArgs": { "a": 1.5 } }', "a whole number"],
    ['{ "signers": [{ "path": "**" }] }', 'needs a "teamId" or a "fingerprint"'],
    ['{ "version": 2 }', '"version" must be 1'],
    ['{ "ignore": [],\n"ignore": [] }', ':2:1: "ignore" is given twice'],
    ['{ "ignore": []\n"rules": {} }', ":2:1: not valid JSON: comma expected"],
    ["", "not valid JSON: value expected"],
    ["[]", "must be an object"],
    ["[".repeat(100_000), "past the limit of 32 levels"],
  ].map(([text, cause]) => ({ text, cause })),
)("refuses, saying $cause", async ({ text, cause }) => {
  await expect(load(text)).rejects.toThrow(cause);
});

test("any file gives a configuration or our own error", async () => {
  const root = tempFolder();
  const settings = fc.dictionary(fc.constantFrom(...Object.keys(FULL), "__proto__"), fc.jsonValue(), {
    maxKeys: 2,
  });
  const contents = fc.oneof(fc.uint8Array(), settings.map(JSON.stringify));
  const property = fc.asyncProperty(contents, async (content) => {
    writeFiles(root, { [NAME]: content });
    const outcome = await loadConfig(undefined, root).catch((error) => error);
    expect(outcome instanceof InputError || "ignore" in outcome, String(outcome)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
