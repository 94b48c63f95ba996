import { describe, expect, test } from "vitest";
import { openScripts } from "../../../../src/engine/predict/generators/scripts.js";
import { memoryTree } from "../../../../src/tree/memory.js";
import { BUILT, generate, textAt, wordsOf } from "../../../support/generators.js";

const PRELUDE = `import argparse, os, shutil, subprocess, sys
run = subprocess.check_call
dst = 'out/dst'
os.makedirs(dst, exist_ok=True)
shutil.copy('out/mac_arm64/tool', dst)
def write(name, entries):
  with open(os.path.join(dst, name), 'w') as file:
    if entries:
      file.write('\\n'.join(entries) + '\\n')
def pack(*names):
  run(['zip', '-ry', 'a.zip', *(names or ['.'])], cwd=dst)
`;
const predict = (source, parameters = [], files = {}) =>
  generate({ "main.py": PRELUDE + source, ...files }, [["main.py", ...parameters]]);

describe("a finding can point", () => {
  test("at a list's first literal, also when it is empty, extended or passed on", async () => {
    const { archive } = await predict(`first = ['tool']
first += ['more']
write('entitlements.txt', sorted(set(first)))
write('without_entitlements.txt', [ ])
with open(dst + '/unsigned_binaries.txt', 'w') as file:
  for entry in ('x', 'y'):
    file.write(f'{entry}\\n')
pack()`);
    expect(archive.lists.map(({ declaredAt }) => textAt(declaredAt))).toEqual([
      "['tool']",
      "[ ]",
      "('x', 'y')",
    ]);
    expect(archive.lists[2].entries.map(({ at }) => textAt(at))).toEqual(["'x'", "'y'"]);
  });

  test("at the literal in which a built entry first differs from a binary", async () => {
    const { archive } = await predict(`os.makedirs(dst + '/long_folder_name/x86_64')
shutil.move(dst + '/tool', dst + '/long_folder_name/x86_64')
write('entitlements.txt', ['long_folder_name/%s/tool' % cpu for cpu in ['x84_64']])
pack()`);
    expect(textAt(archive.lists[0].entries[0].at)).toBe("'x84_64'");
  });

  test("at the script's own call that adds a file, not at a helper's, and at the name that packs it", async () => {
    const helper = "import shutil\ndef copy(a, b):\n  shutil.copy(a, b)";
    const { archive } = await predict(
      "import helper\nhelper.copy(dst + '/tool', dst + '/b')\npack('b')",
      [],
      { "helper.py": helper },
    );
    const { addedAt, packedAt } = archive.entries.get("b");
    expect([addedAt, packedAt].map(textAt)).toEqual(["helper.copy(dst + '/tool', dst + '/b')", "'b'"]);
  });
});

describe("a list", () => {
  test.each([
    ["writelines", "open(dst + '/entitlements.txt', 'w').writelines(['tool', 'b'])"],
    ["two joins", "open(dst + '/entitlements.txt', 'w').write('\\n'.join(['tool']) + '\\n'.join(['b']))"],
    ["a forgotten comma", "write('entitlements.txt', ['tool' 'b'])"],
  ])("has its entries run together by %s", async (_, source) => {
    const { archive } = await predict(`shutil.copy(dst + '/tool', dst + '/b')\n${source}\npack()`);
    expect(archive.lists[0].entries).toMatchObject([{ text: "toolb", concatenated: ["tool", "b"] }]);
  });

  test("keeps the encoding that it is written in", async () => {
    const { archive } = await predict(
      "open(dst + '/entitlements.txt', 'w', encoding='utf-16').write('tool')\npack()",
    );
    expect(archive.lists[0].encoding).toBe("utf-16");
  });

  test("is as it was when it was packed", async () => {
    const { contents } = await predict(
      "write('entitlements.txt', ['tool'])\npack()\nwrite('entitlements.txt', ['late'])",
    );
    expect(contents["entitlements.txt"]).toEqual(["tool"]);
  });
});

