// The evaluator against real Python. It may say that it does not know, but never something else.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fuzzing } from "../support/fuzz.js";
import { shownBy, shownByPython } from "../support/python.js";
import { tempFolder } from "../support/temp.js";
import { hasTool } from "../support/tools.js";

const one = (...texts) => fc.constantFrom(...texts);
/** `$s` in a form is filled from `kinds.s`. */
const forms = (tie, ...templates) =>
  one(...templates).chain((template) => {
    const parts = template.split(/\$(\w)/);
    return fc
      .tuple(...parts.map((part, index) => (index % 2 ? tie(part) : fc.constant(part))))
      .map((all) => `(${all.join("")})`);
  });

const { any } = fc.letrec((tie) => {
  const kind = (leaves, templates) =>
    fc.oneof({ maxDepth: 3, depthIdentifier: "expression" }, one(...leaves), {
      weight: 3,
      arbitrary: forms(tie, ...templates),
    });
  const split = (text) => text.trim().split(/\s*\n\s*|  +/);
  return {
    i: kind(
      split("0  1  2  3  7  -1  -2  10  255  True  0x1F  1_000"),
      split(`$i + $i  $i - $i  $i * $i  $i // $i  $i % $i  $i & $i  $i | $i  $i ^ $i  $i >> 1  $i << 2  -$i  ~$i  $i ** 2
        len($s)  len($l)  abs($i)  min($i, $i)  max([$i, $i])  $s.find($s)  $s.rfind($s)  $s.count('a')  int($f)  round($f)
        sum([$i, $i])  int(str($i + 0))  $l.index($s)  $l.count($s)  $d.get($s, $i)  $d[$s]  ord($s[0])  int($s)`),
    ),
    f: kind(
      split("0.5  2.5  -1.5  1e-5  1e17  3.0  0.125"),
      split("$i / $i  $f + $i  $f * $f  $f // $i  $f % $i  float($i)  -$f"),
    ),
    s: kind(
      [
        "''",
        "'a'",
        "'a/b.c'",
        "'/x/../y/'",
        "' a  b '",
        '"it\'s"',
        "'é😀'",
        "'a\\tb\\x41\\101'",
        "r'\\d'",
        "'Ab' \"c\"",
        "'.a.b'",
        "'a,b,,a'",
        "'''x\\ny\\n'''",
        "'//a'",
        "'12'",
      ],
      split(String.raw`$s + $s  $s * 2  $s[$i:$i]  $s[$i]  $s[::-1]  $s[$i:]  $s.strip()  $s.lstrip('a/')  $s.rstrip($s)  $s.upper()  $s.title()
        $s.capitalize()  $s.replace($s, $s)  $s.replace('a', $s, 1)  $s.join($l)  $s.zfill(5)  $s.rjust(4, '*')  $s.removeprefix($s)  $s.removesuffix($s)
        '%s-%d' % ($s, $i)  '%5s|%-5s|%r' % ($s, $s, $s)  '%04d %+d %x %.2f %%' % ($i, $i, $i, $f)  '%(a)s' % {'a': $x}  '%s %s' % ($s,)
        '{} {!r}'.format($x, $x)  '{1}{0}{k}{{}}'.format($s, $i, k=$s)  '{:>6}|{:^7}|{:.1}'.format($s, $s, $s)  '{:05d} {:,} {:#x} {:8.3f} {:e}'.format($i, $i, $i, $f, $f)
        '{0[0]}'.format($l)  '{:{}}'.format($s, 4)  (lambda v, n: f'{v}/{v!r:>8}{{{n:03d}}}{n=}' 'z')($s, $i)  str($x)  repr($x)  $s if $b else $s  $s or $s  $s and $s
        os.path.join($s, $s)  os.path.normpath($s)  os.path.dirname($s)  os.path.basename($s)  os.path.splitext($s)[$i % 2]  os.path.relpath('/' + $s, '/' + $s)
        str(Path($s) / $s)  Path($s).name  Path($s).stem  Path($s).suffix  str(Path($s).parent)  str(Path('a', 'b.c').with_suffix('.d'))  $l[$i]  $s.encode().decode()
        re.sub(r'(a)[/,]', r'\1-', $s)  re.sub('[bc]+', lambda m: m.group(0).upper(), $s)  json.dumps($l)  json.dumps($d)  shlex.quote($s)  textwrap.dedent($s + $s)`),
    ),
    l: kind(
      ["[]", "['a']", "['b', 'a', 'c', 'a']"],
      split(String.raw`[$s, $s]  $l + $l  $l * 2  $l[$i:$i]  $l[$i:$i:$i]  [*$l, $s, *$s.split()]  $s.split($s)  $s.split(None, 1)  $s.rsplit('/', 1)  $s.rsplit()
        $s.splitlines()  list($s.partition($s))  list($s.rpartition('.'))  sorted($l)  sorted($l, key=len, reverse=True)  list(reversed($l))  list($s)  list($d)
        [v + $s for v in $l if v]  [a + b for a in $l for b in 'xy']  [str(p) for p in enumerate($l, 1)]  [str(p) for p in zip($l, $s)]  [str(n) for n in range($i % 9, $i % 9, $i)]
        list(map(str.upper, $l))  list(filter(None, $l))  sorted(set($l) - set($l))  sorted({*$l} | {$s})  sorted(set($l) ^ set($l))  list(dict.fromkeys($l))
        re.findall(r'\w+', $s)  re.split('[/,]', $s)  list(Path($s).parts)  json.loads(json.dumps($l))`),
    ),
    d: kind(
      ["{}", "{'a': 1, '': 2}"],
      split(
        "{$s: $i, $s: $i}  {**$d, $s: $i}  $d | $d  dict($d, k=$i)  {k: len(k) for k in $l}  dict(zip($l, range(9)))",
      ),
    ),
    b: kind(
      ["True", "False"],
      split(`$x == $x  $x != $x  $i < $i <= $i  $s < $s  $l >= $l  $s in $s  $s not in $l  $s in $d  not $x  $b and $b  $b or $b  $x is None  $x is not None
        $s.startswith(($s, $s))  $s.endswith($s)  $s.isdigit()  $s.islower()  any($l)  all($l)  isinstance($x, (int, str))  set($l) <= set($l)  os.path.isabs($s)
        bool(re.match(r'a.b', $s))  bool(re.search('c$', $s))  fnmatch.fnmatch($s, '*[a-c].?')`),
    ),
    x: fc.oneof(
      { depthIdentifier: "expression" },
      one("None", "(1,)", "b'a\\xff'"),
      ...["i", "f", "s", "l", "d", "b"].map((name) => tie(name)),
    ),
    any: fc.oneof(...["i", "f", "s", "s", "s", "l", "l", "d", "b"].map((name) => tie(name))),
  };
});

