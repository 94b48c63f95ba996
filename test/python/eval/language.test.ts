import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SourceError } from "../../../src/model/errors.js";
import { positionAt } from "../../../src/model/source.js";
import { fuzzing } from "../../support/fuzz.js";
import { evaluate, PRELUDE, shownBy, shownByPython } from "../../support/python.js";
import { tempFolder } from "../../support/temp.js";
import { hasTool } from "../../support/tools.js";

const PROGRAMS = {
  "closures, defaults and every kind of parameter": [
    `def counter(start=1, /, *more, step: int = 2, **rest):
  total = start + sum(more)
  def next_one():
    nonlocal total
    total += step
    return total, sorted(rest)
  return next_one
count = counter(1, *[2, 3], **{'z': 0}, step=10)
count()
show(count())`,
    ["(26, ['z'])"],
  ],
  "floor division of large numbers": [
    "show(-1e17 // 7 % 1001, -9007199254740991 // 6, -7 // 2, 0 // -3, 0.0 // -3)",
    ["584.0", "-1501199875790166", "-4", "0", "-0.0"],
  ],
  "classes with inheritance, properties and operators": [
    `class Base:
  kind = 'base'
  def __init__(self, name): self.name = name
  def __str__(self): return f'<{self.label}>'
  @property
  def label(self): return self.kind + self.name
  @staticmethod
  def twice(n): return n * 2
class Child(Base):
  kind = 'child'
  def __init__(self): super().__init__('!')
  @classmethod
  def make(cls): return cls()
show(Child.make(), Child.twice(2), isinstance(Child(), Base))`,
    ["<child!>", "4", "True"],
  ],
  "dataclasses, named tuples and enumerations": [
    `import collections, enum
from dataclasses import dataclass, field
from typing import List, NamedTuple
@dataclass(frozen=True)
class Slice:
  name: str
  archs: List[str] = field(default_factory=list)
  flat: bool = True
class Row(NamedTuple):
  a: int
  b: int = 2
class Mode(enum.Enum):
  DEBUG = 'debug'
  RELEASE = 'release'
a, b = collections.namedtuple('Pair', 'a b')(1, b=Row(5).b)
show(Slice('ios').archs, Slice('ios') == Slice(name='ios'), a + b, Mode.DEBUG.value, [m.name for m in Mode], Mode('release').name)`,
    ["[]", "True", "3", "debug", "['DEBUG', 'RELEASE']", "RELEASE"],
  ],
  "exceptions through try, else and finally": [
    `class Mine(ValueError): pass
def risky(n):
  try:
    if n: raise Mine('bad')
  except (KeyError, ValueError) as error:
    show(error)
    raise
  else:
    return 'fine'
  finally:
    show('last')
show(risky(0))
try: risky(1)
except Exception: show('again')`,
    ["last", "fine", "bad", "last", "again"],
  ],
  "loops with else, unpacking and slices": [
    `for a, (b, *c) in [(1, 'xyz')]:
  show(c)
else:
  show('done')
n = 0
while (n := n + 1) < 9:
  if n == 2: continue
  if n == 3: break
else:
  show('never')
items = list(range(5)); items[1:3] = ['x']; del items[0]
show(n, items)`,
    ["['y', 'z']", "done", "3", "['x', 3, 4]"],
  ],
  "generators, context managers and decorators": [
    `import contextlib, functools
def logged(run):
  @functools.wraps(run)
  def wrapper(*args): return ['logged', *run(*args)]
  return wrapper
@logged
def names(n):
  yield 'first'
  yield from map(str, range(n))
@contextlib.contextmanager
def section(name):
  show('in')
  try: yield name
  finally: show('out')
def body():
  with section('s') as name, contextlib.suppress(KeyError):
    return name
show(body(), names(2))`,
    ["in", "out", "s", "['logged', 'first', '0', '1']"],
  ],
  "subcommands of argparse": [
    `import argparse
parser = argparse.ArgumentParser()
commands = parser.add_subparsers(dest='command', required=True)
pack = commands.add_parser('pack')
pack.add_argument('--to')
pack.set_defaults(run=lambda args: args.to)
args = parser.parse_args(['pack', '--to', 'x'])
show(args.command, args.run(args))`,
    ["pack", "x"],
  ],
};

