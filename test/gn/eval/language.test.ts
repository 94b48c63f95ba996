// Each case states its result, and real gn confirms it where it is installed.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { outputText } from "../../../src/gn/index.js";
import { positionAt } from "../../../src/model/source.js";
import { writeFiles } from "../../support/temp.js";
import { hasTool } from "../../support/tools.js";
import { filesOf, OUT, plain, realGnOfEach, run, snippetFiles, valueOf } from "../support.js";

const OTHERS = {
  "lib/one.gni": `
    import("two.gni")
    _hidden = "private"
    one = "one of " + two
    one_dir = get_path_info(".", "abspath")
    template("echo") {
      write_file("$root_build_dir/echo", [ _hidden, target_name, target_gen_dir, invoker.word ])
    }`,
  "lib/two.gni": 'two = "two"\nset_defaults("group") {\n testonly = false\n}',
  "lib/broken.gni": "y = nothing",
  "secondary/vendored/args.gni": 'vendored = "secondary"',
  "a/b/lines.txt": "  one \n\ntwo\n",
  "a/b/value.txt": '[ 1, "a" ]\n',
  "a/b/scope.txt": "k = 1\nl = [ k ]\n",
  "a/b/data.json": '{"k": [1, true, "s"], "m": {}}',
};

/** Returns code that copies the `x` of a template's body into the outer `x`. */
function inTemplate(body, block, before = "") {
  const save = 'not_needed(invoker, "*")\nwrite_file("$root_build_dir/t", x, "value")\nnot_needed("*")';
  return `${before}\ntemplate("t") {\n${body}\n${save}\n}\nt("name") {\n${block}\n}\nx = read_file("$root_build_dir/t", "value")`;
}