const IMPORTS = "import fnmatch, json, re, shlex, textwrap\nfrom pathlib import Path\n";
const guarded = (statement) =>
  `try:\n  ${statement}\nexcept (Exception, SystemExit) as error:\n  show(type(error).__name__)\n`;

/** Compares each script's lines, and gives the share of scripts that were wholly known. */
async function compare(scripts) {
  const expected = shownByPython(scripts, tempFolder());
  let known = 0;
  for (const [index, { source, args }] of scripts.entries()) {
    const lines = await shownBy(source, { args });
    if (lines.some((line) => /^(\?|\(.*\))?$/.test(line) && !expected[index].includes(line))) continue;
    known++;
    expect.soft(lines, `${source}${JSON.stringify(args ?? "")}`).toEqual(expected[index]);
  }
  return known / scripts.length;
}

describe.skipIf(!hasTool("python3"))("real Python", { timeout: 600_000 }, () => {
  test("gives the same value or exception for seeded expressions", async () => {
    const scripts = fc
      .sample(any, fuzzing(1000))
      .map((expression) => ({ source: IMPORTS + guarded(`show('=' + repr(${expression}))`) }));
    expect(await compare(scripts)).toBeGreaterThan(0.9);
  });

  test("reads seeded command lines the same with argparse", async () => {
    const declarations = [
      "'--name'",
      "'--name-too', '-n', default='x'",
      "'--count', type=int, default='3'",
      "'--mode', choices=['a', 'b']",
      "'--flag', '-f', action='store_true'",
      "'--no-flag', dest='flag', action='store_false'",
      "'--need', required=True",
      "'--ios', dest='os', action='store_const', const='ios'",
      "'--each', action='append', default=['d']",
      "'-v', action='count'",
      "'--many', nargs='+'",
      "'--any', nargs='*'",
      "'--pair', nargs=2, action='append'",
      "'--opt', nargs='?', const='c'",
      "'--more', action='extend', nargs='+'",
      "'--lto', action=argparse.BooleanOptionalAction",
      "'first'",
      "'rest', nargs='*'",
      "'last', nargs='?', default='z'",
      "'--hidden', default=argparse.SUPPRESS",
    ];
    const words =
      `--name --name=a=b --name-t --na -n -nq --count --count=7 --mode --mode=b --flag -f -fv -vv -vn --no-flag --flag=1 --need --need=n
      --ios --each --each=e --many --any --pair --opt --more --lto --no-lto --hidden --absent a a b 5 -3`.split(
        /\s+/,
      );
    const cases = fc.record({
      declared: fc.shuffledSubarray(declarations, { minLength: 6 }),
      args: fc.array(one(...words, "--x y", "a", "b"), { maxLength: 5 }),
      method: one("parse_args(), []", "parse_known_args()"),
      grouped: fc.boolean(),
    });
    const scripts = fc.sample(cases, fuzzing(400)).map(({ declared, args, method, grouped }) => {
      const owner = (text, index) => (grouped && index < 3 && /^'--(?!need)/.test(text) ? "group" : "parser");
      const lines = declared.map((text, index) => `${owner(text, index)}.add_argument(${text})\n`).join("");
      const parse = guarded(
        `args, extras = parser.${method}; show('=%s %s' % (sorted(vars(args).items()), extras))`,
      );
      const group = lines.includes("group.") ? "group = parser.add_mutually_exclusive_group()\n" : "";
      return {
        source: `import argparse\nparser = argparse.ArgumentParser(usage='')\n${group}${lines}${parse}`,
        args,
      };
    });
    expect(await compare(scripts)).toBe(1);
  });

  test("shows, whatever the unknowns are, every line that is certain and no line that is ruled out", async () => {
    const indent = (block) => block.replace(/^/gm, "  ");
    const condition = one(
      "A",
      "B",
      "not A",
      "A and B",
      "A or x",
      "x == 'b'",
      "items",
      "'k' in table",
      "len(items) > 1",
      "A == B",
      "True",
    );
    const { block } = fc.letrec((tie) => ({
      block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((all) => all.join("\n")),
      statement: fc.oneof(
        { maxDepth: 3 },
        one(
          "x = 'a'",
          "x = 'b'",
          "x += 'c'",
          "items.append(x)",
          "items += ['i']",
          "items = ['n']",
          "table['k'] = x",
          "table.pop('k', 0)",
          "other.extend(items)",
          "(items if B else other).append('e')",
          "other = items",
          "{'1': items}.get(A, other).append('g')",
          "[items, other][len(items) % 2] += ['h']",
          "x = 'p' if A else x",
          "return",
          "continue",
          "break",
          "raise KeyError()",
        ),
        fc.tuple(condition, tie("block")).map(([test, yes]) => `if ${test}:\n${indent(yes)}`),
        fc
          .tuple(condition, tie("block"), tie("block"))
          .map(([test, yes, no]) => `if ${test}:\n${indent(yes)}\nelse:\n${indent(no)}`),
        tie("block").map((body) => `for y in ['u', 'v']:\n${indent(body)}`),
        fc
          .tuple(tie("block"), tie("block"), one("except KeyError", "finally"))
          .map(([body, handler, head]) => `try:\n${indent(body)}\n${head}:\n${indent(handler)}`),
      ),
    }));
    const scripts = fc.sample(block, fuzzing(200)).map((body) => ({
      source: `x, items, other, table = '', [], [], {}
def run():
  global x, items, other
  for _ in [1]:
${indent(indent(body))}
try:
  run()
except KeyError:
  show('raised')
show('x=' + x)
for name, values in [('items', items), ('other', other), ('table', table.values())]:
  for value in values:
    show(name + '=' + value)
`,
    }));
    const worlds = [{}, { A: "1" }, { B: "1" }, { A: "1", B: "1" }, { A: "1", B: "2" }].map((env) =>
      shownByPython(scripts, tempFolder(), env),
    );
    let exact = 0;
    for (const [index, { source }] of scripts.entries()) {
      const lines = await shownBy(source);
      // Lists that double under many conditions may pass the limit on steps, and then nothing is claimed.
      if (lines.at(-1)?.startsWith("stopped: the script takes more than")) continue;
      const certain = lines.filter((line) => /^\w/.test(line));
      for (const world of worlds) {
        expect(world[index], source).toEqual(expect.arrayContaining(certain));
        const ruledOut = lines.includes("?")
          ? []
          : world[index].filter((line) => !lines.includes(line) && !lines.includes(`(${line})`));
        expect(ruledOut, source).toEqual([]);
      }
      if (!lines.includes("?")) exact++;
    }
    expect(exact / scripts.length).toBeGreaterThan(0.8);
  });
});
