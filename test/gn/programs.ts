// This file generates random GN projects that are well typed and that mostly evaluate. A seed always gives
// the same project.
import { BASE } from "./support.js";

/** Build args that the programs test. */
export const FLAGS = ["flag_a", "flag_b", "flag_c"];
export const FOLDERS = ["p/q/r", "p/q/s/t", "u/v/w"];

const WORDS = ["a", "bc", "lib", "a.b", "x y", "é", "d/e", "\\$", '\\"'];
const PATHS = [
  "f",
  "f.c",
  "d/f.tar.gz",
  "./f",
  "../f",
  "d/",
  ".",
  "..",
  "d/../g",
  "d//f",
  "//f",
  "//p/q/",
  "//p/.x",
];
const PATH_INFO = ["file", "name", "extension", "dir", "out_dir", "gen_dir", "abspath"];
const LABELS = [":n", "d", "../d:n", "//p", "//:n", ":n(//build:other)", "d/(//build:main)"];
const LABEL_INFO =
  "name dir target_gen_dir root_gen_dir target_out_dir root_out_dir label_no_toolchain label_with_toolchain toolchain".split(
    " ",
  );
const FOLDER_VARIABLES = ["root_build_dir", "root_out_dir", "target_gen_dir", "target_out_dir"];
const SOURCE_PARTS = ["source_file_part", "source_name_part", "source_root_relative_dir"];
const START =
  's0 = "s"\ns1 = flavor\nn = 1\nb = true\nl0 = []\nl1 = [ "a", "bc" ]\nsc = {\n s = "m"\n l = []\n}';

const TEMPLATES = `
  _suffix = "_inner"
  template("wrapped") {
    group(target_name + _suffix) {
      forward_variables_from(invoker, [ "deps", "data_deps", "metadata" ])
    }
    group(target_name) {
      forward_variables_from(invoker, "*", [ "deps", "data_deps", "metadata" ])
      if (!defined(public_deps)) {
        public_deps = []
      }
      public_deps += [ ":$target_name$_suffix" ]
    }
  }
  template("typed") {
    target(invoker.kind, target_name) {
      forward_variables_from(invoker, "*", [ "kind" ])
    }
  }`;