describe("the language", () => {
  test.each(Object.entries(PROGRAMS))("has %s", async (_, [source, lines]) => {
    expect(await shownBy(source)).toEqual(lines);
  });

  test.skipIf(!hasTool("python3"))("is real Python's in those programs", () => {
    const programs = Object.values(PROGRAMS);
    expect(
      shownByPython(
        programs.map(([source]) => ({ source })),
        tempFolder(),
      ),
    ).toEqual(programs.map(([, lines]) => lines));
  });

  test("has match statements on plain values", async () => {
    const source =
      "for v in ['a', 2, None]:\n  match v:\n    case 'a' | 'b': show('letter')\n    case 2 if v: show('two')\n    case other: show(other)";
    expect(await shownBy(source)).toEqual(["letter", "two", "None"]);
  });

  test("imports sibling modules and packages, once each", async () => {
    const files = {
      "helper.py": "NAMES = ['h']",
      "lib/tools/__init__.py": "from .inner import VALUE",
      "lib/tools/inner.py": "import helper\nhelper.NAMES.append('i')\nVALUE = 1",
    };
    const source =
      "import sys\nsys.path.insert(0, os.path.join(os.path.dirname(__file__), 'lib'))\nfrom helper import *\nimport tools.inner\nshow(NAMES, tools.VALUE)";
    expect(await shownBy(source, { files })).toEqual(["['h', 'i']", "1"]);
  });

  test("keeps a character whole wherever it lies in a long file", async () => {
    const text = "😀a".repeat(2000);
    expect(await shownBy(`𝐱 = '${text}'\n${"𝐱 = 𝐱  # 😀\n".repeat(2000)}show(𝐱)`)).toEqual([text]);
  });

  test("finds nothing of JavaScript's objects under a script's names", async () => {
    expect(
      await shownBy("import shutil\nshow(shutil.constructor, 'a'.toString(), {}.get('__proto__'))"),
    ).toEqual(["?", "?", "None"]);
  });
});

describe("an unknown condition", () => {
  test.each([
    ["leaves standing what both branches agree on", "if A: x = 'same'\nelse: x = 'same'\nshow(x)", ["same"]],
    [
      "makes what one branch adds conditional",
      "x = ['a']\nif A: x.append('b')\nx.append('c')\noutput.write('\\n'.join(x) + '\\n')",
      ["a", "(b)", "c"],
    ],
    [
      "agrees with itself when it is tested again",
      "x = None\nif A: x = 'set'\nif A: show(x.upper())",
      ["(SET)"],
    ],
    [
      "does not make a failure of one branch the script's",
      "if A: raise Exception('no')\nassert B\nshow('on')",
      ["on"],
    ],
    [
      "fails the script when both branches do",
      "if A: raise KeyError('a')\nelse: raise KeyError('a')",
      ["failed: KeyError: a"],
    ],
    [
      "makes what follows a return conditional",
      "def f():\n  if A: return\n  show('late')\nf()\nshow('after')",
      ["(late)", "after"],
    ],
    [
      "does not make what follows a failure status conditional",
      "def f():\n  if A: return 1\n  show('late')\nf()",
      ["late"],
    ],
    [
      "ends a loop that it decides",
      "import time\nn = 0\nwhile time.time() < 5: n += 1\nshow(n, 'after')",
      ["(0)", "(1)", "(2)", "?", "after"],
    ],
    [
      "keeps what a loop over unknown items does not change",
      "import absent\nx, y = 1, 2\nfor _ in absent.items(): x += 1\nshow(y)",
      ["2"],
    ],
  ])("%s", async (_, source, lines) => {
    expect(await shownBy(source)).toEqual(lines);
  });

  test("keeps what each path adds to a list that was made under another one", async () => {
    const source = `x = []
def f():
  global x
  if A:
    x = ['a']
    if B:
      x.append('b')
      return
    x.append('c')
f()
for it in x: show(it)`;
    expect(new Set(await shownBy(source))).toEqual(new Set(["(a)", "(b)", "(c)"]));
  });

  test("arises for a list that is handed to code that is not modelled", async () => {
    expect(await shownBy("import absent\nx = ['a']\nabsent.change(x)\nfor v in x: show(v)")).toEqual([
      "(a)",
      "?",
    ]);
  });
});

describe("a string", () => {
  test.each([
    ["'one/' \"two\"", "'one/' \"two\""],
    ["'long/folder/%s' % 'x'", "'long/folder/%s'"],
    ["'%s' % 'the entry'", "'the entry'"],
    ["f'long/folder/{1}'", "f'long/folder/{1}'"],
    ["'{}/b'.format('the longer part')", "'the longer part'"],
    ["os.path.join('a', 'the longer part')", "'the longer part'"],
    ["'😀 one'.split()[1].upper()", "'😀 one'"],
  ])("%s points at its literal", async (expression, literal) => {
    const { pieces } = await evaluate(`${PRELUDE}# é😀\nshow(${expression})`);
    const { file, start, end } = pieces[0].at;
    expect(file.text.slice(start, end)).toBe(literal);
  });
});