const VALUES = {
  operators: [
    ["x = 1 + 2 - 5", -2],
    ["x = 5 - 2 - 1", 2],
    ["x = [ 1 < 2, 2 <= 2, 1 > 2, 1 >= 2, -3 < -2 ]", [true, true, false, false, true]],
    ["x = true || false && false", true],
    ["x = !true == false", true],
    ["x = (true || false) && false", false],
    ["x = false && nothing", false],
    ["x = true || nothing", true],
    ['x = "a" + 1 + "b"', "a1b"],
    ['x = 1 + 2 + "b"', "3b"],
    ['x = [ 1 == "1", [ 1 ] == [ 1 ], [] != [ [] ], { a = 1 } == { a = 1 } ]', [false, true, true, true]],
    ["x = [ 1, 2, 1, 3 ] - [ 1 ]", [2, 3]],
    ["x = [ 1, 2, 3 ] - [ [ 1, 2 ] ]", [3]],
    ["x = [ 1 ]\nx += [ [ 2 ] ]\nx -= [ 1 ]", [[2]]],
    ['x = "a"\nx += 1\nx += "b"', "a1b"],
    ["x = [ 1 ]\nx = []\nx = [ 2 ]", [2]],
    ["x = [ 1 ]\ny = x\ny += [ 2 ]", [1]],
    ["x = [ 1, 2 ]\nx[1] = 5\nx[0] += 2", [3, 5]],
  ],
  strings: [
    [String.raw`x = "q\" d\$ b\\ n\n"`, 'q" d$ b\\ n\\n'],
    ['x = "$0x41$0x0A$0xC3$0xA9"', "A\né"],
    ['a = "v"\nx = "$a/${a}b$a.c"', "v/vbv.c"],
    ['s = { m = 1 }\nl = [ true ]\nx = "${s.m}${l[0]}"', "1true"],
    ['l = [ 1, "a", [] ]\nx = "$l"', '[1, "a", []]'],
    ['s = { b = "c"\na = 1 }\nx = "$s"', '{\n  a = 1\n  b = "c"\n}'],
    ['x = "# é 字\t" # é 字\t', "# é 字\t"],
  ],
  scopes: [
    ["x = { a = 1 }\nx.b = 2\nx.a += 1", { a: 2, b: 2 }],
    ["x = { a = 1 }\ny = x\ny.a = 2", { a: 1 }],
    ['s = { a = 1 }\nx = s["a"]', 1],
    ["a = [ 1 ]\ns = { a += [ 2 ] }\nx = [ a, s.a ]", [[1], [1, 2]]],
    ["s = { a = 1 }\nx = [ defined(s), defined(t), defined(s.a), defined(s.b) ]", [true, false, true, false]],
    ["a = 1\ns = {}\nx = defined(s.a)", false],
    ["if (false) { x = 1 } else if (true) { x = 2 } else { x = 3 }", 2],
    ["i = 9\nx = []\nforeach(i, [ 1, 2 ]) { x += [ i ] }\nx += [ i ]", [1, 2, 9]],
    ["foreach(i, [ 1 ]) { y = i }\nx = [ y, defined(i) ]", [1, false]],
    ["x = [ 1, 2 ]\nforeach(i, x) { x += [ i ] }", [1, 2, 1, 2]],
    ['s = { a = 1\nb = 2\n_c = 3 }\nx = { forward_variables_from(s, "*", [ "b" ]) }', { a: 1 }],
    ['s = { a = 1\nb = 2 }\nx = { forward_variables_from(s, [ "a", "z" ]) }', { a: 1 }],
  ],
  "imports and templates": [
    [
      'import("//lib/one.gni")\nx = [ one, two, one_dir, defined(_hidden) ]',
      ["one of two", "two", "//lib/", false],
    ],
    ['import("../../lib/two.gni")\nimport("//lib/one.gni")\nimport("//lib/two.gni")\nx = two', "two"],
    ['import("//vendored/args.gni")\nx = vendored', "secondary"],
    ['s = { import("//lib/two.gni") }\nx = [ s.two, defined(two) ]', ["two", false]],
    [
      'import("//lib/one.gni")\necho("n") { word = "w" }\nx = read_file("$root_build_dir/echo", "list lines")',
      ["private", "n", `${OUT}/gen/a/b`, "w"],
    ],
    [inTemplate("x = [ target_name, invoker.a ]", "a = target_name"), ["name", "name"]],
    [inTemplate("x = invoker.outer", "", "outer = 1"), 1],
    [inTemplate("x = defined(invoker.a)", ""), false],
    [inTemplate("x = invoker.a", "a += [ 2 ]", 'set_defaults("t") { a = [ 1 ] }'), [1, 2]],
    [inTemplate('import("//lib/two.gni")\nx = two', ""), "two"],
    [inTemplate('forward_variables_from(invoker, "*")\nx = two', 'import("//lib/two.gni")'), "two"],
    [
      'v = 1\ntemplate("t") { write_file("$root_build_dir/$target_name", v + invoker.w) }\nv = 2\nt("t") { w = 0 }\nx = read_file("$root_build_dir/t", "value")',
      1,
    ],
    ["declare_args() { a = 1 }\ndeclare_args() { b = a + 1 }\nx = b", 2],
  ],
  paths: [
    ["x = [ root_build_dir, root_out_dir, root_gen_dir ]", [OUT, OUT, `${OUT}/gen`]],
    ["x = [ target_out_dir, target_gen_dir ]", [`${OUT}/obj/a/b`, `${OUT}/gen/a/b`]],
    ["x = [ current_toolchain, default_toolchain, flavor ]", ["//build:main", "//build:main", "plain"]],
    [
      'x = rebase_path([ "f", "d/", ".", "..", "//" ], root_build_dir)',
      ["../../a/b/f", "../../a/b/d/", "../../a/b", "../../a", "../../"],
    ],
    ['x = rebase_path([ "f", "./", "." ], ".", "c")', ["c/f", "c/", "c"]],
    ['x = rebase_path(rebase_path("f"), "//")', "a/b/f"],
    ['x = rebase_path("/usr/x/../y")', "/usr/y"],
    ['x = get_path_info([ "d/f.tar.gz", "d/", ".x" ], "name")', ["f.tar", "", ""]],
    [String.raw`x = get_path_info("d\f.c", "file")`, "f.c"],
    ['x = get_path_info([ "d.e/f", "f.c" ], "extension")', ["", "c"]],
    ['x = get_path_info([ "d/f", "f", "//f", "/f", "d/" ], "dir")', ["d", ".", "//.", "/.", "d"]],
    ['x = get_path_info([ "../f", "d/", "/f" ], "abspath")', ["//a/f", "//a/b/d/", "/f"]],
    [
      'x = get_path_info([ "d/f", "//f", "." ], "gen_dir")',
      [`${OUT}/gen/a/b/d`, `${OUT}/gen`, `${OUT}/gen/a/b`],
    ],
    ['x = get_label_info("../c", "label_with_toolchain")', "//a/c:c(//build:main)"],
    ['x = get_label_info(":n(//build:other)", "target_out_dir")', `${OUT}/other/obj/a/b`],
    ['x = [ get_label_info("//:n", "dir"), get_label_info("//:n", "label_no_toolchain") ]', ["//.", "//:n"]],
    [
      'x = process_file_template([ "d/f.c" ], [ "$target_gen_dir/{{source_name_part}}.h", "{{source}}", "{{source_root_relative_dir}}" ])',
      [`${OUT}/gen/a/b/f.h`, "//a/b/d/f.c", "a/b/d"],
    ],
    [
      'copy("c") { sources = [ "f", "g" ]\noutputs = [ "$root_out_dir/{{source_file_part}}" ] }\nx = get_target_outputs(":c")',
      [`${OUT}/f`, `${OUT}/g`],
    ],
  ],
  "strings and lists": [
    ['x = [ string_join("-", [ "a", "b" ]), string_join("-", []) ]', ["a-b", ""]],
    [
      'x = [ string_split(" a  b "), string_split("a,,b", ","), string_split("", ",") ]',
      [["a", "b"], ["a", "", "b"], [""]],
    ],
    ['x = [ string_replace("aaa", "a", "ab"), string_replace("aaa", "a", "b", 2) ]', ["ababab", "bba"]],
    ["x = split_list([ 1, 2, 3, 4 ], 3)", [[1, 2], [3], [4]]],
    ['x = filter_include([ "a.c", "b.h", "win/c.c" ], [ "*.h", "\\bwin/*" ])', ["b.h", "win/c.c"]],
    ['x = filter_exclude([ "a.c", "iwin/b", "d/win/c" ], [ "*\\bwin/*" ])', ["a.c", "iwin/b"]],
  ],
  files: [
    ['x = read_file("lines.txt", "list lines")', ["one", "", "two"]],
    ['x = read_file("lines.txt", "trim string")', "one \n\ntwo"],
    ['x = read_file("value.txt", "value")', [1, "a"]],
    ['x = read_file("scope.txt", "scope")', { k: 1, l: [1] }],
    ['x = read_file("data.json", "json")', { k: [1, true, "s"], m: {} }],
  ],
};

