// Half a tree: files of a healthy checkout are gone, and git cannot supply them.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findCheckout } from "../../../../src/engine/checkout/checkout.js";
import { predictCheckout } from "../../../../src/engine/predict/predict-checkout.js";
import { lint } from "../../../../src/index.js";
import { runLintRules } from "../../../../src/jobs/lint/run-rules.js";
import { DEFAULT_CONFIG } from "../../../../src/model/config.js";
import { overlayTree } from "../../../../src/tree/overlay.js";
import { walk } from "../../../../src/tree/tree.js";
import { engine, faults, IOS_SCRIPT, NO_SHADERC_METADATA, SHADERC, SHAPES } from "../../../support/engine.js";
import { fuzzing } from "../../../support/fuzz.js";
import { tempFolder } from "../../../support/temp.js";

const SNAPSHOT = "flutter/lib/snapshot/BUILD.gn";
const IOS_BUILDER = "flutter/ci/builders/mac_ios_engine.json";

describe("one finding names", () => {
  test.each([
    ["a leaf's build file", SHADERC, SHADERC],
    ["a build file that most zips need", SNAPSHOT, SNAPSHOT],
    ["a folder", "flutter/shell", "nor is anything in //flutter/shell"],
    ["a module of the generators", "flutter/sky/tools/packing.py", "`packing`"],
    ["a builder that .ci.yaml releases", IOS_BUILDER, IOS_BUILDER],
  ])("%s", async (_, absent, named) => {
    expect((await lint(engine({ [absent]: null }))).findings).toMatchObject([
      { rule: "incomplete-analysis", message: expect.stringContaining(named) },
    ]);
  });
});

test("an absent script that no zip needs is named as not checked", async () => {
  const report = await lint(engine({ "flutter/testing": null }), { builders: ["mac_host_engine"] });
  expect(report.findings).toEqual([]);
  expect(report.notChecked).toContainEqual(expect.stringContaining("flutter/testing/check_symbols.dart"));
});

describe("an absent build file", () => {
  test("leaves the zips that do not need it checked, and names the others", async () => {
    const report = await lint(engine({ "flutter/tools/subset/BUILD.gn": null, ...NO_SHADERC_METADATA }));
    expect(faults(report)).toEqual(["incomplete-analysis", "unlisted-binary shaderc"]);
    expect(report.notChecked).toContainEqual(expect.stringContaining("darwin-x64/subset.zip"));
  });

  test("hides no fault that it cannot be the cause of", async () => {
    const root = engine({
      ...NO_SHADERC_METADATA,
      [SNAPSHOT]: [/^/, 'import("//build/gone.gni")\nimport("//flutter/gone.gni")\n'],
      [IOS_BUILDER]: [', "flutter/lib/snapshot:compilers"', ""],
    });
    expect(faults(await lint(root))).toEqual([
      "input-not-built out/ci/ios_debug/universal/gen_snapshot_arm64",
      "unlisted-binary shaderc",
    ]);
  });

  test("is an error in a git repository, which is what gets built", async () => {
    const root = engine({ [SHAPES]: null });
    mkdirSync(join(root, ".git"));
    expect((await lint(root)).findings).toMatchObject([
      { rule: "syntax-error", message: expect.stringContaining(`//${SHAPES} is not in the checkout`) },
    ]);
  });

  test("is no finding when DEPS says that a sync brings it", async () => {
    const imported = { [SHADERC]: [/^/, 'import("//flutter/sdk/args.gni")\n'] };
    const faultsWith = async (deps) => {
      const root = engine({ ...imported, "flutter/DEPS": `deps = { ${deps} }\n` });
      mkdirSync(join(root, ".git"));
      return faults(await lint(root, { builders: ["mac_host_engine"] }));
    };
    expect(await faultsWith("'src/flutter/sdk': 'url'")).toEqual([]);
    expect(await faultsWith("")).toEqual(["syntax-error"]);
  });
});

test.each([
  ["every builder is absent", () => engine({ "flutter/ci": null }), "mac_android_aot_engine.json is not in"],
  [
    "the files pack nothing",
    () => tempFolder({ "BUILD.gn": 'executable("a") { metadata = { entitlement_file_path = [ "a" ] } }' }),
    "pack none",
  ],
])("a run that checks no zip fails when %s", async (_, root, cause) => {
  const { failures } = await lint(root());
  expect(failures).toMatchObject([{ message: expect.stringMatching(`^no zip was checked .*${cause}`) }]);
});

test("with any files hidden, no finding is false and no zip is lost in silence", async () => {
  const checkout = findCheckout([engine()]);
  const options = { config: DEFAULT_CONFIG };
  async function judged(hidden) {
    const half = {
      ...checkout,
      tree: overlayTree(checkout.tree, new Map(hidden.map((path) => [path, undefined]))),
    };
    return runLintRules(half, await predictCheckout(half, options), options);
  }
  const whole = await judged([]);
  expect(whole.findings).toEqual([]);

  // Only .ci.yaml shows that a builder is missing, and only if it releases that builder.
  const files = [...walk(checkout.tree)]
    .map(({ path }) => path)
    .filter((path) => !/\.ci\.yaml|_trial/.test(path));
  const property = fc.asyncProperty(
    fc.shuffledSubarray(files, { minLength: 1, maxLength: 6 }),
    async (hidden) => {
      const { findings, prediction } = await judged(hidden);
      for (const { rule, severity, message } of findings) {
        const namesHidden = hidden.some((path) => message.includes(`${path} is not`));
        expect(severity !== "error" || namesHidden, `${rule}: ${message}`).toBe(true);
      }
      const told = [...findings.flatMap((it) => [it.message, ...it.notes]), ...prediction.notChecked].join(
        "\n",
      );
      for (const { name, builder } of whole.prediction.archives) {
        const isChecked = prediction.archives.some((it) => it.name === name && it.builder === builder);
        const isNamed = findings.length > 0 && (told.includes(name) || told.includes(`/${builder}`));
        expect(isChecked || isNamed, `${name} of ${builder}`).toBe(true);
      }
    },
  );
  await fc.assert(property, { ...fuzzing(20), examples: [[[IOS_SCRIPT, SNAPSHOT]]] });
});
