import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/model/errors.js";
import { fileAndLine } from "../../../src/model/source.js";
import { readBinaryTargets } from "../../../src/project/swift/binary-targets.js";
import { fuzzing } from "../../support/fuzz.js";

const read = (text) => readBinaryTargets({ path: "Package.swift", text });
const targetsOf = (text) => {
  const { targets, unfollowed } = read(text);
  return [
    ...targets.map((it) => [it.name, it.location, it.checksum?.value, it.isConditional && "?"]),
    ...unfollowed.map(({ name }) => ["unfollowed", name]),
  ].map((parts) => parts.filter(Boolean).join(" "));
};
const local = (name, path) => `.binaryTarget(name: ${name}, path: ${path})`;
const A = local('"A"', '"a"');
const B = local('"B"', '"b"');

const CASES = [
  ["literals", '[.binaryTarget(name: "A", url: "https://h/a.zip", checksum: "c"),]', ["A https://h/a.zip c"]],
  ["comments", `// ${A}\n/* /* nested */ ${A} */ [${B}] // "`, ["B b"]],
  ["a call inside a string", `let s = "${local("n", "p")}"`, []],
  [
    "constants and interpolation",
    `let v: String = "1." + "2"; private let n = 3\nlet p = "\\(v)/\\(n)"\nlet t = Target${local('"A"', "p")}`,
    ["A 1.2/3"],
  ],
  [
    "raw and multi-line strings",
    `let v = "1"\n[${local('#"A\\(v)\\#(v)"#', '"""\n  a\\\n  b\n  """')}]`,
    ["A\\(v)1 ab"],
  ],
  [
    "a tuple",
    `let (n, p) = ("A", "a")\nlet t = (x: "B", "b")\n[${local("n", "p")}, ${local("t.x", "t.1")}]`,
    ["A a", "B b"],
  ],
  [
    "a dictionary",
    `let d = ["A": "a"]\n[${local('"A"', 'd["A"]!')}, ${local('"B"', 'd["A"] ?? ""')}]`,
    ["A a", "B a"],
  ],
  [
    "an enum of constants",
    `enum V { static let a = "a"\n static var b: String { "\\(a)b" } }\n[${local('"A"', "V.b")}]`,
    ["A ab"],
  ],
  ["map", `let all = ["A", "B"].map { ${local("$0", '"\\($0.lowercased())"')} }`, ["A a", "B b"]],
  [
    "map over pairs",
    `["A": "a"].map({ n, p in ${local("n", "p")} }) + ["B": "b"].map { ${local("$0", "$1")} }`,
    ["A a", "B b"],
  ],
  [
    "a loop",
    `for (n, p) in ["A": "a", "B": "b"] { package.targets.append(${local("n", "p")}) }`,
    ["A a", "B b"],
  ],
  [
    "a struct",
    `struct S { let n: String\n var p: String { "\\(n).zip" } }\n[S(n: "A")].map { s in ${local("s.n", "s.p")} }`,
    ["A A.zip"],
  ],
  [
    "a function, declared below",
    `let all = [t("A"), t("B", at: "b")]\nfunc t(_ n: String, at p: String = "a") -> Target { return ${local("n", "p")} }`,
    ["A a", "B b"],
  ],
  [
    "an extension",
    `extension Target { static func binaryTarget(_ n: String) -> Target { ${local("n", '"a"')} } }\n[.binaryTarget("A")]`,
    ["A a"],
  ],
  [
    "a parameter that hides a constant",
    `let p = "x"\nfunc t(p: String) -> Target { ${local('"A"', "p")} }\nt(p: "a")`,
    ["A a"],
  ],
  [
    "a known condition",
    `let dev = false\nlet t = dev ? ${A} : ${B}\nif dev { ${A} } else if !dev { ${B} } else { ${A} }`,
    ["B b ?", "B b ?"],
  ],
  [
    "an enum that picks a branch",
    `import class Foundation.FileManager\nenum M: String { case a = "a", b\n case c }\nlet m = M.a\nm != .a ? ${B} : ${local('"A"', "m.rawValue")}`,
    ["A a"],
  ],
  [
    "a helper that an unknown method also calls",
    `func t(_ n: String) -> Target { ${local("n", "n")} }\n[t("A")] + x.each { t($0) }`,
    ["A A", "unfollowed"],
  ],
  ["an unknown condition", `if env["DEV"] != nil { ${A} } else { ${B} }`, ["A a ?", "B b ?"]],
  ["a directive", `#if os(macOS)\nlet t = [${A}]\n#endif\nlet u = [${B}]`, ["A a ?", "B b"]],
  ["the environment", `[${local('"A"', 'Context.environment["P"] ?? "a"')}]`, ["unfollowed A"]],
  ["a variable that changes", `var p = "a"\nif x { p = "b" }\n[${local('"A"', "p")}]`, ["unfollowed A"]],
  ["a list that grows", `var all = ["A"]\nall.append("B")\nall.map { ${local("$0", "$0")} }`, ["unfollowed"]],
  [
    "a constant in each branch of a directive",
    `#if X\nlet p = "a"\n#else\nlet p = "b"\n#endif\n[${local('"A"', "p")}]`,
    ["unfollowed A"],
  ],
  [
    "a function with two results",
    `func p() -> String { if x { return "a" }\n return "b" }\n[${local('"A"', "p()")}]`,
    ["unfollowed A"],
  ],
  ["a function that is never called", `func t() -> Target { ${A} }`, ["unfollowed"]],
  [
    "a helper that is also passed by name",
    `func t(_ n: String) -> Target { ${local("n", "n")} }\n[t("A")] + x.map(t)`,
    ["A A", "unfollowed"],
  ],
  ["cycles", `let a = b\nlet b = a\nfunc f() -> String { f() }\n[${local("a", "f()")}]`, ["unfollowed"]],
];

