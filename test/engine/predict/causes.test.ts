// Ordinary mistakes, each of which must be reported as its cause and hide nothing else.
import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import {
  ARCHIVES,
  engine,
  faults,
  HOST_BUILDER,
  IOS_SCRIPT,
  NO_SHADERC_METADATA,
  SHADERC,
} from "../../support/engine.js";

const IOS_BUILDER = "flutter/ci/builders/mac_ios_engine.json";
const SUBSET = "flutter/tools/subset/BUILD.gn";
const IOS = { builders: ["mac_ios_engine"] };
const HOST = { builders: ["mac_host_engine"] };

/** Each distinct finding as "rule: message; help". */
async function said(changes, options) {
  const { findings } = await lint(engine(changes), options);
  return [...new Set(findings.map(({ rule, message, help }) => `${rule}: ${message}; ${help}`))];
}

describe("a builder file", () => {
  test.each([
    ["a key in another case", ['"archives"', '"Archives"'], /key "Archives".*did you mean "archives"/],
    ["a key with a typo", ['"parameters"', '"parameter"'], /key "parameter".*did you mean "parameters"/],
    ["an archive with no destination", ['"destination": "ios/artifacts.zip",', ""], /has no "destination"/],
    [
      "two out folders for one build",
      ['"ci/ios_debug", "--ios"', '"ci/ios", "--ios"'],
      /gn writes out\/ci\/ios,/,
    ],
  ])("with %s has that as its one error", async (_, edit, message) => {
    expect(await said({ [IOS_BUILDER]: edit }, IOS)).toEqual([expect.stringMatching(message)]);
  });

  test("may have keys of other recipes that are like ours", async () => {
    const task = '"tasks": [{ "scripts": ["a.sh"], "_script": "A comment." },';
    expect(await said({ [IOS_BUILDER]: ['"tasks": [', task] }, IOS)).toEqual([]);
  });

  test("with a misspelled key still has its zips checked", async () => {
    const changes = { [IOS_BUILDER]: ['"archives"', '"Archives"'], [IOS_SCRIPT]: ["x86_64", "x84_64"] };
    const { findings } = await lint(engine(changes), IOS);
    expect(findings.map(({ rule }) => rule)).toEqual(expect.arrayContaining(["syntax-error", "stale-entry"]));
  });
});

