import { expect, test } from "vitest";
import { besideEntry } from "../../../src/fix/script/entries.js";
import { applyEdits } from "../../../src/fix/text/edit.js";

/** The entry's literal stands between « and ». */
function added(marked, entry, path, name = "a.py") {
  const file = { path: name, text: marked.replace(/[«»]/g, "") };
  const at = { file, start: marked.indexOf("«"), end: marked.indexOf("»") - 1 };
  const edits = besideEntry({ text: entry, at }, [path].flat());
  return edits && applyEdits(edits).get(name);
}

test.each([
  ["a sorted list", "x = ['a', «'z'»]", "z", "x = ['a', 'new', 'z']"],
  ["a list that is not sorted", "x = [«'z'», 'a']", "z", "x = ['z', 'new', 'a']"],
  [
    "the start of a sorted list",
    "x = [\n  # ]\n  «'y'»,\n  'z',\n]",
    "y",
    "x = [\n  'new',\n  # ]\n  'y',\n  'z',\n]",
  ],
  [
    "a call that appends",
    "if a:\n  x.append(«'a'»)  # c\n",
    "a",
    "if a:\n  x.append('a')  # c\n  x.append('new')\n",
  ],
  [
    "a list of records",
    "x = [\n  Bin(«'a'», JIT),\n]",
    "a",
    "x = [\n  Bin('a', JIT),\n  Bin('new', JIT),\n]",
  ],
  ["a dict", "x = {«'a'»: JIT}", "a", "x = {'a': JIT, 'new': JIT}"],
  ["lines in one string", "f.write(«'a\\nb\\n'»)", "b", "f.write('a\\nb\\nnew\\n')"],
  ["a subscript", "y = x[«'a'»]", "a", undefined],
])("a new entry takes the form of %s", (_, source, entry, expected) => {
  expect(added(source, entry, "new")).toBe(expected);
});

test("a new entry keeps the fields of an f-string", () => {
  expect(added("x.append(«f'{root}/device/Kit'»)", "out/device/Kit", "out/simulator/Kit")).toBe(
    "x.append(f'{root}/device/Kit')\nx.append(f'{root}/simulator/Kit')",
  );
});

test("a list that grows too wide gets a line for each item", () => {
  const long = "z".repeat(100);
  expect(added("x = [«'a'»]", "a", long)).toBe(`x = [\n    'a',\n    '${long}',\n]`);
});

test("a checked-in list gets a line", () => {
  expect(added("«a»\nb\n", "a", "new", "entitlements.txt")).toBe("a\nnew\nb\n");
});

test("a sorted list on one line stays sorted with several new entries", () => {
  expect(added("x = ['a', «'c'»]", "c", ["b", "d"])).toBe("x = ['a', 'b', 'c', 'd']");
});
