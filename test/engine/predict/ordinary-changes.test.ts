// Small changes to a script or a build file, each with the one answer that is true of it.
import { describe, expect, test } from "vitest";
import { lint } from "../../../src/index.js";
import { ARCHIVES, change, engine, IOS_SCRIPT } from "../../support/engine.js";
import { generate } from "../../support/generators.js";
import { initRepository } from "../../support/git.js";

const ZIP = "subprocess.check_call(['zip', '-r', 'a.zip', '.'], cwd='out/dst')";
const run = (...lines) =>
  generate({ "a.py": ["import io, os, shutil, subprocess", ...lines, ""].join("\n") }, [["a.py"]]);
const pack = (...lines) => run("os.makedirs('out/dst')", ...lines, ZIP);

describe("a module that the change removes", () => {
  const MODULE = "flutter/sky/tools/greeting.py";
  async function lintWithout(statement) {
    const root = engine({ [MODULE]: "", [IOS_SCRIPT]: ["import os\n", `import os\n${statement}\n`] });
    initRepository(root);
    change(root, { [MODULE]: null });
    const { findings } = await lint(root, { base: "HEAD", builders: ["mac_ios_engine"] });
    return findings.map(({ rule, message }) => `${rule}: ${message}`);
  }

  test("fails the script that imports it", async () => {
    expect(await lintWithout("import greeting")).toEqual([
      expect.stringMatching(/^syntax-error: .*No module named 'greeting', as the change removes flutter\//),
    ]);
  });

  test("is no fault where the script can do without it", async () => {
    expect(await lintWithout("try:\n  import greeting\nexcept ImportError:\n  pass")).toEqual([]);
  });
});

test.each([
  ["True", ["out/mac_x64/symbols.map"]],
  ["os.environ.get('SYMBOLS')", []],
])("a file that zip skips under `if %s` gives the unbuilt inputs %j", async (condition, paths) => {
  const { unbuilt } = await pack(
    `if ${condition}:`,
    "  subprocess.check_call(['zip', 'out/dst/b.zip', 'out/mac_x64/tool', 'out/mac_x64/symbols.map'])",
  );
  expect(unbuilt.map(({ path }) => path)).toEqual(paths);
});

test("unmodelled code may write to a folder in which the script first removed an absent path", async () => {
  const { contents } = await run(
    "import packager",
    "shutil.rmtree('out/dst/Kit.framework', True)",
    "shutil.copytree('out/ios/Kit.framework', 'out/dst/Kit.framework')",
    "packager.build('out/dst')",
    "subprocess.check_call(['zip', '-r', 'a.zip', 'Kit.framework', 'made'], cwd='out/dst')",
  );
  expect(contents.made).toBe("opaque");
});

test.each([
  ["starts with them", "stream = io.BytesIO(data)", "stream.getvalue()"],
  ["is read from its start", "stream = io.BytesIO(); stream.write(data); stream.seek(0)", "stream.read()"],
])("bytes keep their kind in a stream that %s", async (_, fill, read) => {
  const { contents } = await pack(
    "data = open('out/mac_x64/tool', 'rb').read()",
    fill,
    `with open('out/dst/copy', 'wb') as out: out.write(${read})`,
  );
  expect(contents).toEqual({ copy: "x86_64" });
});

test.each([
  ["stream.seek(0)", ["tool"]],
  ["stream.seek(2)", ["?"]],
])("a list that is read from a stream after `%s` is %j", async (seek, entries) => {
  const { contents } = await pack(
    `stream = io.StringIO(); print('tool', file=stream); ${seek}`,
    "with open('out/dst/entitlements.txt', 'w') as out: out.write(stream.read())",
  );
  expect(contents["entitlements.txt"]).toEqual(entries);
});

test("`dart compile kernel` writes data", async () => {
  const { contents } = await pack(
    "subprocess.run(['dart', 'compile', 'kernel', '-o', 'out/dst/app', 'a.dart'])",
  );
  expect(contents).toEqual({ app: "file" });
});

test("a list that moves to another folder is named with that folder", async () => {
  const root = engine({ [ARCHIVES]: ['outputs = [ "$target_gen_dir/', 'outputs = [ "$target_out_dir/'] });
  const { findings } = await lint(root, { builders: ["mac_host_engine"] });
  expect(findings[0]).toMatchObject({
    rule: "input-not-built",
    help: expect.stringMatching(/makes it in .*\/obj\//),
  });
});
