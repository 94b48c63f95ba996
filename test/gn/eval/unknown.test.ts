import { describe, expect, test } from "vitest";
import { labelText, openLooseProject } from "../../../src/gn/index.js";
import { memoryTree } from "../../../src/tree/memory.js";
import { buildOf, lookUp, MAC, OUT, plain, run, targetOf, valueOf } from "../support.js";

const U = 'u = exec_script("probe.py", [], "value")\n';
const ABSENT = 'import("//third_party/absent.gni")\n';

describe("values", () => {
  test.each([
    ["x = u", "?"],
    ['x = "a/$u/b"', "a/?/b"],
    ['x = getenv("HOME") + "/f"', "?/f"],
    ['x = read_file("absent.txt", "string")', "?"],
    ['x = path_exists("absent.txt")', "?"],
    ['x = expand_directory("absent", true)', "?"],
    ['x = [ "a" ] + u', ["a", "?"]],
    ["x = [ u && false, u || true, u && true, !u ]", [false, true, "?", "?"]],
    ['x = [ "a$u" == "b", "a$u" == "ab", [ 1 ] + u != [] ]', [false, "?", true]],
    ['x = rebase_path("$root_out_dir/lib$u.so", root_build_dir)', "lib?.so"],
    ['x = get_path_info("$u/f.zip", "file")', "f.zip"],
    ['assert(u, "holds")\nx = 1', 1],
  ])("%j", (code, expected) => {
    expect(valueOf(U + code)).toEqual(expected);
  });

  test("an unknown says where it came from", () => {
    expect(run(`${U}x = "a$u"`).value.cause.reason).toContain("exec_script runs probe.py");
  });
});

describe("an unknown condition", () => {
  test.each([
    ["keeps what both branches agree on", "if (u) { x = 1 } else { x = 1 }", 1],
    ["keeps each string", 'x = "a"\nif (u) { x = "b" }\nx += ".zip"', { oneOf: ["b.zip", "a.zip"] }],
    [
      "marks an item of one branch",
      "x = [ 1 ]\nif (u) { x += [ 2, 3 ] } else { x += [ 3 ] }",
      [1, { maybe: 2 }, 3],
    ],
    [
      "keeps items that come in another order",
      "if (u) { x = [ 1, 2 ] } else { x = [ 2, 1 ] }",
      [{ maybe: 2 }, 1, 2],
    ],
    [
      "does not index a list whose order differs",
      "if (u) { l = [ 1, 2 ] } else { l = [ 2, 1 ] }\nx = l[0]",
      "?",
    ],
    ["marks a removed item", "x = [ 1, 2 ]\nif (u) { x -= [ 1 ] }", [{ maybe: 1 }, 2]],
    ["marks a string that may be removed", 'x = [ "a$u" ] - [ "ab" ]', [{ maybe: "a?" }]],
    ["marks a member of one branch", "x = { if (u) { a = 1 } }", { a: { maybe: 1 } }],
    [
      "carries through a loop",
      "l = []\nif (u) { l += [ 1 ] }\nx = []\nforeach(i, l) { x += [ i + 1 ] }",
      [{ maybe: 2 }],
    ],
    ["leaves defined() open", "if (u) { y = 1 }\nx = defined(y)", "?"],
    ["invents no error", "x = 1\nif (u) { assert(false)\ny = nothing + [ 1 ] - 2 }", 1],
  ])("%s", (_, code, expected) => {
    expect(valueOf(U + code)).toEqual(expected);
  });

  test("does not fail on a string that it may not be", () => {
    expect(valueOf(`${U}p = ""\nif (u) { p = "f" }\nx = rebase_path(p, "//")`)).toBe("a/b/f");
  });

  test("keeps what either of two imports defines", () => {
    const files = { "one.gni": 'v = "1"\nw = 1\nsame = 1', "two.gni": 'v = "2"\nsame = 1' };
    const code = `${U}if (u) { import("//one.gni") } else { import("//two.gni") }\nx = [ v, defined(w), same ]`;
    expect(valueOf(code, files)).toEqual([{ oneOf: ["1", "2"] }, "?", 1]);
  });

  test("calls both definitions of a template", () => {
    const define = (dep) => `{ template("t") { group(target_name) { deps = [ ":both", ":${dep}" ] } } }`;
    const { deps } = targetOf(buildOf(`${U}if (u) ${define("a")} else ${define("b")}\nt("g") {}`), "//:g");
    expect(deps.map(({ label, maybe }) => label.name + (maybe ? "?" : ""))).toEqual(["both", "a?", "b?"]);
  });

  test("makes the defaults that it sets conditional", () => {
    const build = buildOf(`${U}if (u) { set_defaults("group") { deps = [ ":a" ] } }\ngroup("g") {}`);
    expect(targetOf(build, "//:g").deps.map(({ maybe }) => Boolean(maybe))).toEqual([true]);
  });

  test("hides no target, even after an error in its branch", () => {
    const build = buildOf(`${U}if (u) { x = [ 1 ] + 1\ngroup("a") {} } else { group("b") {} }`);
    expect(
      build
        .targetsIn("//")
        .targets.map(({ label, maybe }) => [label.name, Boolean(maybe)])
        .sort(),
    ).toEqual([
      ["a", true],
      ["b", true],
    ]);
  });

  test("leaves certain a target that both branches declare, and the deps that they share", () => {
    const target = targetOf(
      buildOf(`${U}if (u) { group("g") { deps = [ ":a", ":b" ] } } else { group("g") { deps = [ ":a" ] } }`),
      "//:g",
    );
    expect(target.maybe).toBeUndefined();
    expect(target.deps.map(({ label, maybe }) => [label.name, Boolean(maybe)])).toEqual([
      ["a", false],
      ["b", true],
    ]);
  });

  test.each([
    'if (u) { static_library("l") {} } else { shared_library("l") {} }',
    'kind = "static_library"\nif (u) { kind = "shared_library" }\ntarget(kind, "l") {}',
  ])("does not hide a library behind another type: %j", (code) => {
    const target = targetOf(buildOf(U + code), "//:l");
    expect([target.type, Boolean(target.maybe)]).toEqual(["shared_library", true]);
  });

  test.each([
    ['rebase = "//out"', [{ oneOf: ["../b", "b"] }]],
    ['walk_keys = [ "stop" ]', [{ maybe: "b" }]],
  ])("leaves open a collector's %s", (setting, expected) => {
    const build = buildOf(`${U}
      group("b") { metadata = { k = [ "b" ] } }
      group("a") { deps = [ ":b" ]\nmetadata = { stop = [] } }
      generated_file("g") { data_keys = [ "k" ]\ndeps = [ ":a" ]\nif (u) { ${setting} } }`);
    expect(plain(build.generated(targetOf(build, "//:g")).value)).toEqual(expected);
  });

  test("leaves metadata certain when a certain path reaches it too", () => {
    const build = buildOf(`${U}
      foreach(name, [ "a", "b" ]) { group(name) { metadata = { k = [ name ] } } }
      group("via") { deps = [ ":a" ] }
      generated_file("g") {
        outputs = [ "$root_out_dir/g" ]
        data_keys = [ "k" ]
        deps = []
        if (u) { deps += [ ":a", ":b" ] }
        deps += [ ":via" ]
      }`);
    expect(plain(build.generated(targetOf(build, "//:g")).value)).toEqual(["a", { maybe: "b" }]);
  });
});

