import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { lint } from "../../src/index.js";
import { cli } from "../support/cli.js";
import {
  ARCHIVES,
  change,
  engine,
  faults,
  FIXTURES,
  HOST_ONLY,
  IOS_SCRIPT,
  NO_SHADERC_METADATA,
  read,
  SHADERC,
  SHAPES,
} from "../support/engine.js";
import { git, initRepository } from "../support/git.js";
import { hasTool } from "../support/tools.js";

const SUBSET = "flutter/tools/subset/BUILD.gn";
const ANDROID = "flutter/shell/android/BUILD.gn";
const MAC_SCRIPT = "flutter/sky/tools/create_macos_framework.py";
const original = (name) => read(join(FIXTURES, "engine"), name);

const NO_DSYM_ENTRY = [/ {2}if args.dsym:\n {4}unsigned[^\]]*\]\)\n/, ""];
const NO_LIBRARY_LIST = [
  /generated_file\("without_entitlements"\) \{[^}]*\}\n\n/,
  "",
  '      deps += [ ":without_entitlements" ]\n',
  "",
  / {8}\{\n {10}source = "\$target_gen_dir\/without_entitlements.txt"[^}]*\},\n/,
  "",
];

/** Returns real gn's errors about the format of the edited files and, if it is synced, about the checkout. */
function complaintsOfGn(root, files, synced) {
  if (files.length === 0 || !hasTool("gn")) return "";
  const generate = [
    "gen",
    "out/check",
    '--args=target_os="mac" target_cpu="x64"',
    "--script-executable=python3",
  ];
  return [["format", "--dry-run", ...files], ...(synced ? [generate] : [])]
    .map((args) => spawnSync("gn", args, { cwd: root, encoding: "utf8" }))
    .map(({ status, stdout }) => (status === 0 ? "" : `exit ${status}: ${stdout}`))
    .join("");
}

/** The builder whose zips a changed file belongs to. */
function builderOf(file) {
  if (file === ANDROID) return "mac_android_aot_engine";
  return file === IOS_SCRIPT ? "mac_ios_engine" : "mac_host_engine";
}

/** Fixes one builder's zips, and checks what must hold of every fix on all the builders. */
async function fixed(changes, options = {}) {
  const root = engine(changes, options);
  const report = await lint(root, { fix: true, builders: [builderOf(Object.keys(changes)[0])] });
  expect(report.fixes).not.toEqual([]);
  expect(report.findings).toEqual([]);
  expect(await lint(root, { fix: true })).toMatchObject({ findings: [], fixes: [], diff: "" });
  const gnFiles = report.fixes.flatMap(({ files }) => files).filter((file) => file.endsWith(".gn"));
  expect(complaintsOfGn(root, gnFiles, options.synced)).toBe("");
  return { root, report };
}

test.each([
  ["a misspelled entry in GN", SHADERC, ['[ "shaderc" ]', '[ "shadrec" ]']],
  ["a misspelled key on the leaf", SHADERC, ["entitlement_", "entitlements_"]],
  ["a misspelled key in the collector", ARCHIVES, ['"entitlement_file_path"', '"entitlement_file_paht"']],
  [
    "a collector's dropped dep",
    ARCHIVES,
    [
      'deps += [\n      "//flutter/shell/testing",\n      "//flutter/tools/shaderc",\n    ]',
      'deps += [ "//flutter/tools/shaderc" ]',
    ],
  ],
  ["emptied metadata", SHAPES, ['[ "libshapes.dylib" ]', "[]"]],
  ["the emptied metadata of an executable that needs no entitlements", SUBSET, ['[ "bin/subset" ]', "[]"]],
  ["a misspelled key of such an executable", SUBSET, ["subset_signing =", "subset_singing ="]],
  [
    "metadata under a condition that does not hold",
    SUBSET,
    [
      / {2}metadata = \{[^}]*\}/,
      '  if (is_ios) {\n    metadata = {\n      subset_signing = [ "bin/subset" ]\n    }\n  }',
    ],
  ],
  ["emptied contents", ANDROID, ['contents = [ "gen_snapshot" ]', "contents = []"]],
  ["a typo in one of two adjacent literals", IOS_SCRIPT, ["x86_64-sim", "x84_64-sim"]],
  ["a lost comma", IOS_SCRIPT, ["ios-arm64/Kit.framework/Kit',", "ios-arm64/Kit.framework/Kit'"]],
  ["a lost zip prefix", MAC_SCRIPT, ["'KitMacOS.framework.zip/Versions", "'Versions"]],
  ["an emptied script list", IOS_SCRIPT, ["= ['gen_snapshot_arm64']", "= []"]],
])("%s is put back as it was", async (_, file, edits) => {
  const { root } = await fixed({ [file]: edits });
  expect(read(root, file)).toBe(original(file));
});