describe("a syntax error", () => {
  test.each([
    ["an open bracket", "x = 1\ny = [1,\nz = 2\n", 2],
    ["a missing colon", "x = 1\n\nif x\n  y = 2\n", 3],
    ["a stray token in a function", "def f():\n  x = 1\n  y = = 2\n  return y\n", 3],
    ["an open string", "x = 1\ny = 'a\nz = 'b'\n", 2],
    ["an unexpected indent", "x = 1\n  y = 2\n", 2],
    ["a dedent to nowhere", "if 1:\n    x = 1\n  y = 2\n", 3],
    ["tabs among spaces", "if 1:\n        x = 1\n\ty = 2\n", 3],
    ["a missing block", "x = 1\nif x:\ny = 2\n", 2],
    ["Python 2's print", "x = 1\nprint 'a'\n", 2],
    ["a positional argument after a keyword", "\nf(a=1, 2)\n", 2],
  ])("is at the line of %s", async (_, source, line) => {
    const error = await evaluate(source).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SourceError);
    expect(positionAt(error.at.file, error.at.start).line).toBe(line);
  });

  test("or a result is all that any text gives", { timeout: 600_000 }, async () => {
    const whole = Object.values(PROGRAMS).map(([source]) => source);
    const scrap = fc.oneof(
      fc.constantFrom(...whole.join("\n").split(/\b/)),
      fc.string({ unit: "binary", maxLength: 2 }),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), scrap), { maxLength: 3 });
    const property = fc.asyncProperty(fc.constantFrom(...whole), edits, async (source, changes) => {
      const words = source.split(/\b/);
      for (const [at, count, text] of changes) words.splice(at % words.length, count, text);
      const result = await evaluate(PRELUDE + words.join("")).catch((error) => error);
      expect(result instanceof SourceError || "ending" in result, String(result.stack)).toBe(true);
    });
    await fc.assert(property, fuzzing(500));
  });
});

describe("a runaway script", { timeout: 60_000 }, () => {
  test.each([
    ["while True: pass", /more than \d+ steps/],
    ["for _ in range(10 ** 15): pass", /steps/],
    ["x = list(range(10 ** 15))", /steps/],
    ["x = [0] * 10 ** 12", /steps/],
    ["x = [0]\nwhile True: x += x", /steps/],
    ["x = 'a'\nwhile True: x += x", /string of more than/],
    ["x = 'a' * 10 ** 12", /string of more than/],
    ["x = '%999999999999s' % 'a'", /string of more than/],
    ["x = ('a' * 10 ** 6).replace('a', 'b' * 10 ** 6)", /steps|string of more than/],
    ["x = []\nfor _ in range(99): x = [x, x]\nshow(x == [x], str(x))", /steps|string of more than/],
    ["x = ()\nfor _ in range(99): x = (x, x)\ny = {x}\nwhile True: y.add(x)", /steps/],
    ["x = []\nx.append(x)\nimport copy\ncopy.deepcopy(x)", /nested too deeply|steps/],
    ["def f(): f()\nf()", /nest more than/],
    ["def f(n):\n  if os.getenv(str(n)): f(n + 1)\n  if n < 60: f(n + 1)\nf(0)", /nest more than|steps/],
    ["while True: show('line')", /steps/],
    ["n = 0\nwhile True:\n  n += 1\n  os.makedirs('/tmp/%d' % n)", /steps/],
    [
      "import shutil\nos.makedirs('/tmp/a')\nfor n in range(99): shutil.copytree('/tmp/a', '/tmp/a/%d' % n, symlinks=True)",
      /more than \d+ files/,
    ],
    ["os.makedirs('/tmp/' + 'a/' * 999)", /nests folders/],
    ["try:\n  while True: pass\nexcept BaseException: pass", /steps/],
  ])("%j is stopped", async (source, why) => {
    expect(await evaluate(PRELUDE + source)).toMatchObject({
      ending: "stopped",
      why: expect.stringMatching(why),
    });
  });

  test("does not get to match a pattern that takes exponential time", async () => {
    expect(await shownBy("import re\nshow(re.match('(a+)+$', 'a' * 99 + 'b'))")).toEqual(["?"]);
  });

  test("is refused when it is nested too deeply, or too large", async () => {
    await expect(evaluate(`x = ${"[".repeat(5000)}${"]".repeat(5000)}`)).rejects.toThrow(/nested more than/);
    await expect(evaluate("#".repeat(2 ** 21))).rejects.toThrow(/past the limit/);
  });
});
