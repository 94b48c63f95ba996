// These tests check the limits on GN evaluation. They run in another process, which has a small heap.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { MAX_WORK } from "../../src/gn/limits.js";
import { tempFolder } from "../support/temp.js";
import { filesOf, MAC } from "./support.js";

/** The heap for Node itself and for a case's own large values, which a lower limit on work does not shrink. */
const FIXED_MEGABYTES = 20;
const MEGABYTES_FOR_WORK = 180;
const SHARE_OF_STEPS = 1 / 5;
const PROBE = buildSync({
  stdin: {
    resolveDir: fileURLToPath(new URL("../../src", import.meta.url)),
    contents: `
      import { readFileSync } from "node:fs";
      import { openProject, outputText } from "./gn/index.js";
      import { memoryTree } from "./tree/memory.js";
      function outcomeOf(files) {
        const build = openProject(memoryTree(files)).build(${JSON.stringify(MAC)});
        const { targets = [], error } = build.targetsIn("//");
        for (const target of build.closure(targets).visited.keys()) {
          build.outputs(target);
          if (target.type === "generated_file") outputText(build.generated(target).value, "json");
        }
        return error?.message ?? "evaluated";
      }
      for (const files of JSON.parse(readFileSync(0, "utf8"))) {
        try {
          console.log(outcomeOf(files));
        } catch (error) {
          console.log(String(error));
        }
      }`,
  },
  bundle: true,
  write: false,
  platform: "node",
  mainFields: ["module", "main"],
}).outputFiles[0].text;

/**
 * Evaluates the projects in one process, and returns a line of output for each. `share` scales both the limit
 * on work and the heap for that work, which allows the same memory for each step and takes less time. A
 * project that crashes the process has no line.
 */
