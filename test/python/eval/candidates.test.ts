// A change through a value that is not known must not leave the objects that it may be looking unchanged.
import { describe, expect, test } from "vitest";
import { generate } from "../../support/generators.js";
import { shownBy } from "../../support/python.js";

const TABLE = "a, b = ['a'], ['b']\ntable = {'a': a, 'b': b}\n";
const itemsAfter = async (source) => [...new Set(await shownBy(`${TABLE}${source}\nfor it in a: show(it)`))];

describe("a list may have an item that is added", () => {
  test.each([
    ["through an unknown key", "table[A].append('x')"],
    ["through get", "table.get(A, []).append('x')"],
    ["through setdefault", "table.setdefault(A, []).append('x')"],
    ["through pop", "table.pop(A).append('x')"],
    ["through an unknown index", "import time\n[a, b][int(time.time())].append('x')"],
    [
      "through a place that a conditional item moves",
      "all = [b]\nif B: all.insert(0, a)\nall[0].append('x')",
    ],
    ["through max", "import time\nmax([b, a], key=lambda _: time.time()).append('x')"],
    ["through an unknown slice", "import time\nfor one in [b, a][int(time.time()):]: one.append('x')"],
    ["through an item of such a slice", "import time\n[b, a][int(time.time()):][0].append('x')"],
    ["with +=", "table[A] += ['x']"],
    ["through two lookups", "{'k': table}[A]['a'].append('x')"],
    ["in a loop", "for one in {'k': [a]}[A]: one.append('x')"],
    ["after unpacking", "first, second = {'k': (a, b)}[A]\nfirst.append('x')"],
    ["by a function of a table", "def add(): a.append('x')\n{'k': add}[A]()"],
    ["by a method of an object of a table", "class C:\n  def add(self): a.append('x')\n{'k': C()}[A].add()"],
    [
      "through a variable that has too many options",
      "c = a\nfor n in range(20):\n  if os.getenv(str(n)): c = []\nc.append('x')",
    ],
    [
      "to a new entry of a defaultdict",
      "import collections\nmade = collections.defaultdict(lambda: a, k=b)\nmade[A].append('x')",
    ],
  ])("%s", async (_, source) => {
    expect(await itemsAfter(source)).toEqual(["a", "(x)"]);
  });
});

test.each([
  ["an item is replaced", "table[A][0] = 'x'", ["(x)", "(a)"]],
  ["it is handed to code that is not modelled", "import absent\nabsent.change(table[A])", ["(a)", "?"]],
  ["a slice of it is changed", "import time\ntable[A][int(time.time()):].append('x')", ["a"]],
  ["it is only read", "len(table[A])\ntable[A].count('a')\ntable[A].keys", ["a"]],
])("a list that an unknown key may pick is right when %s", async (_, source, items) => {
  expect(await itemsAfter(source)).toEqual(items);
});

test("an attribute may be set through an unknown key", async () => {
  const source = "class C: pass\nc = C()\nc.name = 'old'\n{'k': c}[A].name = 'new'\nshow(c.name)";
  expect(new Set(await shownBy(source))).toEqual(new Set(["(old)", "(new)"]));
});

test.each([
  [
    "pack.py",
    `import os, zipfile
lists = {'a': ['first'], 'b': []}
lists[os.environ['KIND']].append('second')
with zipfile.ZipFile('out/a.zip', 'w') as zip:
  zip.writestr('entitlements.txt', '\\n'.join(lists['a']))`,
  ],
  [
    "pack.mjs",
    `import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
const lists = { a: ["first"], b: [] };
lists[process.env.KIND].push("second");
writeFileSync("out/entitlements.txt", lists.a.join("\\n"));
execFileSync("zip", ["a.zip", "entitlements.txt"], { cwd: "out" });`,
  ],
])("the signing list that %s writes has such an entry as conditional", async (name, source) => {
  const { contents } = await generate({ [name]: source }, [[name]], "out/a.zip");
  expect(contents["entitlements.txt"]).toEqual(["first", "(second)"]);
});
