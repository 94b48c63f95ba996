// Grows the fixture engine to the size of a real engine: about 20 builds of 600 targets each, in 240 build files.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";

const FIXTURE = new URL("../../fixtures/engine", import.meta.url);
const BUILDERS = "flutter/ci/builders";
/**
 * These counts are for scale 1. The released binaries link the libraries. The tests are in every build, but in no
 * zip.
 */
const LIBRARIES = 100;
const TEST_SUITES = 120;
const IMPORTS = 30;
/** How many renamed copies of each builder are written, to add more builds. */
const COPIES = { "mac_android_aot_engine.json": 7, "mac_ios_engine.json": 1 };

const range = (count) => Array.from({ length: count }, (_, index) => index);
const list = (items) => `[\n${items.map((item) => `    "${item}",\n`).join("")}  ]`;
const sources = (stem, count) => list(range(count).flatMap((i) => [`${stem}_${i}.cc`, `${stem}_${i}.h`]));
const library = (index) => `//flutter/libraries/group_${index % 10}/library_${index}`;
const options = (index) => `//flutter/options/options_${index % IMPORTS}.gni`;

function optionsFile(index) {
  return `import("//flutter/common/config.gni")
${index > 0 ? `import("${options(index >> 1)}")` : ""}

declare_args() {
  enable_feature_${index} = flutter_runtime_mode != "release"
}

template("library_${index}") {
  assert(defined(invoker.sources), "a library needs sources")
  _tables = "\${target_name}_tables"
  action(_tables) {
    script = "//flutter/build/copy_file.py"
    inputs = [ "tables.json" ]
    outputs = [ "$target_gen_dir/$_tables.h" ]
    args = rebase_path(inputs + outputs, root_build_dir)
  }
  source_set(target_name) {
    forward_variables_from(invoker, "*")
    sources += get_target_outputs(":$_tables")
    public_deps = [ ":$_tables" ]
    if (enable_feature_${index}) {
      defines = [ "FEATURE_${index}" ]
    }
  }
}
`;
}

function libraryFile(index, count) {
  const below = [2 * index + 1, 2 * index + 2, 3 * index + 5].filter((other) => other < count);
  return `import("${options(index)}")

config("public") {
  include_dirs = [ "." ]
}

library_${index % IMPORTS}("library_${index}") {
  sources = ${sources(`library_${index}_source`, 30)}
  deps = ${list(below.map(library))}
  public_configs = [ ":public" ]
  if (is_mac || is_ios) {
    sources += ${sources(`darwin/library_${index}`, 5)}
  } else if (current_os == "android") {
    sources += ${sources(`android/library_${index}`, 5)}
  }
}
`;
}

function testsFile(index, libraries) {
  return `import("//flutter/build/components.gni")
import("${options(index)}")

library_${index % IMPORTS}("support") {
  sources = ${sources(`suite_${index}_support`, 10)}
}

host_tool("suite_${index}") {
  sources = ${sources(`suite_${index}_unittests`, 25)}
  deps = ${list([":support", library(index % libraries)])}
}
`;
}

/** Returns the args that the fixture's `tools/gn` gives for a build. */
function argsOf(build) {
  const types = {
    string: ["target-dir", "runtime-mode", "cpu", "gn-args"],
    boolean: ["android", "ios", "simulator"],
  };
  const known = Object.entries(types).flatMap(([type, names]) => names.map((name) => [name, { type }]));
  const flags = parseArgs({
    args: (build.postsubmit_overrides ?? build).gn,
    options: Object.fromEntries(known),
  }).values;
  return [
    'host_os="mac"',
    `target_os="${flags.android ? "android" : flags.ios ? "ios" : "mac"}"`,
    `target_cpu="${flags.cpu ?? "x64"}"`,
    `flutter_runtime_mode="${flags["runtime-mode"] ?? "debug"}"`,
    `use_ios_simulator=${flags.simulator ?? false}`,
    flags["gn-args"] ?? "",
  ].join(" ");
}

/** Writes the tree, with `scale` times the usual targets. Returns the out folder and args of each Mac build. */
export function writeEngineTree(root, scale) {
  cpSync(FIXTURE, root, { recursive: true });
  const read = (path) => readFileSync(join(root, path), "utf8");
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  const edit = (path, old, replacement) => {
    const text = read(path).replace(old, replacement);
    if (text === read(path)) throw new Error(`the fixture's ${path} no longer has ${old}`);
    write(path, text);
  };

  const libraries = LIBRARIES * scale;
  const suites = range(TEST_SUITES * scale).map((index) => `//flutter/tests/suite_${index}`);
  for (const index of range(IMPORTS)) write(options(index), optionsFile(index));
  for (const index of range(libraries)) write(`${library(index)}/BUILD.gn`, libraryFile(index, libraries));
  for (const [index, dir] of suites.entries()) write(`${dir}/BUILD.gn`, testsFile(index, libraries));
  write("flutter/tests/BUILD.gn", `group("tests") {\n  deps = ${list(suites)}\n}\n`);
  write("BUILD.gn", `${read("BUILD.gn")}\ngroup("everything") {\n  deps = [ "//flutter/tests" ]\n}\n`);
  edit("flutter/shell/testing/BUILD.gn", '":shaders" ]', `":shaders", "${library(0)}" ]`);
  edit("flutter/shell/darwin/BUILD.gn", '"kit.cc" ]', `"kit.cc" ]\n  deps = [ "${library(0)}" ]`);
  // The script call is removed, because starting Python would add to gn's time.
  edit("flutter/build/zip_bundle.gni", /exec_script\([^)]*\)/, '"0"');

  for (const [name, copies] of Object.entries(COPIES)) {
    for (const copy of range(copies)) {
      write(`${BUILDERS}/copy_${copy}_${name}`, read(`${BUILDERS}/${name}`).replaceAll("ci/", `ci_${copy}/`));
    }
  }
  return readdirSync(join(root, BUILDERS))
    .flatMap((name) => JSON.parse(read(`${BUILDERS}/${name}`)).builds)
    .filter((build) => build.drone_dimensions.some((dimension) => dimension.startsWith("os=Mac")))
    .map((build) => ({ outDir: `out/${build.name}`, args: argsOf(build) }));
}