async function outcomesOf(projects, share = 1) {
  const probe = PROBE.replace(/(?<=\bMAX_WORK = )[^;]+/, MAX_WORK * share);
  const heap = FIXED_MEGABYTES + MEGABYTES_FOR_WORK * share;
  const flags = [`--max-old-space-size=${heap}`, "--single-threaded-gc"];
  const file = join(tempFolder({ "probe.cjs": probe }), "probe.cjs");
  const input = JSON.stringify(projects.map(filesOf));
  return (await execa(process.execPath, [...flags, file], { input, reject: false })).stdout.split("\n");
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const lines = (count, make) => times(count, make).join("\n");
const HUNDRED = `hundred = [ ${times(100, (i) => i)} ]\n`;
const loops = (depth, body) =>
  `${HUNDRED}${lines(depth, (i) => `foreach(i${i}, hundred) {`)}\n${body}\n${"}".repeat(depth)}`;
const U = 'u = exec_script("s.py")\n';
const BIG = `l = [ "a" ]\n${"l += l\n".repeat(19)}`;

const NESTED = "nested too deeply";
const CALLS = "call one another too deeply";
const STEPS = "too many steps";
const SIZE = "too many items or characters";
const EITHER = `(${STEPS}|${SIZE})`;

const CASES = [
  ["brackets", `x = ${"[".repeat(100_000)}`, NESTED],
  ["parentheses", `x = ${"(".repeat(100_000)}`, NESTED],
  ["negations", `x = ${"!".repeat(100_000)}true`, NESTED],
  ["blocks", "if (true) {".repeat(100_000), NESTED],
  ["a chain of else", `${"if (false) {} else ".repeat(100_000)}{}`, NESTED],
  ["a chain of operators", `x = 1${" + 1".repeat(100_000)}`, NESTED],
  ["a list in itself", `x = []\n${loops(2, "y = [ x ]\nx = []\nx = y\ny = []")}\nz = "$x"`, NESTED],
  ["JSON", { "BUILD.gn": 'x = read_file("f", "json")', f: "[".repeat(100_000) }, NESTED],
  ["a file that reads itself", 'x = read_file("BUILD.gn", "scope")', CALLS],
  [
    "a file that reads itself from deep inside",
    `x = ${"[".repeat(240)}read_file("BUILD.gn", "scope")${"]".repeat(240)}`,
    CALLS,
  ],
  [
    "a chain of imports",
    Object.fromEntries(times(1000, (i) => [i ? `${i}.gni` : "BUILD.gn", `import("${i + 1}.gni")`])),
    CALLS,
  ],
  [
    "a chain of templates",
    `template("t0") {}\n${lines(500, (i) => `template("t${i + 1}") { t${i}("a") {} }`)}\nt500("a") {}`,
    CALLS,
  ],
  [
    "templates that double",
    `template("t0") {}\n${lines(60, (i) => `template("t${i + 1}") { t${i}("a") {}\nt${i}("a") {} }`)}\nt60("a") {}`,
    STEPS,
  ],
  ["loops", loops(6, ""), STEPS],
  ["loops that declare targets", loops(4, 'group("$i0-$i1-$i2-$i3") {}'), STEPS, 1],
  ["loops that keep scopes", `l = []\n${loops(4, "l += [ {}, {}, {}, {}, {}, {}, {}, {} ]")}`, STEPS],
  ["loops that define templates", loops(4, 'template("t$i0-$i1-$i2") {}'), STEPS],
  ["loops that write files", loops(4, 'write_file("$root_out_dir/$i0/$i1/$i2/$i3", 1)'), STEPS],
  ["loops of errors that may not happen", U + loops(4, "if (u) { x = [] + 1 }"), STEPS],
  ["loops of conditional items", `${U}l = []\n${loops(4, "if (u) { l += [ i3 ] }")}`, STEPS],
  ["a string that doubles", `s = "a"\n${"s += s\n".repeat(64)}`, SIZE],
  ["a string that doubles by expansion", `s = "a"\n${'s = "$s$s"\n'.repeat(64)}`, EITHER],
  ["a string that squares", `s = "aa"\n${'s = string_replace(s, "a", s)\n'.repeat(9)}`, SIZE],
  ["a list that doubles", `l = [ 1 ]\n${"l += l\n".repeat(64)}`, EITHER],
  [
    "a list that shares its halves",
    `l0 = [ 1 ]\n${lines(64, (i) => `l${i + 1} = [ l${i}, l${i} ]`)}\nx = l64 == l63`,
    SIZE,
  ],
  [
    "such lists in a target of two branches",
    `${U}l0 = [ 1 ]\n${lines(64, (i) => `l${i + 1} = [ l${i}, l${i} ]`)}\nif (u) { group("g") { x = l64 } } else { group("g") { x = l63 } }`,
    SIZE,
  ],
  [
    "deps that absent templates may declare",
    `import("absent.gni")\n${loops(2, 'foreign("t$i0-$i1-") { deps = [ ":elsewhere_$i0$i1" ] }')}`,
    STEPS,
  ],
  ["copies of a long list", BIG + lines(1000, (i) => `l${i} = l + [ 1 ]`), STEPS],
  ["a list split into too many", "x = split_list([], 1000000000)", SIZE],
  ["targets that share a long list of deps", BIG + loops(2, 'group("$i0-$i1") { deps = l }'), STEPS],
  [
    "targets that share a long list of sources",
    BIG.replace("l += l\n".repeat(4), "") +
      loops(2, 'copy("$i0-$i1") { sources = l\noutputs = [ "$root_out_dir/o" ] }'),
    STEPS,
  ],
  [
    "targets that share a long list of metadata",
    `${BIG}d = []\n${loops(2, 'group("$i0-$i1") { metadata = { k = l } }\nd += [ ":$i0-$i1" ]')}\ngenerated_file("g") { deps = d\ndata_keys = [ "k" ] }`,
    EITHER,
  ],
  [
    "files that each stay under the limit",
    Object.fromEntries(
      times(300, (i) => [
        i ? `${i}/BUILD.gn` : "BUILD.gn",
        `${loops(3, "")}\ngroup("g") { deps = [ "//${i + 1}:g" ] }`,
      ]),
    ),
    STEPS,
    1,
  ],
  ["toolchains without end", 'group("g") { deps = [ ":g(${current_toolchain}x)" ] }', "too many toolchains"],
].map(([name, files, message, share = message === STEPS ? SHARE_OF_STEPS : 1]) => ({
  name,
  files,
  message,
  share,
}));

describe.each([1, SHARE_OF_STEPS])("with %d of the limit on work", (share) => {
  const cases = CASES.filter((it) => it.share === share);
  let outcomes;

  test.each(cases.map(({ name, message }, index) => [name, message, index]))(
    "%s end at a limit",
    async (_, message, index) => {
      outcomes ??= await outcomesOf(
        cases.map(({ files }) => files),
        share,
      );
      const limit = message === STEPS ? MAX_WORK * share : "\\d+";
      expect(outcomes[index]).toMatch(new RegExp(`^InputError: .*${message}.*, past the limit of ${limit}$`));
    },
  );
});

test("a long list that grows an item at a time stays within the limits", async () => {
  expect(await outcomesOf([`l = []\n${loops(2, "l += [ i1 ]\n".repeat(10))}`])).toEqual(["evaluated"]);
});
