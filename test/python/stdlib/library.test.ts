// Modern Python and its standard library. Each script must show what real Python shows, with nothing unknown.
import { expect, test } from "vitest";
import { shownBy, shownByPython } from "../../support/python.js";
import { tempFolder } from "../../support/temp.js";
import { hasTool } from "../../support/tools.js";

const SCRIPTS = {
  "an object that is called with keywords": `class Entry:
  def __call__(self, path, *, root='.'):
    return root + '/' + path
show(Entry()('a', root='b'), Entry()(path='c'))`,
  flags: `import enum
class Arch(enum.Flag):
  NONE = 0
  ARM = enum.auto()
  X64 = enum.auto()
  RISC = 8
both = Arch.ARM | Arch.X64
show([a.name for a in Arch if a in both], [a.value for a in both], bool(both & Arch.RISC), both is Arch(3))
show((both ^ Arch.ARM).name, both & Arch.RISC == Arch.NONE, Arch.NONE.name, both.value)`,
  "indented json": `import json
show(json.dumps({'a': [1, 'b', []], 'c': {}}, indent=2).split('\\n'))`,
  "csv rows": `import csv
show(list(csv.reader(['a,b\\r\\n', '\\n', ',c'])), list(csv.reader(['a;b'], delimiter=';')))
show(list(csv.DictReader(['path,list', 'a,signed', '', 'b'])))`,
  "an ini file": `import configparser
config = configparser.ConfigParser()
config.read_string('# comment\\n[tools]\\nSigned =\\n  a\\n\\n  b c\\n\\n; comment\\nname: x=y\\n[empty]\\n')
show(config.sections(), config['tools']['signed'], config.get('tools', 'NAME'), 'empty' in config, 'x' in config)
show(config.get('empty', 'name', fallback=''), config['tools'].get('SIGNED'), config['tools'].get('x', 'y'))
show(config.items('tools'), list(config['tools']))`,
  plists: `import plistlib
show(plistlib.loads(b'<?xml version="1.0"?><plist><dict><key>a</key><array><string>b</string><true/><integer>2</integer></array></dict></plist>'))`,
  "value patterns": `import enum
class Kind(enum.Enum):
  A = enum.auto()
  B = enum.auto()
for value in [Kind.A, Kind.B, -1, True, 1, None, 'a']:
  match value:
    case Kind.A: show('A')
    case Kind.B | -1 as it: show(it)
    case True: show('true')
    case None | 'a': show('either')
    case _: show('other')`,
  "class patterns": `from dataclasses import dataclass
@dataclass
class Binary:
  path: str
  signed: bool = True
class Link:
  __match_args__ = ('target',)
  target = 't'
for value in [Binary('a'), Binary('b', False), Link(), 'text', 3]:
  match value:
    case Binary(path, signed=False): show('unsigned ' + path)
    case Binary(path=str() as path) if path != 'z': show(path)
    case Link(target): show(target)
    case str(text): show(text)
    case int(): show('int')`,
  "sequence and mapping patterns": `for value in [[], [1], ['x', 1, 2], (1, 1), (1, 2), {'k': 2, 'z': 1}, {'k': 3}, 'ab']:
  match value:
    case []: show('empty')
    case [one]: show(one)
    case ['x', *rest]: show(rest)
    case a, b if a == b: show('same')
    case {'k': 1 | 2 as n, **rest}: show(n, rest)
    case _: show('other')
match 1, 'b':
  case (1, *_): show('tuple')`,
  enumerations: `from enum import Enum, IntEnum, auto, unique
@unique
class Kind(Enum):
  A = auto()
  B = auto()
show(Kind.A.value, Kind(2), Kind['A'], repr(Kind.A), len(Kind), list(Kind.__members__), {(Kind.A, 1): 'x'}[Kind.A, 1])
class Name(str, Enum):
  A = 'a.txt'
  ALIAS = 'a.txt'
  @property
  def stem(self): return self.value[:-4]
show(os.path.join('x', Name.A), Name.A == 'a.txt', Name.A.stem, len(Name), Name.ALIAS.name, {Name.A: 1}['a.txt'])
class Level(IntEnum):
  LOW = 1
  HIGH = auto()
class Pair(Enum):
  A = ('a', 1)
  def __init__(self, text, number): self.text = text
show(Level.HIGH + 1, Level.LOW < Level.HIGH, Pair.A.text, Enum('Made', 'X Y').Y.value)`,
  dataclasses: `from dataclasses import asdict, astuple, dataclass, field, fields, replace
from typing import ClassVar
@dataclass(frozen=True, order=True)
class Row:
  SUFFIX: ClassVar[str] = '.txt'
  path: str
  kind: int = field(default=1)
@dataclass
class Derived:
  name: str
  file: str = field(init=False, repr=False)
  count: int = 2
  def __post_init__(self): self.file = self.name + Row.SUFFIX
row = Row('a')
show(row, replace(row, kind=3), asdict(row), astuple(row), [f.name for f in fields(row)], min(Row('z'), Row('c')))
show(len({Row('a'), row}), Derived('q', 5), Derived(name='z').file)`,
  "named tuples and typing": `import abc, collections
from typing import Generic, NamedTuple, TypedDict, TypeVar
class Row(NamedTuple):
  a: str
  b: int = 3
class Options(TypedDict):
  a: str
class Box(abc.ABC, Generic[TypeVar('T')]):
  def __init__(self, value): self.value = value
show(Row('x')._replace(b=4), Row('x')._asdict(), Row._fields, Row('x') == ('x', 3), Options(a='x'), Box[str]('v').value)
show(collections.namedtuple('N', 'a b', defaults=[1])('x'))`,
  itertools: `from itertools import *
show(*map(list, [product('ab', repeat=2), starmap(os.path.join, [('a', 'b')]), islice(count(3), 1, 3), zip('ab', repeat('x')),
  zip_longest('ab', 'c', fillvalue='-'), compress('abc', [1, 0, 1]), filterfalse(str.isdigit, 'a1'), accumulate([1, 2]),
  takewhile(str.isdigit, '1a2'), dropwhile(str.isdigit, '1a2'), combinations('abc', 2), permutations('ab'), pairwise('abc')]))
show([(key, list(group)) for key, group in groupby(['a1', 'a2', 'b'], key=lambda it: it[0])])`,
  "functools, operator and collections": `import collections, functools, operator, string
@functools.cache
def shared(): return []
class Holder:
  @functools.cached_property
  def items(self): return []
  @property
  def name(self): return self._name
  @name.setter
  def name(self, value): self._name = value + '!'
holder = Holder()
holder.name = 'n'
shared().append(1)
holder.items.append(2)
show(shared(), holder.items, operator.attrgetter('name')(holder), functools.reduce(operator.add, [[1], [2]]))
counts, queue = collections.Counter('aba'), collections.deque('a')
queue.appendleft('b')
show(counts['a'], counts['z'], len(counts), queue.popleft(), string.Template('$a/\${b}x').substitute(a=1, b=2))`,
  "the special methods of classes": `class Failure(Exception):
  def __init__(self, name): super().__init__('bad ' + name)
class Key:
  def __init__(self, name): self.name = name
  def __eq__(self, other): return self.name == other.name
  def __hash__(self): return hash(self.name)
  def __lt__(self, other): return self.name < other.name
  def __fspath__(self): return self.name
show(Failure('x'), min(Key('b'), Key('a')).__dict__, os.path.join(Key('a'), 'b'))
show({'a': 1}.keys() == {'a'}, {'a': 1, 'b': 2}.keys() - {'a'})`,
  "subclasses of collections": `class Paths(list[str]):
  def __init__(self, root):
    super().__init__(['first'])
    self.root = root
  def append(self, name): super().append(self.root + name)
class Lists(dict):
  def total(self): return sum(map(len, self.values()))
paths = Paths('r/')
paths.append('a')
show(' '.join(paths), Lists(a=paths).total(), isinstance(paths, Paths))`,
  "contexts and streams": `import contextlib, io, tempfile
log = []
with contextlib.ExitStack() as stack:
  stack.callback(log.append, 'last')
  stack.callback(log.append, 'first')
  stack.enter_context(open('t', 'w')).write('a')
text = io.StringIO()
with contextlib.redirect_stdout(text):
  print('b', end='')
handle, name = tempfile.mkstemp(dir='.')
with os.fdopen(handle, 'w') as file:
  file.write('c')
show(log, open('t').read(), text.getvalue(), open(name).read())`,
  "threads and coroutines": `import asyncio, threading
log = []
thread = threading.Thread(target=log.append, args=('thread',))
thread.start()
thread.join()
async def main():
  await asyncio.to_thread(log.append, 'awaited')
  return 'done'
show(asyncio.run(main()), log)`,
  bytes: `import struct
with open('t', 'wb') as file:
  file.write(os.fsencode('ab'))
with open('t', 'rb') as file:
  file.read(1)
  file.seek(0)
  show(list(iter(lambda: file.read(1), b'')))
show(struct.unpack('<I', bytes.fromhex('cffaedfe')), int.from_bytes(b'\\x01\\x02', 'big'))`,
};

test.skipIf(!hasTool("python3"))("every script shows what it does under Python", async () => {
  const scripts = Object.entries(SCRIPTS);
  const real = shownByPython(
    scripts.map(([, source]) => ({ source })),
    tempFolder(),
  );
  for (const [index, [name, source]] of scripts.entries())
    expect.soft(await shownBy(source), name).toEqual(real[index]);
});

test("a case that may not match is conditional, and what it captures is unknown", async () => {
  const source =
    "match os.stat('.').st_size:\n  case [first]: show(first)\n  case 1: show('one')\nshow('after')";
  const lines = await shownBy(source);
  expect(lines.toSorted()).toEqual(["(one)", "?", "after"]);
});