test.each(CASES)("follows, or says that it cannot follow, %s", (_, text, expected) => {
  expect(targetsOf(text)).toEqual(expected);
  expect(targetsOf(text.replaceAll("\n", "\r\n"))).toEqual(expected);
});

test("a target and its checksum know their lines, and quote no secret", () => {
  const [target] = read(
    '[\n.binaryTarget(name: "A", url: "https://me:pw@h/a.zip?key=k",\nchecksum: "c")]',
  ).targets;
  expect([target.at, target.checksum.at].map(fileAndLine)).toEqual(["Package.swift:2", "Package.swift:3"]);
  expect(target.location).toBe("https://me:pw@h/a.zip?key=k");
  expect(target.at.file.text).toContain("https://*****@h/a.zip?*****");
});

const doubling = Array.from({ length: 40 }, (_, n) => `func f${n + 1}() { f${n}(); f${n}() }`).join("\n");

test.each([
  ['\nlet a = "b\n', "Package.swift:2:9: this string is never closed"],
  ["\n\nPackage(", "Package.swift:3:8: this ( is never closed"],
  ["f([\n)", "Package.swift:2:1: expected ], not )"],
  ["/* /* */", "Package.swift:1:1: this comment is never closed"],
  ["\n}", "Package.swift:2:1: this } closes nothing"],
  ["(".repeat(10_000), "past the limit of 100 levels"],
  [`${doubling}\nf40()`, "past the limit of 250000 steps"],
])("refuses broken manifest %#", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("any mix of the fragments of manifests gives targets or our own error", () => {
  const fragments = CASES.flatMap(([, text]) => text.split(" "));
  const property = fc.property(fc.array(fc.constantFrom(...fragments), { maxLength: 12 }), (parts) => {
    let outcome;
    try {
      outcome = read(parts.join(" "));
    } catch (error) {
      outcome = error;
    }
    expect(outcome instanceof InputError || "targets" in outcome, String(outcome)).toBe(true);
  });
  fc.assert(property, fuzzing(500));
});