describe("what is not modelled", () => {
  test("makes opaque only the files that a command is given", async () => {
    const { contents } = await predict(
      "shutil.copy(dst + '/tool', dst + '/b')\nrun(['shrink', 'fast', dst + '/b', '--to=' + dst + '/c', 'out/mac_x64/tool'])\npack()",
    );
    expect(contents).toEqual({ tool: "arm64", b: "opaque", c: "opaque" });
  });

  test("makes opaque only the files that a call is given", async () => {
    const { contents } = await predict(
      "import absent, logging\nlogging.info(dst)\nabsent.make(dst + '/b')\npack()",
    );
    expect(contents).toEqual({ tool: "arm64", b: "opaque" });
  });

  test("may call the function that it is given", async () => {
    const { contents } = await predict(
      "import absent\nabsent.later(lambda: shutil.copy('out/mac_x64/tool', dst + '/b'))\npack()",
    );
    expect(contents).toEqual({ tool: "arm64", b: "(x86_64)" });
  });

  test("may have made a file that is then packed or read", async () => {
    expect((await predict("run(['./helper.sh'])\npack('tool', 'b')")).contents).toEqual({
      tool: "arm64",
      b: "opaque",
    });
    expect(await predict("run(['./helper.sh'])\nshutil.copy(dst + '/b', dst + '/c')")).toMatchObject({
      errors: [],
      unbuilt: [],
    });
  });

  test("leaves a zip incomplete when it decides a name", async () => {
    const { archive, contents } = await predict(
      "shutil.copy(dst + '/tool', dst + '/' + os.environ['NAME'])\npack()",
    );
    expect(contents).toEqual({ tool: "arm64" });
    expect(archive.incomplete.reason).toContain("NAME");
  });

  test("makes conditional what depends on it, and no more", async () => {
    const { contents } = await predict(`entries = ['tool']
if os.getenv('MORE'):
  shutil.copy(dst + '/tool', dst + '/b')
  entries.append('b')
if not os.path.isfile('/usr/bin/zip'):
  sys.exit(1)
write('entitlements.txt', entries)
pack()`);
    expect(contents).toEqual({ tool: "arm64", b: "(arm64)", "entitlements.txt": ["tool", "(b)"] });
  });

  test("falls back on the names of variables when it makes the zip", async () => {
    const { archive, contents } = await predict(`import packer
BASE = 'Kit.framework'
def other():
  with_entitlements = ['wrong']
def archive(args):
  ios_file_with_entitlements = 'tool'
  filepath_without_entitlements = [os.path.join(BASE, 'Kit')]
  with_entitlements_file = 'x.txt'
  if args.dsym:
    filepath_without_entitlements.append('dsym')
  packer.pack(dst, 'a.zip')
archive(argparse.Namespace(dsym=True))`);
    expect(contents).toEqual({
      "entitlements.txt": ["tool"],
      "without_entitlements.txt": ["Kit.framework/Kit", "(dsym)"],
    });
    expect(textAt(archive.incomplete.at)).toBe("packer.pack(dst, 'a.zip')");
  });

  test("falls back on them when a limit stops the script, and names the line", async () => {
    const { archive, contents } = await predict("unsigned_binaries = ['a']\nwhile True:\n  pass\npack()");
    expect(contents).toEqual({ "unsigned_binaries.txt": ["a"] });
    expect(archive.incomplete).toMatchObject({
      reason: expect.stringContaining("steps"),
      at: { file: { path: "main.py" } },
    });
  });

  test("may have written into a build that it is given", async () => {
    const files = {
      "a.sh": "cp $1/tool $1/made",
      "b.py": "import shutil\nshutil.copy('out/ios/made', 'out/b')",
    };
    expect((await generate(files, [["a.sh", "out/ios"], ["b.py"]])).unbuilt).toEqual([]);
    expect((await generate(files, [["a.sh", "out/mac_x64"], ["b.py"]])).unbuilt).toHaveLength(1);
  });

  test("is told apart from a script that is provably absent", async () => {
    expect((await generate({}, [["renamed.py", "out/dst"]])).node.cause.absent).toBe("renamed.py");
  });

  test("is passed over in a script that makes nothing, and opaque in one that may make the zip", async () => {
    const files = {
      "check.dart": "// Copyright\nvoid main() { print('ok'); }",
      "docs.sh": "zip -r $1/a.zip docs",
    };
    expect(await generate(files, [["check.dart", "out/dst"]])).toMatchObject({ node: undefined, errors: [] });
    expect((await generate(files, [["docs.sh", "out/dst"]])).node.cause.reason).toContain("docs.sh");
  });
});

