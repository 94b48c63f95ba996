import { describe, expect, test } from "vitest";
import { labelText, openProject } from "../../../src/gn/index.js";
import { memoryTree } from "../../../src/tree/memory.js";
import { buildOf, filesOf, lookUp, MAC, OUT, plain, targetOf } from "../support.js";

const group = (name, deps = [], rest = "") =>
  `group("${name}") {\ndeps = ${JSON.stringify(deps)}\n${rest}\n}\n`;
const collector = (deps, rest = "") =>
  `generated_file("g") {\noutputs = [ "$root_out_dir/g" ]\ndata_keys = [ "k" ]\ndeps = ${JSON.stringify(deps)}\n${rest}\n}\n`;
const messages = ({ errors }) => errors.map(({ message }) => message);
const outputsOf = (build, label) => build.outputs(targetOf(build, label)).map(({ path }) => plain(path));

function generate(files) {
  const build = buildOf(files);
  return build.generated(targetOf(build, "//:g"));
}

describe("loading", () => {
  test("a file is read when a target needs it, and once for all builds", () => {
    const reads = [];
    const files = filesOf({ "BUILD.gn": group("a", ["//b"]), "b/BUILD.gn": group("b") });
    const tree = memoryTree(files);
    const project = openProject({ ...tree, read: (path) => (reads.push(path), tree.read(path)) });
    for (const args of ["", 'flavor="other"']) targetOf(project.build({ ...MAC, args }), "//:a");
    expect(reads).toEqual([".gn", "build/CONFIG.gn", "BUILD.gn"]);
    expect(project.sources().map(({ path }) => path)).toEqual(reads);
  });

  test("a folder with no BUILD.gn takes the one under secondary_source", () => {
    const build = buildOf({
      "secondary/lib/BUILD.gn": 'copy("lib") { sources = [ "f" ]\noutputs = [ "$root_out_dir/f" ] }',
    });
    expect(plain(build.outputs(targetOf(build, "//lib"))[0].source)).toBe("//lib/f");
  });

  test("a toolchain has its own args, folder and tools", () => {
    const build = buildOf('shared_library("l") { output_name = flavor }', { args: 'flavor="given"' });
    expect(outputsOf(build, "//:l")).toEqual([`${OUT}/libgiven.dylib`]);
    expect(outputsOf(build, "//:l(//build:other)")).toEqual([`${OUT}/other/libfor_linux.so`]);
    expect(plain(build.variable("current_os", "//build:other"))).toBe("linux");
  });

  test("written files are listed as their build files load", () => {
    const build = buildOf(`write_file("$root_out_dir/w", [ 1 ])\n${group("a")}`);
    expect(build.written()).toEqual([]);
    targetOf(build, "//:a");
    expect(build.written()).toEqual([`${OUT}/w`]);
  });

  test("a target is placed at the call in its BUILD.gn", () => {
    const build = buildOf({
      "t.gni": 'template("t") { group(target_name) {} }',
      "BUILD.gn": 'import("t.gni")\nt("a") {}',
    });
    const { at, calls } = targetOf(build, "//:a");
    expect(at.file.text.slice(at.start, at.end)).toBe('t("a")');
    expect(calls.map(({ name }) => name)).toEqual(["t", "group"]);
  });

  test("a transparent bundle passes its data to the bundle that depends on it", () => {
    const bundle = (name, dep, rest) =>
      `create_bundle("${name}") { bundle_root_dir = "$root_out_dir/${name}"\ndeps = [ ":${dep}" ]\n${rest} }\n`;
    const build = buildOf(`bundle_data("d") { sources = [ "f" ]\noutputs = [ "{{bundle_root_dir}}/f" ] }
      ${bundle("inner", "d", 'transparent = true\nproduct_type = "p"')}${bundle("outer", "inner", "")}`);
    expect(outputsOf(build, "//:inner")).toEqual([`${OUT}/inner`]);
    expect(outputsOf(build, "//:outer")).toEqual([`${OUT}/outer/f`, `${OUT}/outer`]);
  });
});

