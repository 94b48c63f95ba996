// This file builds small GN projects for tests, and runs real gn on them for comparison.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HOLE, labelText, openProject, outputText, patternOf } from "../../src/gn/index.js";
import { memoryTree } from "../../src/tree/memory.js";

export const OUT = "//out/debug";
export const MAC = { outDir: OUT, hostOs: "mac", hostCpu: "arm64" };

/** The smallest project that real gn accepts, plus a second toolchain for another system. */
export const BASE = {
  ".gn": 'buildconfig = "//build/CONFIG.gn"\nsecondary_source = "//secondary/"\n',
  "build/CONFIG.gn": `
    declare_args() {
      flavor = "plain"
    }
    if (current_os == "") {
      current_os = "mac"
    }
    set_default_toolchain("//build:main")
  `,
  "build/BUILD.gn": `
    foreach(system, [ [ "main", "mac", ".dylib" ], [ "other", "linux", ".so" ] ]) {
      toolchain(system[0]) {
        toolchain_args = {
          current_os = system[1]
          flavor = "for_" + system[1]
        }
        foreach(name, [ "stamp", "copy", "copy_bundle_data", "compile_xcassets" ]) {
          tool(name) {
            command = "true"
          }
        }
        foreach(linker, [ [ "link", "", "" ], [ "solink", "lib", system[2] ],
                          [ "solink_module", "", ".so" ], [ "alink", "lib", ".a" ] ]) {
          tool(linker[0]) {
            command = "true"
            output_prefix = linker[1]
            default_output_extension = linker[2]
            default_output_dir = "{{root_out_dir}}"
            outputs = [ "{{output_dir}}/{{target_output_name}}{{output_extension}}" ]
          }
        }
      }
    }
  `,
};

/** Returns a project's files. `files` is the text of the root BUILD.gn, or an object of several files. */
export function filesOf(files) {
  return { ...BASE, ...(typeof files === "string" ? { "BUILD.gn": files } : files) };
}

export function buildOf(files, options = {}) {
  return openProject(memoryTree(filesOf(files))).build({ ...MAC, ...options });
}

export function lookUp(build, label) {
  return build.target(build.label(label));
}

export function targetOf(build, label) {
  const lookup = lookUp(build, label);
  if (lookup.kind === "found") return lookup.target;
  throw lookup.error ?? new Error(`${label} is ${lookup.kind}`);
}

/**
 * Converts a value to plain data. An unknown part becomes `?`, and a conditional value is wrapped in `{ maybe
 * }`.
 */
export function plain(value) {
  if (value.maybe) return { maybe: plain({ ...value, maybe: undefined }) };
  if (value.kind === "list") return value.items.map(plain);
  if (value.kind === "scope") return Object.fromEntries([...value.members].map(([k, v]) => [k, plain(v)]));
  if (value.kind === "integer") return Number(value.value);
  if (value.kind !== "unknown") return value.value;
  return value.options ? { oneOf: value.options.map(plain) } : patternOf(value).replaceAll(HOLE, "?");
}

/** Returns a project whose `//a/b/BUILD.gn` runs `code` and then writes the variable `x` to a file. */
export function snippetFiles(code, others = {}) {
  return {
    "BUILD.gn": 'group("all") {\n deps = [ "//a/b:end" ]\n}\n',
    "a/b/BUILD.gn": `${code}\nwrite_file("$root_build_dir/x", x, "value")\nnot_needed("*")\ngroup("end") {\n}\n`,
    ...others,
  };
}

/** Returns the value that `code` leaves in `x`, or the error that `code` raises. */
export function run(code, others = {}, options = {}) {
  const build = buildOf(snippetFiles(code, others), options);
  const { error } = lookUp(build, "//a/b:end");
  return error ? { error } : { value: build.writtenFile(`${OUT}/x`).value };
}

export function valueOf(code, others = {}, options = {}) {
  const { value, error } = run(code, others, options);
  if (error) throw error;
  return plain(value);
}

const GENERATE_EACH = `while [ $# -gt 0 ]; do
  (cd "$1" && gn gen ${OUT} --ide=json --threads=1 "--args=$2" > gn.log 2>&1)
  echo $?
  shift 2
done`;

/**
 * Runs real gn on each `{ root, args }`. Returns for each its error output, or its targets and a function that reads
 * the files that it wrote. One shell starts every gn, because it does so much faster than the worker.
 */
export function realGnOfEach(projects) {
  const words = projects.flatMap(({ root, args = "" }) => [root, args]);
  const statuses = execFileSync("sh", ["-c", GENERATE_EACH, "sh", ...words], { encoding: "utf8" }).split(
    "\n",
  );
  return projects.map(({ root }, index) => {
    const read = (path) => readFileSync(join(root, path.slice(2)), "utf8");
    if (statuses[index] !== "0") return { error: read("//gn.log") || `exit ${statuses[index]}` };
    return { targets: JSON.parse(read(`${OUT}/project.json`)).targets, read };
  });
}

export function realGn(root, args) {
  return realGnOfEach([{ root, args }])[0];
}

const WITHOUT_OWN_OUTPUTS = ["group", "source_set", "bundle_data"];
const sorted = (texts) => [...new Set(texts)].sort();

/** Returns the type, deps and outputs of every target of real gn, and the function that reads its files. */
export function graphOfGn({ targets, read }) {
  const describe = ({ type, deps, outputs = [] }) => ({
    type,
    deps: sorted(deps),
    outputs: WITHOUT_OWN_OUTPUTS.includes(type) ? [] : sorted(outputs.filter((it) => !isStampOf(type, it))),
  });
  return {
    targets: Object.fromEntries(Object.entries(targets).map(([label, it]) => [label, describe(it)])),
    read,
  };
}

function isStampOf(type, path) {
  return type === "create_bundle" && path.endsWith(".stamp");
}

/**
 * Returns the type, deps and outputs of the given targets of our build, and every file that it predicts gn
 * writes.
 */
export function graphOf(build, given) {
  const main = build.label("//:any").toolchain;
  const name = (label) => labelText(label, label.toolchain !== main);
  const targets = {};
  const files = {};
  for (const target of given) {
    const label = name(target.label);
    const outputs = build.outputs(target).map(({ path }) => patternOf(path));
    const deps = sorted(target.deps.map((dep) => name(dep.label)));
    targets[label] = {
      type: target.type,
      deps,
      outputs: WITHOUT_OWN_OUTPUTS.includes(target.type) ? [] : sorted(outputs),
    };
    if (target.type !== "generated_file") continue;
    const { value, conversion, errors } = build.generated(target);
    if (errors.length > 0) throw errors[0];
    files[outputs[0]] = outputText(value, conversion);
  }
  for (const path of build.written()) {
    const { value, conversion } = build.writtenFile(path);
    files[path] = outputText(value, conversion);
  }
  return { targets, files };
}