describe("a script that fails", () => {
  test.each([
    ["a check", "def main():\n  if not os.path.isfile(PATH):\n    return 1\nsys.exit(main())"],
    ["an assertion", "assert os.path.exists(PATH)"],
    [
      "a check after one whose outcome is unknown",
      "def main():\n  if not os.path.isfile('/usr/bin/dsymutil'):\n    return 1\n  if not os.path.isfile(PATH):\n    sys.exit(1)\nsys.exit(main())",
    ],
    ["a copy", "shutil.copy(PATH, dst)"],
    ["a command", "run(['lipo', PATH, '-create', '-output', dst + '/b'])"],
    [
      "a read after a check of all inputs",
      "lost = [p for p in [PATH] if not os.path.exists(p)]\nif lost:\n  raise Exception(lost)\nshutil.copy(PATH, dst)",
    ],
  ])("for want of an input that %s needs, says which", async (_, source) => {
    const { unbuilt, errors } = await predict(`PATH = 'out/mac_x64/absent'\n${source}\npack()`);
    expect({ paths: unbuilt.map(({ path }) => path), errors }).toEqual({
      paths: ["out/mac_x64/absent"],
      errors: [],
    });
  });

  test("does not fail for an input that it can do without", async () => {
    const source =
      "if os.path.exists('out/mac_x64/absent'):\n  shutil.copy('out/mac_x64/absent', dst)\ntry:\n  os.remove('out/x')\nexcept OSError:\n  pass\npack()";
    expect(await predict(source)).toMatchObject({ unbuilt: [], errors: [], contents: { tool: "arm64" } });
  });

  test("its own check of the lists is followed on to the zip", async () => {
    const source =
      "listed = ['tol']\nif set(os.listdir(dst)) != set(listed):\n  sys.exit(os.EX_DATAERR)\nwrite('entitlements.txt', listed)\npack()";
    expect(await predict(source)).toMatchObject({
      errors: [],
      contents: { tool: "arm64", "entitlements.txt": ["tol"] },
    });
  });

  test.each([
    [
      "a check that no rule explains",
      "if len(sys.argv) < 9:\n  sys.exit('too few')\npack()",
      /too few/,
      "if len(sys.argv) < 9:",
    ],
    [
      "a check that prints why",
      "if len(sys.argv) < 9:\n  print('say more')\n  sys.exit(2)",
      /say more/,
      "if len(sys.argv) < 9:",
    ],
    [
      "a check that returns a status, after one whose outcome is unknown",
      "def main():\n  if os.getenv('A'):\n    return 1\n  if len(sys.argv) < 9:\n    print('say more')\n    return 1\nsys.exit(main())",
      /say more/,
      "if len(sys.argv) < 9:",
    ],
    [
      "an exception after a check whose outcome is unknown",
      "def main():\n  if os.getenv('A'):\n    return 1\n  raise ValueError('no')\nsys.exit(main())",
      /ValueError: no/,
      "raise ValueError('no')",
    ],
    ["an undefined name", "pack(nmes)", /NameError/, "nmes"],
    ["a call with too few arguments", "write('a')", /missing the argument 'entries'/, "write('a')"],
    [
      "a file of its own that is not there",
      "shutil.copy(dst + '/tol', dst + '/b')",
      /out\/dst\/tol is not there/,
      "shutil.copy(dst + '/tol', dst + '/b')",
    ],
    [
      "a parameter that it does not know",
      "argparse.ArgumentParser().parse_args()",
      /unrecognized arguments: --odd/,
      "--odd",
    ],
    ["a module that does not parse", "import broken", /not valid Python/, "print 'x'"],
  ])("on %s is an error at that place", async (_, source, message, place) => {
    const { errors } = await predict(source, ["--odd"], { "broken.py": "print 'x'" });
    expect(errors.map((error) => [error.message, textAt(error.at)])).toEqual([
      [expect.stringMatching(message), place],
    ]);
  });

  test("does not make the next task fail for want of its output", async () => {
    const files = {
      "a.py": "import shutil\nshutil.copytree('out/mac_x64/absent', 'out/mid')",
      "b.py": "import shutil\nshutil.copy('out/mid/tool', 'out/b')",
    };
    const { unbuilt, errors } = await generate(files, [["a.py"], ["b.py"]]);
    expect({ paths: unbuilt.map(({ path }) => path), errors }).toEqual({
      paths: ["out/mac_x64/absent"],
      errors: [],
    });
  });
});