test.each(['output_conversion = "json"', "rebase = root_build_dir"])(
  "a collector with %s is named as the cause, and its binary is not listed again",
  async (line) => {
    const root = engine({ [SUBSET]: ['rebase = "."', line] });
    const { findings, diff } = await lint(root, { fix: "dry-run", ...HOST_ONLY });
    expect(findings.find(({ rule }) => rule === "unlisted-binary").help).toContain(
      "write each value unchanged",
    );
    expect(diff).toBe("");
  },
);

test("an entry does not repeat the condition that packs its list", async () => {
  const { root } = await fixed({
    [ANDROID]: [
      /\n {4}\{\n {6}source = "\$target_gen_dir[^}]*\},\n {2}\]/,
      `
  ]
  if (host_os == "mac") {
    files += [
      {
        source = "$root_out_dir/universal/gen_snapshot_$target_cpu"
        destination = "other"
      },
      {
        source = "$target_gen_dir/entitlements.txt"
        destination = "entitlements.txt"
      },
    ]
  }`,
    ],
  });
  expect(read(root, ANDROID)).toMatch(/contents = \[\s+"gen_snapshot",\s+"other",/);
});

describe.each([false, true])("in a checkout that is synced: %s", (synced) => {
  test("metadata is added to the leaf, and the fix says that it grants entitlements", async () => {
    const { root, report } = await fixed(NO_SHADERC_METADATA, { synced });
    expect(read(root, SHADERC)).toContain(
      '\n\n  metadata = {\n    entitlement_file_path = [ "shaderc" ]\n  }\n}\n',
    );
    expect(report.fixes).toMatchObject([{ files: [SHADERC] }]);
    expect(report.fixes[0].listed).toContainEqual({
      archive: "darwin-x64/artifacts.zip",
      path: "shaderc",
      list: "entitlements.txt",
    });
  });

  test("a leaf in third-party code is left alone", async () => {
    const { report } = await fixed(
      { "flutter/lib/snapshot/BUILD.gn": [/ {2}metadata = \{[^}]*\}\n/, ""] },
      { synced },
    );
    expect(report.fixes.flatMap(({ files }) => files).join()).not.toContain("third_party");
  });

  test("a collector is created for a list that the zip lacks", async () => {
    const { root } = await fixed(
      { [ARCHIVES]: NO_LIBRARY_LIST, [SHAPES]: [/ {2}metadata = \{[^}]*libshapes.dylib[^}]*\}\n/, ""] },
      { synced },
    );
    expect(read(root, ARCHIVES)).toContain('generated_file("artifacts_without_entitlements")');
    const { lists } = (await lint(root, HOST_ONLY)).archives.find(
      ({ name }) => name === "darwin-x64/artifacts.zip",
    );
    expect(lists["without_entitlements.txt"].sort()).toEqual(["libshapes.dylib", "plugins/outline.bundle"]);
  });

  test("a zip with no list gets one", async () => {
    const { root } = await fixed(
      { [ANDROID]: [/ {4}\{\n {6}source = "\$target_gen_dir[^}]*\},\n/, ""] },
      { synced },
    );
    expect(read(root, ANDROID)).toMatch(/if \(host_os == "mac"\) \{[^]*destination = "entitlements.txt"/);
  });
});

describe("a library that was in entitlements.txt", () => {
  const MISPLACED = {
    [SHAPES]: [
      'without_entitlement_file_path = [ "libshapes.dylib" ]',
      'entitlement_file_path = [ "libshapes.dylib" ]',
    ],
    [ARCHIVES]: [
      '      "//flutter/tools/shaderc",\n',
      '      "//flutter/tools/shaderc",\n      "//flutter/tools/shapes",\n',
    ],
  };

  describe.each([
    ["its entry is misspelled", { [SHAPES]: ['[ "libshapes.dylib" ]', '[ "libshaeps.dylib" ]'] }],
    ["its key is misspelled", { [SHAPES]: ["    entitlement_", "    entitlment_"] }],
    ["the collector loses it", { [ARCHIVES]: ['      "//flutter/tools/shapes",\n', ""] }],
  ])("until %s", (_, fault) => {
    test("is moved to the right list, so that no warning is added", async () => {
      const root = engine(MISPLACED);
      change(root, fault);
      expect((await lint(root, { fix: true, ...HOST_ONLY })).findings).toEqual([]);
      expect(read(root, SHAPES)).toBe(original(SHAPES));
    });

    test("stays in the list that the base has it in, with --base", async () => {
      const root = engine(MISPLACED);
      initRepository(root);
      change(root, fault);
      expect(await lint(root, { fix: true, base: "HEAD", ...HOST_ONLY })).toMatchObject({
        findings: [],
        base: { changes: [] },
      });
    });
  });
});

test("a leaf behind a barrier gets a dep of its own", async () => {
  const { root } = await fixed({
    [SHAPES]: [
      '    signing_barrier = [\n      ":outline_plugin",\n      ":shapes",\n    ]',
      '    signing_barrier = [ ":shapes" ]',
    ],
  });
  expect(read(root, ARCHIVES)).toContain('"//flutter/tools/shapes:outline_plugin"');
});

test("a dSYM is listed under the flag that makes it", async () => {
  const { root } = await fixed({ [IOS_SCRIPT]: NO_DSYM_ENTRY });
  expect(read(root, IOS_SCRIPT)).toMatch(
    / {2}unsigned_binaries = \[\]\n {2}if args.dsym:\n {4}unsigned_binaries.extend\(/,
  );
});

test("a dSYM goes to without_entitlements.txt where the script writes no unsigned_binaries.txt", async () => {
  const { report } = await fixed({ [IOS_SCRIPT]: [...NO_DSYM_ENTRY, / +'unsigned_binaries.txt'.*\n/, ""] });
  expect(report.fixes[0].listed).toMatchObject([
    { archive: "ios-release/artifacts.zip", list: "without_entitlements.txt" },
  ]);
});

test("line endings, comments and the file's mode are kept", async () => {
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const text =
    'import("//flutter/build/components.gni")\n\n# The compiler.\nhost_tool("shaderc") {\n  sources = [ "main.cc" ]  # é\n';
  const root = engine({ [SHADERC]: crlf(`${text}}\n`) });
  chmodSync(join(root, SHADERC), 0o751);
  await lint(root, { fix: true, ...HOST_ONLY });
  expect(read(root, SHADERC)).toBe(
    crlf(`${text}\n  metadata = {\n    entitlement_file_path = [ "shaderc" ]\n  }\n}\n`),
  );
  expect(statSync(join(root, SHADERC)).mode & 0o777).toBe(0o751);
  expect(readdirSync(dirname(join(root, SHADERC)))).toEqual(["BUILD.gn", "include"]);
});

test("a script keeps its byte-order mark", async () => {
  const { root } = await fixed({ [IOS_SCRIPT]: [/^/, "\ufeff", "x86_64-sim", "x84_64-sim"] });
  expect(read(root, IOS_SCRIPT)).toBe(`\ufeff${original(IOS_SCRIPT)}`);
});

test("an entry that names nothing is left for its author", async () => {
  const root = engine({ [SHADERC]: ['[ "shaderc" ]', '[ "shaderc", "retired_tool" ]'] });
  const report = await lint(root, { fix: true });
  expect([faults(report), report.fixes]).toEqual([["stale-entry retired_tool"], []]);
});

test("an edit that would break another build is not made", async () => {
  const root = engine({
    [IOS_SCRIPT]: [...NO_DSYM_ENTRY, "  unsigned_binaries = []\n", "", "unsigned_binaries,", "[],"],
  });
  const before = read(root, IOS_SCRIPT);
  expect((await lint(root, { fix: true })).findings).toMatchObject([{ rule: "unlisted-binary" }]);
  expect(read(root, IOS_SCRIPT)).toBe(before);
});

test("a dry run writes nothing, and prints a diff that git applies", async () => {
  const root = engine(NO_SHADERC_METADATA, { at: "engine/src" });
  const top = join(root, "../..");
  initRepository(top);
  const { exitCode, stdout } = await cli(["lint", root, "--fix-dry-run"]);
  expect(exitCode).toBe(1);
  expect(stdout).toContain("this grants entitlements to shaderc");
  expect(git(top, "status", "--porcelain")).toBe("");
  change(top, { "fix.diff": stdout });
  git(top, "apply", "fix.diff");
  expect((await lint(root)).findings).toEqual([]);
});

describe("a fix that a reviewer accepts", () => {
  test("connects metadata that is declared, and does not write it again", async () => {
    const moved = ['"main.cc" ]\n', '"main.cc" ]\n}\n\ngroup("signing") {\n'];
    const { root, report } = await fixed({ [SHADERC]: moved });
    expect(report.fixes).toMatchObject([{ files: [ARCHIVES] }]);
    expect(read(root, ARCHIVES)).toContain('"//flutter/tools/shaderc:signing",');
  });

  test("packs a list that is still written, and writes no second one", async () => {
    const { root } = await fixed({ [ANDROID]: [/ {4}\{\n {6}source = "\$target_gen_dir[^}]*\},\n/, ""] });
    expect(read(root, ANDROID).match(/generated_file/g)).toHaveLength(1);
  });

  test("changes the entry of a binary that is packed under a new name", async () => {
    const { root } = await fixed({
      [ARCHIVES]: ['destination = "shaderc"', 'destination = "glsl_compiler"'],
    });
    expect(read(root, SHADERC)).toBe(original(SHADERC).replace('[ "shaderc" ]', '[ "glsl_compiler" ]'));
  });

  test("gives each target of a loop the entry of its own file", async () => {
    const loop =
      'foreach(name, [ "shaderc" ]) {\n  executable(name) {\n    sources = [ "main.cc" ]\n  }\n}\n';
    const { root } = await fixed({ [SHADERC]: loop });
    expect(read(root, SHADERC)).toContain("entitlement_file_path = [ target_name ]");
  });

  test("extends the block of a flag, and adds no second one", async () => {
    const { root } = await fixed({
      [IOS_SCRIPT]: [/ {4}unsigned_binaries.extend[^\]]*\]\)\n/, "    print('dSYM')\n"],
    });
    expect(read(root, IOS_SCRIPT)).toBe(
      original(IOS_SCRIPT).replace("    unsigned_b", "    print('dSYM')\n$&"),
    );
  });

  test("lists no copy of a link after a lost zip -y", async () => {
    const report = await lint(engine({ "flutter/sky/tools/packing.py": ["'-y', ", ""] }), { fix: "dry-run" });
    expect([...new Set(report.findings.map(({ rule }) => rule))]).toEqual(["framework-layout"]);
    expect(report.fixes).toEqual([]);
  });

  test("adds nothing to a list that is packed before it is flushed, and names that cause", async () => {
    const unflushed = [
      "  packing.make_zip(",
      "  file = open(os.path.join(args.dst, 'entitlements.txt'), 'w')\n  file.write('gen_snapshot_arm64')\n$&",
    ];
    const { findings, fixes } = await lint(engine({ [IOS_SCRIPT]: unflushed }), {
      fix: "dry-run",
      builders: [builderOf(IOS_SCRIPT)],
    });
    expect(findings[0]).toMatchObject({
      rule: "unlisted-binary",
      help: expect.stringMatching(/^close entitlements.txt/),
    });
    expect(fixes).toEqual([]);
  });
});