/** Pairs of code that gn rejects and the message that the evaluator reports for it. */
const ERRORS = [
  ["x = y", "y is not defined"],
  ["x += 1", "x is not defined"],
  ["x = [ 1 ]\nx = [ 2 ]", "this replaces a list that is not empty"],
  ["x = [ 1 ] + 2", "`+` cannot take a list and an integer"],
  ["x = [ 1 ] - [ 2 ]", "2 cannot be removed"],
  ['x = "a" < "b"', "`<` cannot take a string and a string"],
  ["if (1) { x = 1 }", "expected a boolean, found an integer"],
  ["l = [ 1 ]\nx = l[1]", "index 1 is outside a list of 1"],
  ["s = {}\nx = s.a", "s.a is not defined"],
  ["x = defined(s.a)", "s is not defined"],
  ['assert(false, "why")', "assertion failed: why"],
  ["x = print()", "print() gives no value"],
  ["x = rebase_path()", "takes 1 to 3 arguments, not 0"],
  ['x = get_path_info("f", "size")', 'does not take "size"'],
  ['x = get_target_outputs(":later")', "is not declared earlier in this file"],
  ['grup("g") {}', "the function or template grup is not defined"],
  ['group("g") {}\ngroup("g") {}', 'the target "g" is declared twice'],
  ['template("t") { t(target_name) {} }\nt("a") {}', "the function or template t is not defined"],
  ['import("//lib/broken.gni")', "nothing is not defined"],
  ['import("//lib/onee.gni")', "there is no //lib/onee.gni to import"],
  ['import("//lib/one.gni")\nx = _hidden', "_hidden is not defined"],
  ["x = [ 1 2 ]", "expected `,` or `]`"],
  ["x = 01", "this is not a valid number"],
  ["x = 9223372036854775808", "this is not a valid number"],
  ["x = 'a'", "single quotes"],
  ["x = 1;", "semicolons"],
  ["\tx = 1", "does not allow a tab"],
  ['x = "a', "no closing quote"],
  ['x = "$"', "`$` must begin"],
  ['x = "${1 + 1}"', "`$` must begin"],
  ["if (true) {", "this `{` is never closed"],
  ["é = 1", "character U+00E9"],
];

