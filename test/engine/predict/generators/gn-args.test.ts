import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openScripts } from "../../../../src/engine/predict/generators/scripts.js";
import { SourceError } from "../../../../src/model/errors.js";
import { memoryTree } from "../../../../src/tree/memory.js";
import { textAt, wordsOf } from "../../../support/generators.js";

const FIXTURE = readFileSync(new URL("../../../../fixtures/engine/flutter/tools/gn", import.meta.url));

async function argsOf(script, flags, hostCpu = "arm64") {
  const scripts = await openScripts(memoryTree(script ? { "flutter/tools/gn": script } : {}));
  const [all, ...words] = wordsOf(["[flags]", ...flags]);
  try {
    return scripts.gnArgs(words, all.at, hostCpu);
  } catch (error) {
    if (error instanceof SourceError) return { error: error.message, at: textAt(error.at) };
    throw error;
  }
}

const calling = (source) =>
  `import os, subprocess\nargs = ['known=1']\n${source}\nsubprocess.call(['/x/gn', 'gen', 'out/x', '--args=' + ' '.join(args)])`;

describe("flutter/tools/gn", () => {
  test.each(["arm64", "x64"])("is evaluated as on a synced %s builder", async (cpu) => {
    const { args, overrides } = await argsOf(
      FIXTURE,
      ["--target-dir=x", "--android", "--runtime", "release", "--gn-args", "a=[1, 2]"],
      cpu,
    );
    expect(args.replace(/ +/g, " ")).toBe(
      `target_os="android" target_cpu="x64" flutter_runtime_mode="release" use_ios_simulator=false host_cpu="${cpu}" ` +
        'prebuilt_dart_sdk="//flutter/prebuilts/mac-x64/dart-sdk" a=[1, 2]',
    );
    expect(overrides).toMatchObject({
      engine_version: { unknown: { reason: "what `git` prints is not known" } },
    });
  });

  test("may write args.gn in place of passing --args", async () => {
    const script = `import os, subprocess
with open('out/x/args.gn', 'w') as file:
  file.write('known=1\\nx="%s"\\n' % os.getenv('X', ''))
subprocess.call(['/x/gn', 'gen', '--check', 'out/x'])`;
    const { args, overrides } = await argsOf(script, []);
    expect(args.trim()).toBe("known=1");
    expect(Object.keys(overrides)).toEqual(["x"]);
  });

  test.each([
    ["whose value is unknown", "args.append('x=\"%s\"' % os.getenv('X', ''))"],
    ["that is given under an unknown condition", "if os.getenv('X'): args.append('x=true')"],
    [
      "that two calls of gn disagree on",
      "if os.getenv('X'):\n  subprocess.call(['gn', 'gen', '--args=known=1 x=1'])\n  exit(0)",
    ],
  ])("leaves unknown only an arg %s", async (_, source) => {
    const { args, overrides } = await argsOf(calling(source), []);
    expect(args).toContain("known=1");
    expect(Object.keys(overrides)).toEqual(["x"]);
  });

  test("lets a later assignment settle an unknown one", async () => {
    expect((await argsOf(calling("args += ['x=' + os.environ['X'], 'x=2']"), [])).overrides).toEqual({});
  });

  test.each([
    [["--target-dir", "x", "--bogus"], /unrecognized arguments: --bogus/, "--bogus"],
    [["--target-dir", "x", "--cpu", "z80"], /invalid choice: 'z80'/, "z80"],
    [["--ios"], /required: --target-dir/, "[flags]"],
  ])("refuses %j at the flag", async (flags, message, at) => {
    expect(await argsOf(FIXTURE, flags)).toEqual({ error: expect.stringMatching(message), at });
  });

  test("fails where it raises", async () => {
    expect(await argsOf(calling("raise Exception('not for iOS')"), [])).toEqual({
      error: "flutter/tools/gn fails here: Exception: not for iOS",
      at: "raise Exception('not for iOS')",
    });
  });

  test.each([
    ["is absent", undefined, /is not in the checkout/],
    ["never calls gn", "print('hello')", /cannot be followed/],
    ["adds args that are not known", calling("import absent\nargs += absent.more()"), /absent/],
    ["never ends", "while True: pass", /steps/],
  ])("gives no args when it %s", async (_, script, reason) => {
    expect((await argsOf(script, [])).reason).toMatch(reason);
  });
});
