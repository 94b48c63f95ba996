// What a file holds after a script has read and written it, or has left it open.
import { describe, expect, test } from "vitest";
import { generate, generateForReal } from "../../../support/generators.js";
import { hasTool } from "../../../support/tools.js";

const PRELUDE = `import base64, io, os, shutil, stat, subprocess, tempfile, zipfile
from pathlib import Path
os.makedirs('out/dst')
os.chdir('out/dst')
tool = '../mac_x64/tool'
def pack():
  subprocess.check_call('find . ! -type d | sort | zip -qy a.zip -@', shell=True)
`;

const files = (script) => ({ "main.py": PRELUDE + script });
const predict = async (script) => (await generate(files(script), [["main.py"]])).contents;

const COPIES = `Path('bytes').write_bytes(Path(tool).read_bytes())
Path('patched').write_bytes(bytes(bytearray(Path(tool).read_bytes())))
with open(tool, 'rb') as source, open('streamed', 'wb') as target:
  shutil.copyfileobj(source, target)
with open(tool, 'rb') as source, open('chunks', 'wb') as target:
  while chunk := source.read(8):
    target.write(chunk)
with open(tool, 'rb') as source, open('sentinel', 'wb') as target:
  for chunk in iter(lambda: source.read(8), b''):
    target.write(chunk)
with open('../ios/Kit.framework/Info.plist', 'rb') as source, open('data', 'wb') as target:
  shutil.copyfileobj(source, target)
os.system(f'cat {tool} > printed')
memory = io.BytesIO()
with zipfile.ZipFile(memory, 'w') as inner:
  info = zipfile.ZipInfo('written')
  info.external_attr = os.stat(tool).st_mode << 16
  inner.writestr(info, Path(tool).read_bytes())
  with open(tool, 'rb') as source, inner.open('opened', 'w') as target:
    shutil.copyfileobj(source, target)
Path('inner.zip').write_bytes(memory.getvalue())
with zipfile.ZipFile('inner.zip') as inner:
  Path('unpacked').write_bytes(inner.read(sorted(inner.namelist())[0]))
Path('.DS_Store').touch()
subprocess.check_call(['find', '.', '-name', '.DS_Store', '-delete'])
pack()`;

const OPEN_LISTS = `def dropped():
  file = open('unsigned_binaries.txt', 'w')
  file.write('closed on return\\n')
dropped()
held = open('without_entitlements.txt', 'w')
print('flushed', file=held, flush=True)
held.write('waiting\\n')
with open('entitlements.txt', 'w') as file:
  file.write('waiting\\n')
  pack()`;

const UPDATES = `def update(name):
  Path(name).write_text('first\\nsecond\\n')
  return open(name, 'r+')
with update('entitlements.txt') as file:
  lines = file.readlines()
  file.seek(0)
  file.writelines(lines[1:])
  file.truncate()
with update('without_entitlements.txt') as file:
  file.write('FI')
  file.seek(0, os.SEEK_END)
  file.write('third\\n')
with update('unsigned_binaries.txt') as file:
  text = file.read()
  file.truncate(0)
  file.seek(0)
  file.write(text.replace('first', '1'))
pack()`;

const PRINTED = `shutil.copy(tool, 'tool')
os.system("printf '%s\\\\n' a b > entitlements.txt")
pack()`;

const isRunnable = hasTool("python3", "zip") && process.platform !== "win32";

describe.each([
  [
    "bytes keep their kind through any copy",
    COPIES,
    {
      ...Object.fromEntries(
        "bytes patched streamed chunks sentinel printed unpacked inner.zip/written inner.zip/opened"
          .split(" ")
          .map((name) => [name, "x86_64"]),
      ),
      "inner.zip": "zip",
      data: "file",
    },
  ],
  [
    "a file in the mode r+ is overwritten at its position",
    UPDATES,
    {
      "entitlements.txt": ["second"],
      "without_entitlements.txt": ["FIrst", "second", "third"],
      "unsigned_binaries.txt": ["1", "second"],
    },
  ],
  ["printf writes a line for each argument", PRINTED, { tool: "x86_64", "entitlements.txt": ["a", "b"] }],
  [
    "an open list holds only what was flushed",
    OPEN_LISTS,
    {
      "entitlements.txt": [],
      "without_entitlements.txt": ["flushed"],
      "unsigned_binaries.txt": ["closed on return"],
    },
  ],
])("%s", (_, script, contents) => {
  test("as predicted", async () => expect(await predict(script)).toEqual(contents));

  test.skipIf(!isRunnable)("for real", () =>
    expect(generateForReal(files(script), [["main.py"]])).toEqual(contents),
  );
});

const ZIP = "\nsubprocess.check_call(['zip', '-r', 'a.zip', '.'])";