describe.each(Object.entries(VALUES))("%s", (_, cases) => {
  test.each(cases)("%j", (code, expected) => {
    expect(valueOf(code, OTHERS)).toEqual(expected);
  });
});

test.each(ERRORS)("%j is an error", (code, message) => {
  expect(run(code, OTHERS).error?.message).toContain(message);
});

describe.skipIf(!hasTool("gn"))("real gn", () => {
  const valid = Object.values(VALUES).flat();
  const ended = (code) => `${code}\nx = ""`;
  const codes = [...valid.map(([code]) => code), ...ERRORS.map(([code]) => ended(code))];
  let results;
  const gnOn = (code) => results[codes.indexOf(code)];

  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), "audit-gn-"));
    const projects = codes.map((_, index) => ({ root: join(folder, String(index)) }));
    projects.forEach(({ root }, index) => writeFiles(root, filesOf(snippetFiles(codes[index], OTHERS))));
    results = realGnOfEach(projects);
    return () => rmSync(folder, { recursive: true });
  });

  test.each(valid)("gives the same value for %j", (code) => {
    const real = gnOn(code);
    expect(real.error).toBeUndefined();
    expect(plain(outputText(run(code, OTHERS).value, "value"))).toBe(real.read(`${OUT}/x`));
  });

  test.each(ERRORS)("refuses %j", (code) => {
    expect(gnOn(ended(code)).error).toContain("ERROR");
  });
});

describe("functions that Debian's gn is too old to have", () => {
  test.each([
    ['x = [ len("é"), len([ 1, [] ]) ]', [2, 2]],
    ['x = string_hash("abc")', "ba7816bf"],
    ['x = [ path_exists("lines.txt"), path_exists("//") ]', [true, true]],
    ['x = [ label_matches(":n", [ "//a/*" ]), label_matches("//ab", [ "//a/*", "//a:*" ]) ]', [true, false]],
    ['x = label_matches(":n", [ "*(//build:other)" ])', false],
    ['x = filter_labels_include([ ":n", "//a:n", "//c" ], [ ":*", "//c:c" ])', [":n", "//c"]],
    ['x = filter_labels_exclude([ ":n", "//c" ], [ "//a/*" ])', ["//c"]],
    ['s = { a = 1 }\ns["b"] = 2\nx = [ s.b, defined(s["a"]), defined(s["c"]) ]', [2, true, false]],
    ['x = expand_directory("//secondary", true)', ["//secondary/vendored/args.gni"]],
    ['x = expand_directory("//secondary", false)', []],
    ["print_stack_trace()\nx = 1", 1],
  ])("%j", (code, expected) => {
    expect(valueOf(code, OTHERS)).toEqual(expected);
  });
});

describe("positions", () => {
  const place = ({ file, start }) => `${file.path}:${positionAt(file, start).line}`;

  test("a value keeps the place of its literal through imports, lists and scopes", () => {
    const { value } = run('import("//lib/two.gni")\ns = { l = [ two ] }\nx = [] + s.l', OTHERS);
    expect(place(value.items[0].at)).toBe("lib/two.gni:1");
  });

  test("an error shows the imports that led to it", () => {
    const { error } = run('\nimport("//lib/broken.gni")', OTHERS);
    expect([error.at, ...error.callStack].map(place)).toEqual(["lib/broken.gni:1", "a/b/BUILD.gn:2"]);
  });

  test("a typo in a name gets a similar name as a suggestion", () => {
    expect(run("sources = 1\nx = sorces").error.help).toBe("did you mean sources?");
  });

  test("only a failed assert is an assertion, wherever it is met from", () => {
    const others = { "mac.gni": "assert(false)" };
    expect(run('import("//mac.gni")', others).error.assertion).toBe(true);
    expect(run("assert(1)").error.assertion).toBe(false);
  });
});
