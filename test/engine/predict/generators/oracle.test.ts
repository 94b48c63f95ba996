// Predicted zips against those that the same scripts really make.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { generate, generateForReal } from "../../../support/generators.js";
import { hasTool } from "../../../support/tools.js";

const TOOLS = "flutter/sky/tools";
const FIXTURE = Object.fromEntries(
  ["create_ios_framework.py", "create_macos_framework.py", "packing.py"].map((name) => [
    `${TOOLS}/${name}`,
    readFileSync(new URL(`../../../../fixtures/engine/${TOOLS}/${name}`, import.meta.url)),
  ]),
);
const IOS = `${TOOLS}/create_ios_framework.py --dst out/dst --device out/ios --simulator out/sim_x64 out/sim_arm64`;
const MAC = `${TOOLS}/create_macos_framework.py --dst out/dst --out-dir out/mac_x64 --out-dir out/mac_arm64`;

const PRELUDE = `import glob, os, shutil, subprocess, sys, tempfile, zipfile
from pathlib import Path
run = subprocess.check_call
dst, mac = 'out/dst', 'out/mac_arm64'
os.makedirs(dst)
framework = mac + '/KitMacOS.framework'
`;

const SCRIPTS = {
  "zip without -y": "run(['zip', '-r', '../dst/a', 'KitMacOS.framework'], cwd=mac)",
  "zip without -r, and with a name that matches nothing":
    "run(['zip', '-y', '../dst/a.zip', 'KitMacOS.framework', './tool', 'absent'], cwd=mac)",
  "zip with -j and -x":
    "run(['zip', '-qrj', dst + '/a.zip', mac + '/tool', 'out/ios', '-x', '*.plist', 'gen_*'])",
  "zip onto an archive, and from it": `run(['zip', '-ry', '../dst/a.zip', '.'], cwd=mac)
run(['zip', '-r', '../dst/a.zip', 'universal'], cwd='out/ios')
run(['zip', '-d', dst + '/a.zip', '*.dylib'])`,
  "copies with and without links": `shutil.copytree(framework, dst + '/kept', symlinks=True)
shutil.copytree(framework, dst + '/followed', ignore=shutil.ignore_patterns('*.plist'))
shutil.copy(framework + '/KitMacOS', dst)
shutil.rmtree(dst + '/kept/Resources', True)
os.remove(dst + '/kept/KitMacOS')
os.symlink('followed', dst + '/alias')
shutil.move(dst + '/KitMacOS', dst + '/alias/Versions')
shutil.copytree('out/ios', dst + '/kept', dirs_exist_ok=True)
run(['zip', '-ry', 'a.zip', '.'], cwd=dst)`,
  "a line for the shell": `run('mkdir -p out/dst/"my bin" && cp out/mac_x64/*.dylib out/mac_x64/tool "out/dst/my bin"; cd out/dst && '
    'cp -a ../mac_x64/KitMacOS.framework . && mv my*/tool t && ln -s t u && rm -rf KitMacOS.framework/Versions/A/Res* && '
    'echo t > entitlements.txt && echo "my bin/libhelp.dylib" >> entitlements.txt && zip -qry a.zip * 2>/dev/null', shell=True)`,
  "pathlib, glob and lists that are worked out": `out = Path(dst).resolve()
for name in glob.glob('out/mac_*/lib*.dylib') + glob.glob('out/**/gen_*', recursive=True):
  target = out / Path(name).relative_to('out').with_name('ünï ' + Path(name).name)
  target.parent.mkdir(parents=True, exist_ok=True)
  shutil.copy2(name, target)
(out / 'notes').write_text('text')
code = sorted(p for p in out.rglob('*') if p.is_file() and p.read_bytes()[:4] == b'\\xcf\\xfa\\xed\\xfe')
(out / 'entitlements.txt').write_text(''.join(f'{p.relative_to(out)}\\n' for p in code if not p.suffix), encoding='utf-8')
with (out / 'without_entitlements.txt').open('w', encoding='utf-8') as file:
  for p in code:
    if p.suffix == '.dylib': print(p.relative_to(out).as_posix(), file=file)
shutil.make_archive('out/whole', 'zip', out)
os.replace('out/whole.zip', out / 'a.zip')`,
  "zipfile and os.walk": `with zipfile.ZipFile(dst + '/a.zip', 'w', zipfile.ZIP_DEFLATED) as archive:
  for root, folders, files in os.walk(framework):
    folders[:] = [name for name in folders if name != 'Resources']
    for path in [os.path.join(root, name) for name in files + folders]:
      name = os.path.relpath(path, mac)
      if not os.path.islink(path):
        archive.write(path, name)
        continue
      info = zipfile.ZipInfo(name)
      info.external_attr = 0o120777 << 16
      archive.writestr(info, os.readlink(path))
  archive.writestr('without_entitlements.txt', 'a\\r\\nb')`,
  "a temporary folder, unzip and chdir": `with tempfile.TemporaryDirectory() as temp:
  run(['zip', '-ry', os.path.join(temp, 'inner.zip'), 'KitMacOS.framework'], cwd=mac)
  run(['unzip', '-q', 'inner.zip', '-d', 'open'], cwd=temp)
  target = os.path.abspath(dst + '/a.zip')
  os.chdir(temp)
  subprocess.run(['zip', '-ry', target] + os.listdir('.'), check=True)
  os.chdir(os.path.dirname(target))`,
  "a script that runs another": `Path(dst, 'entitlements.txt').write_text('tool')
run([sys.executable, 'join.py', dst + '/tool', mac + '/tool', 'out/mac_x64/tool'])
run(['zip', 'a.zip', 'tool', 'entitlements.txt'], cwd=dst)`,
};
const JOIN =
  "import subprocess, sys\nsubprocess.run(['xcrun', 'lipo', '-create', *sys.argv[2:], '-output', sys.argv[1]])";