describe("an absent import", () => {
  test("makes a variable unknown, and names both", () => {
    expect(run(`${ABSENT}x = foreign`).value.cause).toMatchObject({
      reason: "foreign is not defined, and //third_party/absent.gni is not in the checkout",
      variable: "foreign",
    });
  });

  test("takes the variable from the args", () => {
    expect(valueOf(`${ABSENT}x = foreign`, {}, { args: "foreign = 1" })).toBe(1);
    expect(valueOf(`${ABSENT}x = foreign`, {}, { args: "foreign = 1", overrides: { foreign: 2 } })).toBe(2);
  });

  test.each(["_private", "deps"])("cannot have defined %s", (name) => {
    expect(run(`${ABSENT}x = ${name}`).error.message).toBe(`${name} is not defined`);
  });

  test("has templates that declare targets, with their deps", () => {
    const target = targetOf(buildOf(`${ABSENT}foreign("t") { deps = [ "//d" ] }`), "//:t");
    expect([target.type, labelText(target.deps[0].label)]).toEqual(["foreign", "//d:d"]);
    expect(target.absentTemplate.reason).toContain("absent.gni");
  });

  test.each([
    ["t_stamp", "unknown"],
    ["library_2", "unknown"],
    ["anything", "unknown"],
    ["librayr_1", "missing"],
  ])("beside such a call, :%s is %s", (name, kind) => {
    const build = buildOf(`${ABSENT}group("library_1") {}\nforeign("t_") { also = "library_2" }`);
    expect(lookUp(build, `//:${name}`).kind).toBe(kind);
  });
});

test("a folder that is absent is unknown, and a name that its file lacks is missing", () => {
  const build = buildOf('group("g") {}');
  expect(lookUp(build, "//absent:g").cause.reason).toBe("//absent/BUILD.gn is not in the checkout");
  expect(lookUp(build, "//:other")).toEqual({ kind: "missing" });
});

describe("with no .gn", () => {
  const build = (text, overrides = {}) =>
    openLooseProject(memoryTree({ "BUILD.gn": text })).build({ ...MAC, overrides });

  test("any template declares a target, and the overrides are its variables", () => {
    const loose = build('if (is_mac) { pack("zip") { files = [ "$root_out_dir/$mode", other ] } }', {
      is_mac: true,
      mode: "debug",
    });
    const target = targetOf(loose, "//:zip");
    expect([target.type, target.maybe]).toEqual(["pack", undefined]);
    expect(plain(target.variables.get("files"))).toEqual([`${OUT}/debug`, "?"]);
  });

  test("libraries have their usual names, and every toolchain is the same", () => {
    const loose = build('shared_library("l") {}', { current_os: "mac" });
    const target = targetOf(loose, "//:l(//any:toolchain)");
    expect(loose.outputs(target).map(({ path }) => plain(path))).toEqual([`${OUT}/libl.dylib`]);
    expect(target).toBe(targetOf(loose, "//:l"));
  });

  test("a syntax error is still an error", () => {
    expect(lookUp(build('group("g" {}'), "//:g").kind).toBe("failed");
  });
});
