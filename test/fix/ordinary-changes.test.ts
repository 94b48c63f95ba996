// Small changes for which an edit could remove the finding and leave its cause.
import { expect, test } from "vitest";
import { lint } from "../../src/index.js";
import { ARCHIVES, engine, IOS_SCRIPT, read } from "../support/engine.js";

const dryRun = (changes, builder) => lint(engine(changes), { builders: [builder], fix: "dry-run" });
const beforeLists = (...lines) => ["  lists = {", `  ${lines.join("\n  ")}\n  lists = {`];

test.each([
  [
    "a dSYM that a misnamed list names",
    ["'unsigned_binaries.txt'", "'Unsigned_Binaries.txt'"],
    /^rename Unsigned_Binaries.txt/,
  ],
  [
    "a binary in a jar",
    [
      ...beforeLists("packing.make_zip(args.dst, 'tools.jar', ['gen_snapshot_arm64'])"),
      "*lists]",
      "'tools.jar', *lists]",
    ],
    /tools.jar\/gen_snapshot_arm64" to unsigned_binaries.txt/,
  ],
  [
    "a name that a loop leaves out",
    [
      "with_entitlements = ['gen_snapshot_arm64']",
      "with_entitlements = []\n  for name in os.listdir(args.dst):\n    if name.endswith('_x64'):\n      with_entitlements.append(name)",
    ],
    /gen_snapshot_arm64" to entitlements.txt/,
  ],
])("%s is reported and not fixed", async (_, edits, help) => {
  const { findings, fixes } = await dryRun({ [IOS_SCRIPT]: edits }, "mac_ios_engine");
  expect(findings[0]).toMatchObject({ rule: "unlisted-binary", help: expect.stringMatching(help) });
  expect(fixes).toEqual([]);
});

test("an entry is not changed to a slice that lost links have renamed", async () => {
  const lines = [
    "copy = os.path.join(dst, 'thin', NAME + '.framework')",
    "shutil.copytree(thin[0], copy)",
    "subprocess.check_call(['xcodebuild', '-create-xcframework', '-framework', copy, '-output', dst + '/Kit.xcframework'])",
    "filepath_without_entitlements = 'Kit.xcframework/macos-arm64_x86_64/KitMacOS.framework/Versions/A/KitMacOS'",
  ];
  const edits = [
    /filepath_without_entitlements = .*/,
    lines.join("\n  "),
    "[inner, ",
    "['Kit.xcframework', ",
  ];
  const { findings, fixes } = await dryRun(
    { "flutter/sky/tools/create_macos_framework.py": edits },
    "mac_host_engine",
  );
  expect(findings.map(({ rule }) => rule)).toEqual(
    expect.arrayContaining(["framework-layout", "stale-entry"]),
  );
  expect(fixes).toEqual([]);
});

test("a collector's wrong condition is corrected, and its dep is not written again", async () => {
  const under = (mode) => ({
    [ARCHIVES]: [
      /if \(flutter_runtime_mode == "debug"\) \{\n {4}deps \+= \[\n {6}"\/\/flutter\/shell\/testing",/,
      `if (flutter_runtime_mode == "${mode}") {\n    deps += [ "//flutter/shell/testing" ]\n  }\n  if (flutter_runtime_mode == "debug") {\n    deps += [`,
    ],
  });
  const root = engine(under("profile"));
  await lint(root, { builders: ["mac_host_engine"], fix: true });
  expect(read(root, ARCHIVES)).toBe(read(engine(under("debug")), ARCHIVES));
});

test("the flags are passed down to the function that writes the list", async () => {
  const script = (parameters, call) => [
    "  with_entitlements = [",
    `  finish(${call})\n\n\ndef finish(${parameters}):\n  pack(${parameters})\n\n\ndef pack(${parameters}, quiet=False):\n  with_entitlements = [`,
    /args\.dst, (name|'artifacts)/g,
    "dst, $1",
  ];
  const root = engine({
    [IOS_SCRIPT]: [...script("dst", "dst=args.dst"), / {2}if args.dsym:\n {4}unsigned[^]*?\]\)\n/, ""],
  });
  await lint(root, { builders: ["mac_ios_engine"], fix: true });
  const fixed = engine({ [IOS_SCRIPT]: script("dst, args", "dst=args.dst, args=args") });
  expect(read(root, IOS_SCRIPT)).toBe(read(fixed, IOS_SCRIPT));
});
