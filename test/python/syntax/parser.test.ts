import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { SourceError } from "../../../src/model/errors.js";
import { parsePython } from "../../../src/python/syntax/parse.js";

const parse = (text) => parsePython({ path: "main.py", text }).body;

const hasPython311 = () =>
  spawnSync("python3", ["-c", "import sys; sys.exit(sys.version_info < (3, 11))"]).status === 0;

function errorOf(text) {
  try {
    parse(text);
    return undefined;
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

/** An expression with every operation in parentheses. */
function grouped(node) {
  if (node.kind === "name") return node.name;
  if (node.kind === "unary") return `(${node.operator} ${grouped(node.operand)})`;
  if (node.kind === "choice")
    return `(${grouped(node.yes)} if ${grouped(node.test)} else ${grouped(node.no)})`;
  if (node.kind !== "compare")
    return `(${grouped(node.left)} ${node.operator ?? node.kind} ${grouped(node.right)})`;
  return `(${node.operands.map((it, index) => `${grouped(it)} ${node.operators[index] ?? ""}`.trim()).join(" ")})`;
}

const VALID = [
  "",
  "# only a comment",
  "x = 1",
  "if x:\r  y = 1\rz = 2\r",
  "if x:\r\n  y = 'a\\\r\nb'\r\n",
  "\fif x:\n\ty = 1 + \\\n 2\n  # a comment\n\n\tz = 3",
  "é = größe = 1; y = 2;",
  "x = 1if y else 0x_fF, 1_0.e-1j, .5, 0o7, ...",
  "x = rb'\\'' Rb\"a\", '''a''b\n''', \"\", u'a'",
  "x = f'{a!r:>{w}.{p}} {{b}} {c=} {d:=^9} {e!=f} {(lambda: 1)()} \\N{DIGIT ONE}' rf'\\{a}' f'''{\na}\n'''",
  "a, (b, *c), [d.e, f[0]] = g = *h, 1",
  "a: int; b.c: list[int] = []; d @= e",
  "x[a:b, ::c, :, *d], x[(y := 1):], x[y := 1]",
  "f(*a, b, c=1, *d, **e,); f(x for x in y if x if y for z, in x)",
  "{**a, b: c}, {*a, b}, {a: b for a, b in c}, {a async for a in b}, ()",
  "lambda: 0; lambda a, /, b=1, *c, d, **e: lambda *, f: (yield)",
  "from . import a; from ...b.c import (d as e, f,); from g import *; import h.i as j, k",
  "@a.b(c)\n@d[0]\nasync def f(a: int = 1, /, *b: *T, c, **d) -> None:\n  async with a as b: await c\n  async for a in b: yield from c",
  "class A(B, metaclass=C): pass\nclass D(): ...",
  "with (a as b, c as (d, e),): pass\nwith (a, b) as c, (d).e: pass\nwith (yield): pass",
  "try: a\nexcept (B, C) as d: raise\nexcept: raise E from None\nelse: del a, b[0]\nfinally: assert a, b",
  "try: a\nexcept* B: pass",
  "while a := b: break\nelse: pass\nfor a in *b, c: continue\nelse: global d, e",
  "if a:\n  if b: pass\nelif c: pass\nelse: pass",
  "match a, b:\n  case 1 | -2 | 3 + 4j | 'a' 'b' | None as c if c: pass\n  case [a, *_], (b,): pass\n  case {'a': B.c, **d} | E(f, g=1): pass",
  "match = type = case = 1\nmatch(a)\nmatch[a]: int\nmatch * 2\ntype in a\nprint >> a, b",
];
/** Python 3.12 added these. */
const NEWER = ["type A[T: int, *U, **V] = list[T]", "def f[T](): pass", `f"{a["b"]} {f"{c # why\n}"}"`];

const INVALID = [
  ["x = f(a,\ny = 2\nif y: z", "this `(` is never closed", "("],
  ["x = [a\n b]", "expected `,` or `]`, found `b`", "b"],
  ["x = (a]", "expected `,` or `)`, found `]`", "]"],
  ["x = a)", "expected the end of the line, found `)`", ")"],
  ["if x\n  y", "`:` is missing", ""],
  ["x = '''a\nb", "the string never ends", "'''"],
  ["x = f'{a} b\n", "the string does not end on its line", "f'"],
  ["x = f'a}'", "a single `}` in an f-string must be doubled", "}"],
  ["x = a ? b", "unexpected `?`", "?"],
  ["x =\u00A01", "unexpected character U+00A0", "\u00A0"],
  ["x = `a`", "backquotes are Python 2", "`"],
  ["print 'a'", "`print` needs parentheses in Python 3", "print 'a'"],
  ["a, f() = 1", "this cannot be assigned to", "f()"],
  ["x := 1", "expected the end of the line, found `:=`", ":="],
  ["{a: 1, b}", "either every item has a key and a value, or none has", "b"],
  ["a == not b", "expected a value, found `not`", "not"],
  ["if a:\n  b\n else:\n  c", "expected a value, found `else`", "else"],
  ["@a\nb = 1", "expected a function or a class under its decorator, found `b`", "b"],
  ["<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs", "a merge conflict is not resolved", "<<"],
];

describe("the parser of Python", () => {
  test.each([...VALID, ...NEWER])("accepts %j", (text) => {
    expect(errorOf(text)).toBeUndefined();
  });

  test.each(INVALID)("refuses %j", (text, message, culprit) => {
    const error = errorOf(text);
    expect(error.message).toBe(`this is not valid Python: ${message}`);
    expect(text.slice(error.at.start, error.at.end)).toBe(culprit);
  });

  test.skipIf(!hasPython311())("agrees with python3 on which of those texts are valid", () => {
    const program = `import ast, json, sys
def valid(text):
  try: return bool(ast.parse(text))
  except SyntaxError: return False
print(json.dumps([text for text in json.load(sys.stdin) if valid(text)]))`;
    const input = JSON.stringify([...VALID, ...INVALID.map(([text]) => text)]);
    const valid = JSON.parse(spawnSync("python3", ["-c", program], { input, encoding: "utf8" }).stdout);
    expect(valid).toEqual(VALID);
  });

  test.each([
    ["a or b and not c == d", "(a or (b and (not (c == d))))"],
    ["a | b ^ c & d << e + f * g", "(a | (b ^ (c & (d << (e + (f * g))))))"],
    ["a - b - c", "((a - b) - c)"],
    ["-a ** -b ** c * d", "((- (a ** (- (b ** c)))) * d)"],
    ["a < b is not c not in d | e", "(a < b is not c not in (d | e))"],
    ["a if b or c else d if e else f", "(a if (b or c) else (d if e else f))"],
  ])("groups %s", (text, expected) => {
    expect(grouped(parse(text)[0].value)).toBe(expected);
  });

  test.each([
    ["brackets", `${"[".repeat(5000)}${"]".repeat(5000)}`],
    ["operators", `a${" + a".repeat(5000)}`],
    ["operators inside brackets", `${"(".repeat(100)}a${`${" + a".repeat(100)})`.repeat(100)}`],
    ["f-strings", `${"f'{".repeat(5000)}`],
  ])("refuses %s that nest too deeply", (_, text) => {
    expect(errorOf(text).message).toMatch(/nested more than/);
  });

  test("takes a file that is one long string, or one long run of comments", () => {
    expect(parse(`'''${"a\\n".repeat(80_000)}'''`)).toHaveLength(1);
    expect(parse(`if 1:\n x\n${" # c\n".repeat(50_000)} y`)[0].yes).toHaveLength(2);
  });
});