test("a list is whole for a zip that is made after it is closed", async () => {
  const script = `with open('entitlements.txt', 'w') as file:\n  file.write('a')\n  subprocess.call(['ls'])${ZIP}`;
  expect(await predict(script)).toEqual({ "entitlements.txt": ["a"] });
});

test.each([
  ["may have filled its buffer", "file.write('a\\n' * 5000)"],
  ["may have been flushed", "file.write('a\\n')\nif os.getenv('X'): file.flush()"],
])("an open list that %s is not known", async (_, writes) => {
  expect(await predict(`file = open('entitlements.txt', 'w')\n${writes}${ZIP}`)).toEqual({
    "entitlements.txt": ["?"],
  });
});

test.each([
  ["Path('x').write_bytes(base64.b64decode(os.getenv('X', '')))", "opaque"],
  ["Path('x').write_bytes(Path(tool).read_bytes()[4096:])", "opaque"],
  ["Path('x').write_bytes(subprocess.check_output(['git', 'show', 'HEAD:tool']))", "opaque"],
  ["Path('x').write_bytes(subprocess.check_output(['git', 'rev-parse', 'HEAD']))", "file"],
  ["Path('x').write_bytes(os.getenv('X', '').encode())", "file"],
  ["Path('x').write_text(os.getenv('X', ''))", "file"],
  ["import gzip\nwith gzip.open('x', 'wb') as file: file.write(Path(tool).read_bytes())", "file"],
  ["subprocess.check_call(['dart', 'compile', 'exe', 'main.dart', '--output=x'])", ""],
  [
    "subprocess.check_call(['dart', 'compile', 'exe', '--target-os', 'linux', 'main.dart', '-o', 'x'])",
    "file",
  ],
  ["subprocess.check_call(['dart', 'compile', 'aot-snapshot', 'main.dart', '-o', 'x'])", "opaque"],
  [
    "subprocess.check_call(['vtool', '-set-build-version', 'macos', '12', '15', '-output', 'x', tool])",
    "x86_64",
  ],
  ["subprocess.check_call([os.getenv('LIPO', 'lipo'), tool, '-create', '-output', 'x'])", "x86_64"],
  ["subprocess.check_call(['tar', '-C', '..', '-czf', 'x', 'mac_x64'])", "file"],
  ["subprocess.check_call(['xcrun', 'clang', '-arch', 'arm64', 'main.c', '-o', 'x'])", "arm64"],
])("after %s, the file is: %j", async (script, kind) => {
  expect(await predict(script + ZIP)).toEqual({ x: kind });
});

test("jar packs the paths that it is given, and links as copies", async () => {
  const script = `os.mkdir('lib')\nshutil.copy(tool, 'lib/tool')\nos.symlink('tool', 'lib/link')
subprocess.check_call(['jar', 'cfM', 'a.zip', 'lib'])`;
  expect(await predict(script)).toEqual({ "lib/tool": "x86_64", "lib/link": "x86_64" });
});

const listing = (expression) =>
  `names = ${expression}\nPath('entitlements.txt').write_text(''.join(n + '\\n' for n in names))${ZIP}`;

test.each([
  ["file", "[n for n in ['tool'] if 'Mach-O' in subprocess.check_output(['file', n], text=True)]"],
  ["os.access", "[n for n in ['tool', 'a.txt', 'absent'] if os.access(n, os.X_OK)]"],
  ["os.access to read", "[n for n in ['tool', 'absent'] if os.access(n, os.R_OK | os.W_OK)]"],
])("a list is picked by %s", async (_, expression) => {
  const script = `shutil.copy2(tool, 'tool')\nPath('a.txt').touch()\n${listing(expression)}`;
  expect((await predict(script))["entitlements.txt"]).toEqual(["tool"]);
});

test.each(["shutil.copyfile(tool, 'x')", "Path('x').write_bytes(Path(tool).read_bytes())"])(
  "after %s, the copy may not be executable",
  async (copy) => {
    const script = `${copy}\n${listing("[n for n in ['x'] if os.access(n, os.X_OK)]")}`;
    expect((await predict(script))["entitlements.txt"]).toEqual(["(x)"]);
  },
);

test("an xcframework's Info.plist names its slices", async () => {
  const script = `import plistlib
subprocess.check_call('xcodebuild -create-xcframework -framework ../ios/Kit.framework -output Kit.xcframework', shell=True)
with open('Kit.xcframework/Info.plist', 'rb') as file:
  libraries = plistlib.load(file)['AvailableLibraries']
${listing("[it['LibraryIdentifier'] + '/' + it['BinaryPath'] for it in libraries]")}`;
  expect((await predict(script))["entitlements.txt"]).toEqual(["ios-arm64/Kit.framework/Kit"]);
});
