// The Mach-O files that GN actions make.
import { expect, test } from "vitest";
import { lint } from "../../../../src/index.js";
import { ARCHIVES, engine, faults } from "../../../support/engine.js";

const COPY =
  "import shlex, shutil, sys\nwords = sys.argv[1:]\nif len(words) == 1: words = shlex.split(open(words[0]).read())\nshutil.copy(*words)\n";

const ACTIONS = {
  compiled: `args = [ "dart", "compile", "exe", "main.dart", "-o", rebase_path(outputs[0]) ]`,
  "macho.snapshot": `args = [ "gen_snapshot", "--snapshot_kind=app-aot-macho-dylib", "--macho=" + rebase_path(outputs[0]) ]`,
  "elf.snapshot": `args = [ "gen_snapshot", "--snapshot_kind=app-aot-elf", "--elf=" + rebase_path(outputs[0]) ]`,
  "renamed.bin": `args = [ "shaderc", rebase_path(outputs[0]) ]`,
  responded: `response_file_contents = [ "shaderc", rebase_path(outputs[0]) ]\nargs = [ "{{response_file_name}}" ]`,
  shaderc: `sources = [ "$root_out_dir/shaderc" ]\nargs = [ "{{source}}", "made/{{source_file_part}}" ]`,
};

test("compilers, copies under a data name, response files and action_foreach are followed", async () => {
  const targets = Object.entries(ACTIONS).map(
    ([name, body], index) => `${body.includes("{{source}}") ? "action_foreach" : "action"}("a${index}") {
      script = "copy.py"
      deps = [ "//flutter/tools/shaderc" ]
      outputs = [ "$root_out_dir/made/${body.includes("{{source}}") ? "{{source_file_part}}" : name}" ]
      ${body}
    }`,
  );
  const deps = targets.map((_, index) => `":a${index}"`).join();
  const root = engine({
    "flutter/made/copy.py": COPY,
    "flutter/made/BUILD.gn": `${targets.join("\n")}\ngroup("made") { deps = [ ${deps} ] }\n`,
    [ARCHIVES]: [
      '      "//flutter/tools/shapes:libraries",\n    ]\n    files += [\n',
      '"//flutter/tools/shapes:libraries", "//flutter/made" ]\nfiles += [ { source = "$root_out_dir/made"\ndestination = "made" },\n',
    ],
  });
  expect(faults(await lint(root))).toEqual(
    ["compiled", "macho.snapshot", "renamed.bin", "responded", "shaderc"].map(
      (name) => `unlisted-binary made/${name}`,
    ),
  );
});

test("a list that an action writes is read", async () => {
  const root = engine({
    "flutter/shell/android/write.py": "import sys\nopen(sys.argv[1], 'w').write(sys.argv[2])\n",
    "flutter/shell/android/BUILD.gn": [
      "generated_file(",
      "action(",
      'contents = [ "gen_snapshot" ]',
      'script = "write.py"\nargs = [ rebase_path(outputs[0]), "other" ]',
    ],
  });
  expect(faults(await lint(root))).toEqual(["stale-entry other", "unlisted-binary gen_snapshot"]);
});
