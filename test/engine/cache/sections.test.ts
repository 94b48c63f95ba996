import fc from "fast-check";
import { expect, test } from "vitest";
import { tokenizeDart } from "../../../src/engine/cache/dart-tokens.js";
import { readPairs } from "../../../src/engine/cache/pairs.js";
import { readSections } from "../../../src/engine/cache/sections.js";
import { SourceError } from "../../../src/model/errors.js";
import { FIXTURES, read } from "../../support/engine.js";
import { fuzzing } from "../../support/fuzz.js";
import { CACHE_LIST, CACHE_PAIRS } from "../../support/monorepo.js";

const tokensOf = (text) => tokenizeDart({ path: "a.dart", text });
const JOIN = ".map((String it) => path.join(root, 'bin', 'cache', it)).toList()";

function sectionOf(body, others = "") {
  const [{ entries, incomplete }] = readSections(
    tokensOf(`${others}\nList<String> unsignedBinaries(String root) {\n${body}\n}`),
  );
  return [...entries.map(({ path }) => path), ...(incomplete ? ["?"] : [])];
}

test.each([
  ["either quote", `'a', "b", '''c''', r"d\\e"`, ["a", "b", "c", "d\\e"]],
  ["adjacent literals", `'a/'\n  "b", 'c' /* why */ 'd', 'e' + 'f'`, ["a/b", "cd", "ef"]],
  ["comments", `// 'no',\n'a', /* 'no', /* nested */ 'no', */ 'b//c', // it's fine`, ["a", "b//c"]],
  ["escapes", String.raw`'it\'s', '\x41\u0042\u{43}\$'`, ["it's", "ABC$"]],
  ["constants", "'$top/a', '${top}b', top", ["t/a", "tb", "t"]],
  ["a spread", "...more, ...<String>['z']", ["m", "z"]],
  [
    "loops",
    "for (final String mode in <String>['p', 'r']) ...['ios-$mode/a', 'ios-$mode/b']",
    ["ios-p/a", "ios-p/b", "ios-r/a", "ios-r/b"],
  ],
  ["a condition as unknown", "'a', if (x) 'b' else 'c', 'd'", ["a", "d", "?"]],
  ["an unknown name as unknown", "'a', '$other/b', call('c')", ["a", "?"]],
])("a list is read with %s", (_, elements, paths) => {
  expect(
    sectionOf(`return <String>[${elements}\n]${JOIN};`, "const top = 't'; const more = <String>['m'];"),
  ).toEqual(paths);
});

test("a local constant, a helper and a sum of lists are followed", () => {
  const helper = "String inCache(String it) => path.join(root, 'bin/cache', it);";
  expect(sectionOf("const dir = 'd'; return (['$dir/a'] + ['b']).map(inCache).toList();", helper)).toEqual([
    "d/a",
    "b",
  ]);
});

test.each([
  `return ['a'].where(isWanted)${JOIN};`,
  `if (old) { return ['a']${JOIN}; } return ['b']${JOIN};`,
  `final all = ['a']${JOIN}; all.add('b'); return all;`,
  "return ['a'].map((it) => path.join(root, 'bin', 'cache', 'artifacts', it)).toList();",
  "return unsignedBinaries(root);",
])("no entry is trusted in: %s", (body) => {
  expect(sectionOf(body)).toEqual(["?"]);
});

test("loops and constants that multiply end quickly", () => {
  const loops = Array.from({ length: 12 }, (_, index) => `for (final v${index} in ten)`).join(" ");
  expect(sectionOf(`return [${loops} 'a'];`, `const ten = [${"'x',".repeat(10)}];`)).toEqual(["?"]);
  const doubling = Array.from(
    { length: 60 },
    (_, index) => `const c${index + 1} = '$c${index}$c${index}';`,
  ).join("");
  expect(sectionOf("return [c60];", `const c0 = 'x';${doubling}`)).toEqual(["?"]);
});

test("damaged Dart is read or refused, and never crashes", () => {
  const texts = [CACHE_LIST, CACHE_PAIRS].map((path) => read(FIXTURES, path.replace("../..", "monorepo")));
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(20),
    fc.constantFrom(..."'\"$(){}[]<>,;=\\".split(""), "${", "/*", "...", "for", ""),
  );
  fc.assert(
    fc.property(fc.constantFrom(...texts), fc.array(edit, { maxLength: 4 }), (original, edits) => {
      const text = edits.reduce(
        (it, [at, cut, put]) => it.slice(0, at % it.length) + put + it.slice((at % it.length) + cut),
        original,
      );
      const outcome = () => {
        try {
          const tokens = tokensOf(text);
          return [readSections(tokens), readPairs(tokens, "x64")].every(Array.isArray);
        } catch (error) {
          return error instanceof SourceError;
        }
      };
      expect(outcome()).toBe(true);
    }),
    fuzzing(300),
  );
});
