import { afterEach, describe, expect, test, vi } from "vitest";
import { openScripts } from "../../../src/engine/predict/generators/scripts.js";
import { PredictionCache } from "../../../src/engine/predict/prediction-cache.js";
import { BuildCache, openProject } from "../../../src/gn/index.js";
import { lint } from "../../../src/index.js";
import { SHORTCUTS } from "../../../src/model/shortcuts.js";
import { memoryTree } from "../../../src/tree/memory.js";
import { change, engine, faults, IOS_SCRIPT, NO_SHADERC_METADATA, SHAPES } from "../../support/engine.js";
import { commitAll, initRepository } from "../../support/git.js";

const without = (...shortcuts) => vi.stubEnv("CODESIGN_AUDIT_NO_SHORTCUTS", shortcuts.join(","));
afterEach(() => void vi.unstubAllEnvs());

describe("a report is the same with and without each shortcut", () => {
  test("for a change to build files, tools/gn and a script, with its base and its fixes", async () => {
    const root = engine({ [SHAPES]: ['[ "libshapes.dylib" ]', '[ "libshape.dylib" ]'] });
    initRepository(root);
    commitAll(root);
    change(root, { ...NO_SHADERC_METADATA, [IOS_SCRIPT]: [/$/, "\n# A comment.\n"] });
    change(root, { "flutter/tools/gn": ["default='x64'", "default='x64', help='The CPU.'"] });
    const reportWithout = async (...shortcuts) => {
      without(...shortcuts);
      return JSON.stringify(await lint(root, { base: "HEAD", fix: "dry-run" }));
    };

    const expected = await reportWithout(...SHORTCUTS);
    const report = JSON.parse(expected);
    expect(faults(report)).toEqual(["unlisted-binary shaderc"]);
    expect(report.base.knownFindings).toBeGreaterThan(0);
    expect(report.fixes).toHaveLength(1);
    expect(await reportWithout()).toBe(expected);
    for (const shortcut of SHORTCUTS) expect(await reportWithout(shortcut), shortcut).toBe(expected);
  });
});

describe("a GN build", () => {
  const FILES = {
    ".gn": 'buildconfig = "//CONFIG.gn"\nsecondary_source = "//secondary/"',
    "CONFIG.gn": 'set_default_toolchain("//toolchain")',
    "BUILD.gn": `import("//names.gni")
      import("//optional.gni")
      group("a") {
        metadata = {
          seen = [ name, read_file("text", "string"), path_exists("flag"), expand_directory("data", false) ]
        }
      }`,
    "secondary/names.gni": 'name = "one"',
    text: "one",
    "data/one": "",
    "unread/BUILD.gn": "",
  };
  const OPTIONS = { outDir: "//out", hostOs: "mac", hostCpu: "arm64" };

  function evaluated(cache, files, options) {
    const project = openProject(memoryTree({ ...FILES, ...files }), cache);
    const build = project.build({ ...OPTIONS, ...options });
    build.targetsIn("//");
    return { build, paths: project.sources().map(({ path }) => path) };
  }

  function isReused(files, options) {
    const cache = new BuildCache();
    return evaluated(cache).build === evaluated(cache, files, options).build;
  }

  test("is reused when nothing that it read has changed, and its files still count as read", () => {
    const cache = new BuildCache();
    const [first, second] = [evaluated(cache), evaluated(cache, { "unread/BUILD.gn": "x = 1" })];
    expect(second.build).toBe(first.build);
    expect(second.paths).toEqual([".gn", "CONFIG.gn", "BUILD.gn", "secondary/names.gni"]);
    expect(second.build.targetsIn("//unread").kind).toBe("found");
  });

  test("that is reused reads further files from the new tree", () => {
    const cache = new BuildCache();
    evaluated(cache);
    expect(evaluated(cache, { "unread/BUILD.gn": "x = y" }).build.targetsIn("//unread").kind).toBe("failed");
  });

  test.each([
    ["the dotfile", { ".gn": 'buildconfig = "//CONFIG.gn"' }],
    ["an import", { "secondary/names.gni": 'name = "two"' }],
    ["which file an import means", { "names.gni": 'name = "one"' }],
    ["an import that was absent", { "optional.gni": "" }],
    ["a near miss of an absent import", { "optionel.gni": "" }],
    ["a file that it reads as text", { text: "two" }],
    ["a file that it asks about", { flag: "" }],
    ["a folder that it lists", { "data/two": "" }],
    ["its args", {}, { args: "x = 1" }],
    ["its overrides", {}, { overrides: { x: { unknown: { reason: "unknown" } } } }],
  ])("is evaluated again after a change to %s", (_, files, options) => {
    expect(isReused(files, options)).toBe(false);
  });

  test.each(["builds", "parsed-files"])("is evaluated again without the shortcut %s", (shortcut) => {
    without(shortcut);
    expect(isReused()).toBe(false);
  });
});

describe("the result of tools/gn", () => {
  const FILES = {
    "flutter/tools/gn": `import os, subprocess, sys, names
args = 'a="%s" b="%s" c="%s" d="%s" e="%s"' % (
  names.A, open('text').read(), os.path.exists('flag'), len(os.listdir('data')), sys.argv[1])
subprocess.call(['gn', 'gen', '--args=' + args])`,
    "flutter/tools/names.py": "A = 'one'",
    text: "one",
    "data/one": "",
  };
  const at = { file: { path: "builder.json", text: "" }, start: 0, end: 0 };
  const argsOf = (cache, files, flag = "one") =>
    openScripts(memoryTree({ ...FILES, ...files }), cache).gnArgs([{ text: flag, at }], at, "arm64");

  test("is reused when nothing that it read has changed, unless that shortcut is off", () => {
    const cache = new PredictionCache();
    expect(argsOf(cache, { unread: "" })).toBe(argsOf(cache));
    without("gn-args");
    const other = new PredictionCache();
    expect(argsOf(other)).not.toBe(argsOf(other));
  });

  test.each([
    ['a="two"', { "flutter/tools/names.py": "A = 'two'" }],
    ['b="two"', { text: "two" }],
    ['c="True"', { flag: "" }],
    ['d="2"', { "data/two": "" }],
    ['e="two"', {}, "two"],
  ])("becomes %s after a change to what gives that", (arg, files, flag) => {
    const cache = new PredictionCache();
    expect(argsOf(cache).args).toBe('a="one" b="one" c="False" d="1" e="one"');
    expect(argsOf(cache, files, flag).args).toContain(arg);
  });
});
