import { describe, expect, test } from "vitest";
import { explain, lint } from "../../../src/index.js";
import { explanationTrees } from "../../../src/report/summaries/explain.js";
import { renderEach } from "../../../src/report/text/lines.js";
import { ARCHIVES, change, faults, HOST_BUILDER, read, SHADERC } from "../../support/engine.js";
import { CACHE_LIST, CACHE_PAIRS, changedMonorepo, monorepo, ROLL } from "../../support/monorepo.js";

const ENGINE = "artifacts/engine";
const line = (path) => `    '${path}',\n`;
const SHADERC_LINE = line(`${ENGINE}/darwin-x64/shaderc`);
const SUBSET_LINE = line(`${ENGINE}/darwin-x64/bin/subset`);
const DART_LINE = line("dart-sdk/bin/dart");
const DSYM_LINE = / {4}'.*DWARF\/Kit',\n/;
const messagesOf = async (changes) => [
  ...new Set((await lint(monorepo(changes))).findings.map((it) => `${it.severity}: ${it.message}`)),
];

describe("--fix restores an entry that the cache list lacks", () => {
  test.each([
    ["an executable", SHADERC_LINE, "shaderc"],
    ["a file of an opaque folder", DART_LINE, "dart-sdk/bin/dart"],
    ["the first entry", SUBSET_LINE, "bin/subset"],
    ["a dSYM", DSYM_LINE, "Kit.xcframework/ios-arm64/dSYMs/Kit.framework.dSYM/Contents/Resources/DWARF/Kit"],
    ["an xcframework", line(`${ENGINE}/ios-release/Kit.xcframework`), "Kit.xcframework"],
  ])("for %s", async (_, removed, path) => {
    const root = monorepo({ [CACHE_LIST]: [removed, ""] });
    expect(faults(await lint(root, { fix: "dry-run" }))).toEqual([`cache-list-mismatch ${path}`]);
    await lint(root, { fix: true });
    expect(read(root, CACHE_LIST)).toBe(read(monorepo(), CACHE_LIST));
  });
});

test("an entry in an opaque folder that no signing list names is added to that list", async () => {
  const root = monorepo({ [CACHE_LIST]: [DART_LINE, DART_LINE + line("dart-sdk/bin/dartvm")] });
  const { findings, diff, fixes } = await lint(root, { fix: "dry-run" });
  expect(findings).toMatchObject(
    ["arm64", "x64"].map((cpu) => ({
      severity: "error",
      archive: `dart-sdk-darwin-${cpu}.zip`,
      path: "dart-sdk/bin/dartvm",
      locations: [{ file: ARCHIVES }, { file: CACHE_LIST }],
    })),
  );
  expect(diff).toContain(
    '       "dart-sdk/bin/dart",\n+      "dart-sdk/bin/dartvm",\n       "dart-sdk/bin/utils',
  );
  expect(fixes[0].listed[0]).toMatchObject({ list: "entitlements.txt" });
});