describe("the commands of macOS", () => {
  const FRAMEWORK = "out/mac_x64/KitMacOS.framework";
  test.each([
    [
      `ditto ${FRAMEWORK} out/dst/F`,
      { "F/KitMacOS": "-> Versions/Current/KitMacOS", "F/Versions/A/KitMacOS": "x86_64" },
    ],
    [
      `ditto -c -k --keepParent ${FRAMEWORK} out/dst/i.zip`,
      { "i.zip/KitMacOS.framework/Versions/Current": "-> A" },
    ],
    [`rsync -a --exclude Resources ${FRAMEWORK}/ out/dst`, { "Versions/A/KitMacOS": "x86_64" }],
    [`rsync -a ${FRAMEWORK} out/dst`, { "KitMacOS.framework/Versions/Current": "-> A" }],
    [`cp -r ${FRAMEWORK} out/dst`, { "KitMacOS.framework/KitMacOS": "x86_64" }],
    ["xcrun --sdk macosx bitcode_strip -r out/mac_x64/tool -o out/dst/b", { b: "x86_64" }],
    [
      "/x/bin/llvm-lipo -create -arch x86_64 out/mac_x64/tool out/dst/tool -o out/dst/b && lipo out/dst/b -thin arm64 -output out/dst/c",
      { b: "arm64+x86_64", c: "arm64" },
    ],
    ["dsymutil out/dst/tool", { "tool.dSYM/Contents/Resources/DWARF/tool": "arm64" }],
    [
      "codesign -s - out/dst/tool && install_name_tool -id x out/dst/tool && find out/dst -type f | xargs chmod a+x",
      { tool: "arm64" },
    ],
    [
      "xcodebuild -create-xcframework -library out/mac_x64/libhelp.dylib -output out/dst/H.xcframework",
      { "H.xcframework/macos-x86_64/libhelp.dylib": "x86_64" },
    ],
  ])("%s", async (line, expected) => {
    const { contents } = await predict(`run(${JSON.stringify(line)}, shell=True)\npack()`);
    expect(contents).toMatchObject(expected);
    expect(Object.values(contents)).not.toContain("opaque");
  });
});