describe("archive-not-produced names", () => {
  const ZIP = "  packing.make_zip(args.dst, 'artifacts.zip'";

  test.each([
    [
      "a script that is absent",
      { [IOS_SCRIPT]: null },
      /script \/\/flutter\/sky\/tools\/create_ios_framework.py is not in/,
    ],
    [
      "a script's name in another case",
      { [IOS_BUILDER]: [/create_ios/g, "create_iOS"] },
      /create_iOS_framework.py is not in.*did you mean \/\/flutter\/sky\/tools\/create_ios_framework.py/,
    ],
    [
      "a module's name in another case",
      { [IOS_SCRIPT]: [/\bpacking\b/g, "Packing"] },
      /Packing.py is not in.*did you mean \/\/flutter\/sky\/tools\/packing.py/,
    ],
    [
      "a script's condition",
      { [IOS_SCRIPT]: [ZIP, `  if args.dsym:\n  ${ZIP}`] },
      /`args.dsym` in .* is false/,
    ],
    [
      "an early return",
      { [IOS_SCRIPT]: [ZIP, `  if args.dsym:\n    return 0\n${ZIP}`] },
      /`args.dsym` in .* is true/,
    ],
    ["another --dst", { [IOS_BUILDER]: ['"out/debug",', '"out/dbg",'] }, /it makes out\/dbg\/artifacts.zip/],
    [
      "an extension in another case",
      { [IOS_BUILDER]: ["debug/artifacts.zip", "debug/artifacts.ZIP"] },
      /letter case/,
    ],
  ])("%s", async (_, changes, cause) => {
    const findings = await said(changes, IOS);
    expect(findings).toEqual([expect.stringMatching(/^archive-not-produced/)]);
    expect(findings[0]).toMatch(cause);
  });

  test.each([
    [
      "the one false condition around the zip's target",
      { [SUBSET]: [/zip_bundle\("subset[^]*/, 'if (is_mac) {\nif (target_cpu == "arm") {\n$&}\n}\n'] },
      /the condition `target_cpu == "arm"` is false in this build, so \/\/flutter\/tools\/subset:subset is not declared/,
    ],
    [
      "the condition around a dep that leads to the zip",
      {
        [HOST_BUILDER]: ['"flutter/tools/subset"', '"flutter"'],
        "flutter/BUILD.gn": ["target_os == host_os", "is_ios"],
      },
      /the condition `is_ios` is false in this build, so \/\/flutter:flutter does not depend on \/\/flutter\/tools\/subset/,
    ],
    [
      "a target's name in another case",
      { [HOST_BUILDER]: [":dart_sdk_archive", ":Dart_SDK_archive"] },
      /which is no target; did you mean flutter\/build\/archives:dart_sdk_archive/,
    ],
    [
      "the target that the build lacks",
      { [HOST_BUILDER]: ['"flutter/build/archives:dart_sdk_archive",', ""] },
      /add flutter\/build\/archives:dart_sdk_archive to the build's targets/,
    ],
  ])("%s", async (_, changes, cause) => {
    const findings = await said(changes, HOST);
    expect(findings).toEqual([expect.stringMatching(/^archive-not-produced/)]);
    expect(findings[0]).toMatch(cause);
  });
});

describe("input-not-built", () => {
  const NO_COMPILER = { [IOS_BUILDER]: [/, "flutter\/lib\/snapshot:compilers"/g, ""] };
  const zipsWith = ({ findings }, id) => findings.filter(({ rule }) => rule === id).map((it) => it.archive);

  test("leaves the rest of a generator's zip checked", async () => {
    const report = await lint(engine({ ...NO_COMPILER, [IOS_SCRIPT]: ["x86_64", "x84_64"] }), IOS);
    expect(new Set(report.findings.map(({ rule }) => rule))).toEqual(
      new Set(["input-not-built", "stale-entry", "unlisted-binary"]),
    );
    expect(zipsWith(report, "unlisted-binary")).toEqual(["ios-release/artifacts.zip", "ios/artifacts.zip"]);
  });

  test("is not followed by stale entries when the script goes on without the input", async () => {
    const script = [
      "  packing.make_zip(args.dst, 'artifacts.zip', [",
      "  add_tool(args)\n$&'tool', ",
      "with_entitlements = [",
      "$&'tool', ",
      "def main(",
      `def add_tool(args):
  tool = os.path.join(args.device, 'tool')
  if not os.path.isfile(tool):
    return 1
  shutil.copy2(tool, os.path.join(args.dst, 'tool'))
  return 0

$&`,
      /^import os$/m,
      "import os, shutil",
    ];
    const { findings, archives } = await lint(engine({ [IOS_SCRIPT]: script }), IOS);
    expect(findings.map(({ rule }) => rule)).toEqual(["input-not-built", "input-not-built"]);
    expect(archives).toHaveLength(2);
  });

  test.each([
    [
      "a collector that the zip does not depend on",
      ['    ":subset_list",\n', ""],
      /packs list.txt, but does not depend on \/\/flutter\/tools\/subset:subset_list/,
    ],
    [
      "a list under its old name",
      ['[ "$target_gen_dir/list.txt" ]', '[ "$target_gen_dir/signing.txt" ]'],
      /packs list.txt, which none of its deps makes; .*:subset_list makes signing.txt/,
    ],
    [
      "a binary in another case",
      ["$root_out_dir/staged/subset", "$root_out_dir/staged/Subset"],
      /packs Subset, which none of its deps makes; .*:staged makes subset/,
    ],
    [
      "a generated file of data that the zip does not depend on",
      [
        "  files = [",
        '$& { source = "$target_gen_dir/v.json"  destination = "v.json" },',
        /$/,
        'generated_file("v") { outputs = [ "$target_gen_dir/v.json" ]  contents = "" }\n',
      ],
      /packs v.json, but does not depend on \/\/flutter\/tools\/subset:v,/,
    ],
  ])("is the one finding for %s", async (_, edit, message) => {
    const findings = await said({ [SUBSET]: edit }, HOST);
    expect(findings).toEqual([expect.stringMatching(/^input-not-built/)]);
    expect(findings[0]).toMatch(message);
  });

  test("leaves the list of a collector that is no dep checked", async () => {
    const changes = { [ARCHIVES]: ['deps += [ ":with_entitlements" ]', ""], ...NO_SHADERC_METADATA };
    const report = await lint(engine(changes), HOST);
    expect(faults(report).filter((it) => !it.startsWith("input-not-built"))).toEqual([
      "unlisted-binary shaderc",
    ]);
    expect(zipsWith(report, "input-not-built")).toContain("darwin-x64/artifacts.zip");
  });

  test("is only a warning when a dep on third-party code may make the file", async () => {
    const edit = ['":staged",\n', '$&"//flutter/third_party/kit:all",', 'staged/subset"', 'staged/tool"'];
    const { findings } = await lint(engine({ [SUBSET]: edit }), HOST);
    expect(findings.map(({ rule }) => rule)).toEqual(["incomplete-analysis"]);
  });

  test("is only a warning when an unknown dep may make the file", async () => {
    const edit = ['":subset_list",', 'exec_script("//dep.py", [], "string"),'];
    expect(faults(await lint(engine({ [SUBSET]: edit }), HOST)).join()).toMatch(
      /^incomplete-analysis(?!.*input-not)/,
    );
  });
});

describe("a near miss is named", () => {
  test("in a list's name, beside another list", async () => {
    expect(await said({ [IOS_SCRIPT]: ["'entitlements.txt'", "'Entitlements.txt'"] }, IOS)).toEqual(
      Array(2).fill(expect.stringContaining("rename Entitlements.txt to entitlements.txt")),
    );
  });

  test("in a folder of a label", async () => {
    expect(await said({ [ARCHIVES]: [/tools\/shaderc"/g, 'tools/Shaderc"'] }, HOST)).toEqual([
      expect.stringMatching(`^syntax-error: .*did you mean //${SHADERC}`),
    ]);
  });

  test("in the globs and GN args of the configuration", async () => {
    const config = {
      ignore: [{ rule: "stale-entry", archive: "IOS/*.zip", reason: "Known." }],
      unsignedArchives: [{ archive: "subset.zip", reason: "Its users sign it." }],
      gnArgs: { Dart_dynamic_modules: false },
    };
    const root = { "codesign-audit.json": JSON.stringify(config) };
    expect((await said(root)).toSorted()).toEqual([
      expect.stringMatching(/GN arg Dart_dynamic_modules .*did you mean dart_dynamic_modules/),
      expect.stringMatching(/"IOS\/\*.zip" in ignore matches no zip.*did you mean ios\/artifacts.zip/),
      expect.stringMatching(/"subset.zip" in unsignedArchives .*did you mean darwin-x64\/subset.zip/),
    ]);
    expect(await said(root, IOS)).toEqual([]);
  });

  test("in a --gn-arg, and one that is like no name is a warning", async () => {
    await expect(lint(engine(), { ...IOS, gnArgs: { IS_IOS: true } })).rejects.toThrow(
      "no build file reads --gn-arg IS_IOS: did you mean is_ios?",
    );
    expect(await said({}, { ...IOS, gnArgs: { skia_use_metal: true } })).toEqual([
      expect.stringMatching(/^incomplete-analysis: .*skia_use_metal.*no build file/),
    ]);
  });
});