const JAVASCRIPT = {
  "main.mjs": `import { execFileSync, execSync } from "node:child_process";
import * as fs from "node:fs";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { parseArgs } from "node:util";
import helper from "./helper.cjs";

const { values: { dst, from, dsym } } = parseArgs({
  options: { dst: { type: "string" }, from: { type: "string", multiple: true }, dsym: { type: "boolean", default: false } },
});
const NAME = "KitMacOS";
let count = 0;

async function main() {
  const framework = path.join(dst, \`\${NAME}.framework\`);
  fs.mkdirSync(dst, { recursive: true });
  fs.cpSync(path.join(from[0], NAME + ".framework"), framework, { recursive: true, verbatimSymlinks: true });
  helper.lipo(from.map((out) => \`\${out}/\${NAME}.framework/\${NAME}\`), path.resolve(framework, "Versions/A", NAME));
  const lists = { entitlements: [], without_entitlements: [\`\${NAME}.framework/Versions/A/\${NAME}\`].concat([], "extra") };
  for (let index = 0; index < from.length; index++) {
    if (index === 5) continue;
    const name = \`tool\${count++}\`;
    fs.copyFileSync(from[index] + "/tool", path.join(dst, name));
    lists.entitlements.push(name);
  }
  switch (dsym ?? 1) {
    case true: execFileSync("dsymutil", ["-o", "Kit.dSYM", "tool0"], { cwd: dst });
    case 1: lists.entitlements = [...lists.entitlements, "fell through"]; break;
    default: throw new Error("no");
  }
  for (const [name, entries] of Object.entries(lists)) await writeFile(\`\${dst}/\${name}.txt\`, entries.filter(Boolean).join("\\n") + "\\n");
  execSync("zip -ry a.zip .", { cwd: dst });
}
main().catch((error) => { console.error(error); process.exit(1); });`,
  "helper.cjs": `const { spawnSync } = require("child_process");
exports.lipo = function (inputs, output) {
  if (spawnSync("lipo", [...inputs, "-create", "-output", output]).status !== 0) process.exit(1);
};
if (require.main === module) process.exit(2);`,
};

async function bothWays(files, command, published) {
  const commands = [command.split(" ")];
  const { contents, errors, archive } = await generate(files, commands, published);
  expect(errors).toEqual([]);
  expect(archive?.incomplete).toBeUndefined();
  return { predicted: contents, real: generateForReal(files, commands, published) };
}

describe.skipIf(!hasTool("python3", "zip", "unzip") || process.platform === "win32")(
  "the real zip is the predicted one",
  { timeout: 60_000 },
  () => {
    test.each([
      [IOS, "artifacts.zip"],
      [`${IOS} --dsym`, "artifacts.zip"],
      [MAC, "KitMacOS.framework.zip"],
      [MAC, "KitMacOS.dSYM.zip"],
    ])("for %s, in %s", async (command, name) => {
      const { predicted, real } = await bothWays(FIXTURE, command, `out/dst/${name}`);
      expect(predicted).toEqual(real);
    });

    test.each(Object.entries(SCRIPTS))("with %s", async (_, script) => {
      const { predicted, real } = await bothWays({ "main.py": PRELUDE + script, "join.py": JOIN }, "main.py");
      expect(predicted).toEqual(real);
    });

    test("for JavaScript", async () => {
      const { predicted, real } = await bothWays(
        JAVASCRIPT,
        "main.mjs --dst out/dst --from out/mac_x64 --from=out/mac_arm64 --dsym",
      );
      expect(predicted).toEqual(real);
    });
  },
);