describe("a script as people save it", () => {
  const SOURCE = `${PRELUDE}# Ünïcode 😀\nname = 'mÿ \\\ntool'\nos.rename(dst + '/tool', dst + '/' + name)\nwrite('entitlements.txt', """\n%s\n""".split('\\n')[1:2] and [name])\npack()\n`;
  test.each([
    ["as it is", SOURCE],
    ["with a BOM", `\uFEFF${SOURCE}`],
    ["with CRLF", SOURCE.replaceAll("\n", "\r\n")],
    ["with tabs", SOURCE.replaceAll("  ", "\t")],
  ])("is followed %s, from a folder with a space in its name", async (_, source) => {
    const { contents, archive } = await generate({ "my tools/päck.py": source }, [["my tools/päck.py"]]);
    expect(contents).toEqual({ "mÿ tool": "arm64", "entitlements.txt": ["mÿ tool"] });
    expect(textAt(archive.lists[0].entries[0].at)).toMatch(/^'mÿ \\\s+tool'$/);
  });

  test("is refused in UTF-16, as Python refuses it", async () => {
    const { errors } = await generate({ "main.py": Buffer.from(`\uFEFF${SOURCE}`, "utf16le") }, [
      ["main.py"],
    ]);
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining("UTF-16")]);
  });
});

describe("a generator in TypeScript", { timeout: 60_000 }, () => {
  const LISTS = `const SLICE = "ios-arm64" as const;
const common: readonly string[] = ["tool"];
export function lists(dsym: boolean) {
  const withEntitlements = [...common];
  const ios_without_entitlements = [\`Kit.xcframework/\${SLICE}/Kit\`].concat("b");
  const unsignedBinaries: string[] = [];
  if (dsym) unsignedBinaries.push("dsym");
  return { withEntitlements, ios_without_entitlements, unsignedBinaries };
}
`;
  test.each([
    ["hands them to a package", `import { pack } from "packer";\n${LISTS}pack("out/dst", lists(true));`],
    ["only declares them", LISTS],
  ])("has its variables read when it %s", async (_, source) => {
    const { contents, archive } = await generate({ "pack.ts": source }, [["pack.ts", "out/dst"]]);
    expect(contents).toEqual({
      "entitlements.txt": ["tool"],
      "without_entitlements.txt": ["Kit.xcframework/ios-arm64/Kit", "b"],
      "unsigned_binaries.txt": ["(dsym)"],
    });
    expect(archive.incomplete).toBeDefined();
    expect(textAt(archive.lists[0].entries[0].at)).toBe('"tool"');
  });

  test("is checked against the builds", async () => {
    const source =
      'import { copyFileSync } from "fs";\nconst [out]: string[] = process.argv.slice(2);\ncopyFileSync(`${out}/absent`, "out/dst/b");';
    const { unbuilt } = await generate({ "pack.ts": source }, [["pack.ts", "out/ios"]]);
    expect(unbuilt.map(({ path }) => path)).toEqual(["out/ios/absent"]);
  });

  test("has its syntax error reported at its place", async () => {
    const { errors } = await generate({ "pack.ts": "const a = 1;\nconst b = );" }, [["pack.ts"]]);
    expect(errors.map(({ at }) => textAt(at))).toEqual([")"]);
  });
});

describe("a GN action", () => {
  async function after(source, args) {
    const scripts = await openScripts(memoryTree({ "join.py": source }));
    const words = wordsOf(args);
    return scripts.runAction(
      { script: "join.py", args: words, cwd: "out/mac_x64", at: words[0].at },
      "arm64",
      BUILT.lookup,
    )("out/mac_x64/fat");
  }
  const JOIN =
    "import subprocess, sys\nsubprocess.check_call(['lipo', *sys.argv[1:], '-create', '-output', 'fat'])";

  test("runs in its out folder", async () => {
    expect(await after(JOIN, ["tool", "../mac_arm64/tool"])).toMatchObject({
      kind: "binary",
      type: "executable",
      architectures: ["arm64", "x86_64"],
    });
  });

  test("makes nothing when it fails or does not parse", async () => {
    expect([await after(JOIN, ["absent"]), await after("print 'x'", ["tool"])]).toEqual([
      undefined,
      undefined,
    ]);
  });
});
