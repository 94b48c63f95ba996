import { expect, test } from "vitest";
import { shownBy } from "../../../support/python.js";

test.each([
  ["its arguments", "def f(x): return str(x)\nshow(f(1), f(True), f(1), f('a'))", ["1", "True", "1", "a"]],
  ["a global", "def f(x): return x + g\ng = 1\nshow(f(1))\ng = 2\nshow(f(1))", ["2", "3"]],
  [
    "a variable around it",
    "def o(g):\n  def f(x): return x + g\n  return f(1)\nshow(o(1), o(2))",
    ["2", "3"],
  ],
  ["a default", "def o(g):\n  def f(x=g): return x\n  return f()\nshow(o(1), o(2))", ["1", "2"]],
  [
    "a built-in that is replaced",
    "def f(x): return len(x)\na = 'a'\nshow(f(a))\nlen = str\nshow(f(a))",
    ["1", "a"],
  ],
  ["a list that changes", "def f(x): return len(x)\nl = []\nshow(f(l))\nl.append(1)\nshow(f(l))", ["0", "1"]],
  ["a list that it makes", "def f(x): return [x]\nf(1).append(2)\nshow(f(1))", ["[1]"]],
  [
    "a file that it writes",
    "def f():\n  with open('log', 'a') as log: log.write('x')\nf()\nf()\nshow(open('log').read())",
    ["xx"],
  ],
])("a function that is called again takes account of %s", async (_, source, shown) => {
  expect(await shownBy(source)).toEqual(shown);
});

test("a declaration of an argument that is run twice takes each parser's own defaults", async () => {
  const source = `import argparse
for default in ('a', 'b'):
  parser = argparse.ArgumentParser()
  parser.set_defaults(name=default)
  parser.add_argument('--name', action='store')
  parser.add_argument('--other', default='c')
  show(parser.parse_args([]).name, parser.parse_args([]).other)
  parser.set_defaults(other='d')`;
  expect(await shownBy(source)).toEqual(["a", "c", "b", "c"]);
});