describe("an entry that no zip holds", () => {
  const STALE = { [CACHE_LIST]: [SHADERC_LINE, SHADERC_LINE + line(`${ENGINE}/darwin-x64/linker`)] };

  test("is one error, and --fix removes it", async () => {
    const root = monorepo(STALE);
    expect((await lint(root)).findings).toMatchObject([
      { severity: "error", path: `${ENGINE}/darwin-x64/linker` },
    ]);
    await lint(root, { fix: true });
    expect(read(root, CACHE_LIST)).toBe(read(monorepo(), CACHE_LIST));
  });

  test("is not removed from the change that adds it", async () => {
    expect(await lint(changedMonorepo(STALE), { base: "HEAD", fix: "dry-run" })).toMatchObject({
      findings: [{}],
      fixes: [],
    });
  });

  test("is a warning among the unsigned", async () => {
    expect(
      await messagesOf({ [CACHE_LIST]: [DSYM_LINE, `$&${line(`${ENGINE}/ios-release/old.dSYM`)}`] }),
    ).toEqual([expect.stringMatching(/^warning: .*old.dSYM, which no zip holds$/)]);
  });

  test("is an error when only one host's zip lacks it", async () => {
    expect(
      await messagesOf({ [CACHE_PAIRS]: ["'darwin-x64/${toolName}.zip'", "'darwin-$arch/${toolName}.zip'"] }),
    ).toEqual([
      expect.stringMatching(/^error: .*bin\/subset, but no builder publishes darwin-arm64\/subset.zip/),
    ]);
  });

  test("is one error for all the files of a zip that is no longer published", async () => {
    const changes = { [HOST_BUILDER]: [/, "[^"]*dart-sdk-darwin-arm64.zip"/, ""] };
    expect(await messagesOf(changes)).toEqual([
      expect.stringContaining("and 1 more file, but no builder publishes dart-sdk-darwin-arm64.zip"),
    ]);
  });

  test("is not claimed for a zip that an error or --builder hides", async () => {
    expect(faults(await lint(monorepo({ [SHADERC]: "executable(" })))).toEqual(["syntax-error"]);
    const report = await lint(monorepo(), { builders: ["mac_ios_engine"] });
    expect(report).toMatchObject({ findings: [], notChecked: [expect.stringContaining("cache list")] });
  });
});

describe("a disagreement", () => {
  const SHADERC_WITHOUT = {
    [SHADERC]: ["entitlement_file_path", "without_entitlement_file_path"],
    [ARCHIVES]: [/generated_file\("without_entitlements"\)[^]*?deps = \[/, '$& "//flutter/tools/shaderc",'],
  };
  const SUBSET_WITH = { [CACHE_LIST]: [SUBSET_LINE, "", SHADERC_LINE, SHADERC_LINE + SUBSET_LINE] };

  test("on entitlements is an error that only a base can settle", async () => {
    const { findings, fixes } = await lint(monorepo(SUBSET_WITH), { fix: "dry-run" });
    expect([findings.slice(0, 1).map(({ message }) => message), fixes]).toEqual([
      [
        "bin/subset is in without_entitlements.txt of darwin-x64/subset.zip, but the framework's cache list has it in binariesWithEntitlements",
      ],
      [],
    ]);
  });

  test("is none for an executable with entitlements that the cache list only wants signed", async () => {
    expect(
      await messagesOf({ [CACHE_LIST]: [SHADERC_LINE, "", SUBSET_LINE, SUBSET_LINE + SHADERC_LINE] }),
    ).toEqual([]);
  });

  test("on being unsigned is an error, unless it is the cache list that asks for less", async () => {
    const [dsym] = DSYM_LINE.exec(read(monorepo(), CACHE_LIST));
    expect(await messagesOf({ [CACHE_LIST]: [dsym, SUBSET_LINE, SUBSET_LINE, dsym] })).toEqual([
      expect.stringMatching(/^error: .*DWARF\/Kit is in unsigned_binaries.txt/),
      expect.stringMatching(/^warning: bin\/subset is in without_entitlements.txt/),
    ]);
  });

  test("is fixed in the cache list when the change moves the signing entry", async () => {
    const root = changedMonorepo(SHADERC_WITHOUT);
    const { findings, fixes } = await lint(root, { base: "HEAD", fix: true });
    expect([findings, fixes.map(({ files }) => files)]).toEqual([[], [[CACHE_LIST]]]);
  });

  test("is fixed in the metadata when the change moves the cache entry", async () => {
    const without = {
      [CACHE_LIST]: [SHADERC_LINE, "", SUBSET_LINE, SUBSET_LINE + SHADERC_LINE],
      ...SHADERC_WITHOUT,
    };
    const root = changedMonorepo(
      { [CACHE_LIST]: [SHADERC_LINE, "", DART_LINE, DART_LINE + SHADERC_LINE] },
      without,
    );
    const { findings, fixes } = await lint(root, { base: "HEAD", fix: true });
    expect([findings, fixes.map(({ files }) => files)]).toEqual([[], [[SHADERC]]]);
  });
});

test.each([
  ["an element under a condition", { [CACHE_LIST]: [SHADERC_LINE, `if (isRelease) ${SHADERC_LINE}`] }],
  ["a list from another file", { [CACHE_LIST]: [SHADERC_LINE, "...importedNames,"] }],
  ["a function of another name", { [CACHE_LIST]: ["binariesWithEntitlements", "entitledBinaries"] }],
  ["a string that is not closed", { [CACHE_LIST]: ["shaderc',", "shaderc,"] }],
  ["a pair that is computed", { [CACHE_PAIRS]: ["${toolName}", "${nameOf(this)}"] }],
  ["no file of pairs", { [CACHE_PAIRS]: null }],
])("%s is incomplete analysis, and no mismatch", async (_, changes) => {
  expect(faults(await lint(monorepo(changes)))).toEqual(["incomplete-analysis"]);
});

test("a checkout without a cache list is not faulted", async () => {
  expect(faults(await lint(monorepo({ [CACHE_LIST]: null })))).toEqual([]);
});

test("a commit hook that names the cache list alone gets its mismatches", async () => {
  const root = monorepo({ [CACHE_LIST]: [SHADERC_LINE, ""] });
  expect(faults(await lint(`${root}/${CACHE_LIST}`))).toEqual(["cache-list-mismatch shaderc"]);
});

test("explain shows a binary's place in the cache list", async () => {
  const report = await explain("shaderc", { checkout: monorepo() });
  expect(report.explanations.map(({ archive, cache }) => [archive, cache?.[0].section])).toEqual([
    ["darwin-x64/artifacts.zip", "binariesWithEntitlements"],
    ["darwin-arm64/artifacts.zip", "binariesWithEntitlements"],
    ["darwin-x64-ddm/artifacts.zip", undefined],
  ]);
  expect([...renderEach(explanationTrees(report))].join("")).toContain(
    `cached as bin/cache/${ENGINE}/darwin-x64/shaderc, in binariesWithEntitlements  ${CACHE_LIST}:7`,
  );
});

test("a pair that is gone is one error for all the files of its folder", async () => {
  expect(await messagesOf({ [CACHE_PAIRS]: [/.*'ios-release'.*/, ""] })).toEqual([
    expect.stringMatching(
      /^error: .* and 4 more files, but the flutter tool unpacks no zip into artifacts\/engine\/ios-release$/,
    ),
  ]);
});

test("under --base, --fix puts a dropped entry back where it was, unless a roll may have removed its file", async () => {
  const before = { [CACHE_LIST]: [DART_LINE, "", SUBSET_LINE, SUBSET_LINE + DART_LINE] };
  const root = changedMonorepo({ [CACHE_LIST]: [DART_LINE, ""] }, before);
  const { fixes } = await lint(root, { base: "HEAD", fix: "dry-run" });
  expect(fixes).toMatchObject([{ description: expect.stringContaining("to binariesWithoutEntitlements") }]);
  change(root, ROLL);
  expect((await lint(root, { base: "HEAD", fix: "dry-run" })).fixes).toEqual([]);
});