function randomOf(seed) {
  let state = seed >>> 0;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

class Writer {
  /** The labels of the targets so far that every build declares. */
  labels = [];
  names = 0;
  folder = "";

  constructor(seed) {
    this.below = randomOf(Math.imul(seed, 2654435761));
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  quoted(choices) {
    return `"${this.pick(choices)}"`;
  }

  some(most, make) {
    return Array.from({ length: this.below(most + 1) }, make);
  }

  sometimes(...lines) {
    return lines.filter(() => this.below(2) === 0).join("\n");
  }

  /** Calls a random generator from `leaves`, or often from `branches` while `depth` is above zero. */
  choose(depth, leaves, branches) {
    return this.pick(depth > 0 && this.below(3) > 0 ? branches : leaves)(depth - 1);
  }

  integer(depth) {
    return this.choose(
      depth,
      [() => "n", () => String(this.below(9) - 3)],
      [(d) => `${this.integer(d)} ${this.pick(["+", "-"])} ${this.integer(d)}`],
    );
  }

  boolean(depth) {
    const equals = () => this.pick(["==", "!="]);
    return this.choose(
      depth,
      [() => this.pick([...FLAGS, ...FLAGS, "b", "true", "defined(late)", "defined(sc.late)"])],
      [
        (d) => `!(${this.boolean(d)})`,
        (d) => `${this.boolean(d)} ${this.pick(["&&", "||"])} ${this.boolean(d)}`,
        (d) => `${this.integer(d)} ${this.pick(["<", "<=", ">", ">=", "=="])} ${this.integer(d)}`,
        (d) => `${this.string(d)} ${equals()} ${this.string(0)}`,
        (d) => `${this.list(d)} ${equals()} ${this.pick(["[]", "l0", "l1"])}`,
      ],
    );
  }

  path() {
    return this.below(4) > 0 ? this.quoted(PATHS) : this.pick(FOLDER_VARIABLES);
  }

  string(depth) {
    const expansions = ["$s0/", "${s1}x", "$n", "$b", "${sc.s}", "$l0", "$sc", "$current_os"];
    return this.choose(
      depth,
      [() => this.quoted(WORDS), () => this.pick(["s0", "s1", "sc.s"]), () => this.quoted(expansions)],
      [
        (d) => `${this.string(d)} + ${this.string(d)}`,
        (d) => `string_join(${this.quoted(["", ","])}, ${this.list(d)})`,
        (d) =>
          `string_replace(${this.string(d)}, ${this.quoted(WORDS)}, ${this.string(0)}${this.pick(["", ", 1"])})`,
        () =>
          `rebase_path(${this.path()}, ${this.pick([this.quoted([".", "//", "..", "d", "//p/q"]), this.pick(FOLDER_VARIABLES)])}${this.pick(["", ', "d"', ', "//p/q"'])})`,
        () => `get_path_info(${this.path()}, ${this.quoted(PATH_INFO)})`,
        (d) =>
          `get_path_info("d/x" + ${this.string(d)}, ${this.quoted(["file", "name", "extension", "dir"])})`,
        () => `get_label_info(${this.quoted(LABELS)}, ${this.quoted(LABEL_INFO)})`,
      ],
    );
  }

  list(depth) {
    const literal = (d) => `[ ${this.some(3, () => this.string(d)).join(", ")} ]`;
    return this.choose(
      depth,
      [() => this.pick(["l0", "l1", "sc.l"]), literal],
      [
        literal,
        (d) => `${this.list(d)} + ${this.list(d)}`,
        (d) => `(${this.list(d)} + [ s0 ] - [ s0 ])`,
        (d) => `string_split(${this.string(d)}${this.pick(["", ', "/"'])})`,
        (d) =>
          `filter_${this.pick(["in", "ex"])}clude(${this.list(d)}, [ ${this.quoted(["*b*", "a", "*\\be", "d/*"])} ])`,
        () => `process_file_template([ "d/f.c", "//g.h" ], "$target_gen_dir/{{${this.pick(SOURCE_PARTS)}}}")`,
      ],
    );
  }

  statement(depth) {
    const list = () => this.pick(["l0", "l1", "sc.l"]);
    return this.choose(
      depth,
      [
        () => `${this.pick(["s0", "s1", "sc.s"])} ${this.pick(["=", "=", "+="])} ${this.string(2)}`,
        () => `${list()} += ${this.list(2)}`,
        () => `saved = ${this.list(1)}\nl1 = []\nl1 = saved\nsaved = []`,
        () => `${list()} ${this.pick(["+=", "+=", "+=", "-="])} [ "a" ]`,
        () => `n += ${this.integer(1)}`,
        () => `b = ${this.boolean(2)}`,
        () => `${this.pick(["late", "sc.late"])} = ${this.string(0)}`,
        () => `if (defined(late)) {\ns0 = late\n}`,
        () => `if (l1 != []) {\ns1 = l1[0]\n}`,
      ],
      [
        (d) => `if (${this.boolean(1)}) {\n${this.statements(d)}\n}`,
        (d) => `if (${this.boolean(1)}) {\n${this.statements(d)}\n} else {\n${this.statements(d)}\n}`,
        () =>
          `foreach(item, ${this.list(1)}) {\n${this.pick(["l0 += [ item ]", "s0 += item", "s1 = item", "n += 1", 'if (item == "a") {\nb = !b\n}'])}\n}`,
        () => this.statement(0),
      ],
    );
  }

  statements(depth) {
    return this.some(3, () => this.statement(depth)).join("\n");
  }

  /** Returns GN code for the deps and metadata of a target. */
  links() {
    const free = [...this.labels];
    const take = () => this.some(2, () => free.splice(this.below(free.length), 1)).flat();
    const [deps, ...others] = [take(), take(), take(), take()].map((labels) =>
      labels.map(
        (label) =>
          `"${label.replace(`//${this.folder}:`, ":")}${this.pick(["", "", "", "(//build:other)"])}"`,
      ),
    );
    const stop = this.pick([[], ['""'], deps.slice(0, 1), [...deps.slice(-1), '""']]);
    const files = `files = [ ${this.quoted(PATHS.filter((path) => !path.endsWith("/")))}, { at = "f" } ]`;
    return `deps = [ ${deps} ]
      ${this.sometimes(
        `public_deps = [ ${others[0]} ]`,
        `data_deps = [ ${others[1]} ]`,
        `if (${this.boolean(0)}) {\ndeps += [ ${others[2]} ]\n}`,
      )}
      metadata = {
        ${this.sometimes(`words = ${this.list(1)}`, files, `if (${this.boolean(0)}) {\nstop = [ ${stop} ]\n}`)}
      }`;
  }

  /** Returns GN code for a target. `kind` selects its type, and kind 0 has no outputs. */
  target(name, kind = this.below(10)) {
    const output = `outputs = [ "$target_gen_dir/${name}" ]`;
    const perSource = `outputs = [ "$root_out_dir/${name}/{{source_name_part}}.o" ]`;
    const linked = () =>
      this.sometimes(
        `output_name = "${this.pick(["lib", "re"])}${name}"`,
        `if (${this.boolean(0)}) {\noutput_extension = ${this.quoted(["", "node"])}\n}`,
        `output_prefix_override = ${this.boolean(0)}`,
        `output_dir = ${this.pick(FOLDER_VARIABLES.slice(1))}`,
      );
    const collector = () =>
      this.pick([
        `data_keys = [ "words", "files" ]\n${this.sometimes('walk_keys = [ "stop" ]')}`,
        `data_keys = [ "files" ]\nrebase = ${this.pick(FOLDER_VARIABLES)}`,
        `contents = ${this.list(1)}`,
      ]) + `\n${output}\noutput_conversion = ${this.quoted(["", "json", "list lines", "value", "string"])}`;
    const [type, body] = [
      () => [this.pick(["group", "wrapped", "source_set"]), ""],
      () => [this.pick(["executable", "shared_library", "loadable_module", "static_library"]), linked()],
      () => ["typed", `kind = "shared_library"\n${linked()}`],
      () => ["copy", `sources = [ "f.c", "../g" ]\n${perSource}`],
      () => ["action_foreach", `script = "s.py"\nsources = [ "f.c" ]\n${perSource}`],
      () => ["action", `script = "s.py"\n${output}`],
      () => [
        "bundle_data",
        `sources = [ "${name}.png" ]\noutputs = [ "{{bundle_resources_dir}}/{{source_file_part}}" ]`,
      ],
      () => [
        "create_bundle",
        `bundle_root_dir = "$root_out_dir/${name}.app"\nbundle_resources_dir = "$bundle_root_dir/R"`,
      ],
      () => ["generated_file", collector()],
      () => ["generated_file", collector()],
    ][kind]();
    return `${type}("${name}") {\n${body}\n${this.links()}\n}`;
  }

  declaration() {
    const name = `t${this.names++}`;
    const way = this.below(6);
    if (way === 0) return `if (${this.boolean(1)}) {\n${this.target(name)}\n}`;
    const kind = this.below(10);
    const text =
      way === 1
        ? `if (${this.boolean(1)}) {\n${this.target(name, kind)}\n} else {\n${this.target(name, this.pick([0, kind]))}\n}`
        : this.target(name);
    this.labels.push(`//${this.folder}:${name}`);
    return text;
  }

  file(folder) {
    this.folder = folder;
    const parts = [0, 1, 2].map(() => `${this.statements(2)}\n${this.declaration()}`);
    const conversion = this.quoted(["", "json", "value", "string"]);
    this.labels.push(`//${folder}:last`);
    return `import("//templates.gni")
      ${START}
      ${parts.join("\n")}
      write_file("$target_gen_dir/values", [ s0, s1, n, b, l0, l1, sc ], ${conversion})
      write_file("$target_gen_dir/one", ${this.pick(["s0", "n", "l0", "sc"])}, ${conversion})
      group("last") {
      }
      not_needed("*")`;
  }
}

export function randomProject(seed) {
  const writer = new Writer(seed);
  const files = Object.fromEntries(FOLDERS.map((folder) => [`${folder}/BUILD.gn`, writer.file(folder)]));
  const flags = FLAGS.map((flag) => `${flag} = false`).join("\n");
  return {
    ...BASE,
    ...files,
    "build/CONFIG.gn": `${BASE["build/CONFIG.gn"]}\ndeclare_args() {\n${flags}\n}`,
    "templates.gni": TEMPLATES,
    "BUILD.gn": `group("all") {\ndeps = [ ${FOLDERS.map((folder) => `"//${folder}:last"`)} ]\n}`,
  };
}