describe("an error shows on what it affects", () => {
  test.each([
    ["a dep that is no label", group("a", ["b("]), "is not a valid label"],
    ["metadata that is no list", group("a", [], "metadata = { k = 1 }"), "expected a list"],
    ["outputs that are no list", 'action("a") { outputs = "o" }', "expected a list"],
    ["an output name that is no string", 'executable("a") { output_name = 1 }', "expected a string"],
    [
      "a bundle's folder that is no string",
      'create_bundle("a") { bundle_root_dir = 1 }',
      "expected a string",
    ],
    [
      "a broken toolchain",
      { "BUILD.gn": 'executable("a") {}', "build/BUILD.gn": "x = y" },
      "y is not defined",
    ],
    ["a broken .gn", { ".gn": "x = 1" }, "does not set buildconfig"],
    ["a config with no toolchain", { "build/CONFIG.gn": "" }, "does not call set_default_toolchain"],
  ])("%s", (_, files, message) => {
    const build = buildOf(files);
    expect(lookUp(build, "//:a").error.message).toContain(message);
    expect(build.targetsIn("//").error.message).toContain(message);
  });

  test("and not on another build", () => {
    const project = openProject(memoryTree(filesOf(`assert(flavor == "plain")\n${group("a")}`)));
    const kinds = ['flavor="guess"', ""].map((args) => lookUp(project.build({ ...MAC, args }), "//:a").kind);
    expect(kinds).toEqual(["failed", "found"]);
  });

  test("a walk has the errors of the files that it could not enter", () => {
    const generated = generate({ "BUILD.gn": collector(["//b"]), "b/BUILD.gn": "x = y" });
    expect(messages(generated)).toEqual(["y is not defined"]);
    expect(generated.gaps.map(({ why }) => why.kind)).toEqual(["failed"]);
  });

  test("a walk key that is no dep", () => {
    const files =
      group("a", [], 'metadata = { stop = [ ":b" ] }') + collector([":a"], 'walk_keys = [ "stop" ]');
    expect(messages(generate(files))).toEqual(['the walk key ":b" is not a dep of //:a']);
  });

  test("a generated_file with nothing to write", () => {
    expect(messages(generate('generated_file("g") {}'))).toEqual([
      "a generated_file needs either contents or data_keys",
    ]);
  });
});

describe("metadata", () => {
  test("each item names its key and target, deps first", () => {
    const files =
      group("a", [":b"], 'metadata = { k = [ "A" ] }') + group("b", [], 'metadata = { k = [ "B" ] }');
    const { collected } = generate(files + collector([":a", ":b"]));
    expect(collected.map(({ value, key, target }) => [plain(value), key, labelText(target.label)])).toEqual([
      ["B", "k", "//:b"],
      ["A", "k", "//:a"],
    ]);
  });

  test("a walk that goes beyond the deps is not taken for complete", () => {
    expect(plain(generate(collector([], 'walk_deps = [ "//b" ]')).value)).toEqual(["?"]);
  });

  test("a chain of deps may be far deeper than the call stack", () => {
    const chain = Array.from({ length: 30_000 }, (_, i) => group(`t${i}`, [`:t${i + 1}`])).join("");
    const files = chain + group("t30000", [], "metadata = { k = [ 1 ] }") + collector([":t0"]);
    expect(plain(generate(files).value)).toEqual([1]);
  });
});

describe("a dependency cycle", () => {
  const CYCLE = group("b", [":c"]) + group("c", [":a"]) + group("a", [":b", "//unread"]);
  const MESSAGE = "dependency cycle: //:a → //:b → //:c → //:a";

  test("is the same error wherever a walk enters it", () => {
    const build = buildOf(CYCLE + collector([":c"]));
    expect(messages(build.closure([targetOf(build, "//:b")]))).toEqual([MESSAGE]);
    expect(messages(build.generated(targetOf(build, "//:g")))).toEqual([MESSAGE]);
  });

  test("is found among given targets, with nothing more loaded", () => {
    const project = openProject(memoryTree(filesOf({ "BUILD.gn": CYCLE, "unread/BUILD.gn": "" })));
    const build = project.build(MAC);
    const { targets } = build.targetsIn("//");
    expect(build.cycleAmong(targets).message).toBe(MESSAGE);
    expect(build.cycleAmong(targets.slice(1))).toBeUndefined();
    expect(project.sources().map(({ path }) => path)).not.toContain("unread/BUILD.gn");
  });

  test("is no error where a dep on it is conditional", () => {
    const build = buildOf(group("a", [":b"]) + group("b", [], 'if (getenv("X") == "") { deps += [ ":a" ] }'));
    const { targets } = build.targetsIn("//");
    expect([build.cycleAmong(targets), ...build.closure(targets).errors]).toEqual([undefined]);
  });

  test("is not one through another toolchain", () => {
    const build = buildOf(group("a", [], 'if (current_os == "mac") { deps += [ ":a(//build:other)" ] }'));
    const { visited, errors } = build.closure([targetOf(build, "//:a")]);
    expect([visited.size, errors, build.cycleAmong(visited.keys())]).toEqual([2, [], undefined]);
  });
});
