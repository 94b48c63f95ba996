// This file computes the outputs of the targets that a toolchain's tool links (`gn help tool`).
import { substitute } from "../eval/outputs.js";
import { TOOL_OF_TYPE } from "../eval/target-types.js";
import type { Toolchain } from "../eval/toolchain.js";
import type { Output, Target } from "../model.js";
import { expectText, textsOf } from "../values/expect.js";
import { withMaybe } from "../values/merge.js";
import { joinPath, outputDirFor, relativePath, sourcePath } from "../values/path.js";
import { combine, oneOf, stringValue } from "../values/text.js";
import { HOLE, patternOf } from "../values/value.js";
import type { Text, Value } from "../values/value.js";

type Tool = ReadonlyMap<string, Value>;

function defaultExtension(type: string, os: string): string {
  if (type === "rust_library") return ".rlib";
  if (os.includes(HOLE)) return HOLE;
  if (type === "executable") return os === "win" ? ".exe" : "";
  if (type === "static_library") return os === "win" ? ".lib" : ".a";
  if (os === "win") return ".dll";
  return (os === "mac" || os === "ios") && type !== "loadable_module" ? ".dylib" : ".so";
}

/**
 * Returns the settings that most toolchains give a linker, for use when the real tool cannot be evaluated.
 */
function fallbackTool({ type, at }: Target, toolchain: Toolchain): Tool {
  const system = ["current_os", "target_os", "host_os"].map((name) => toolchain.config.get(name));
  const given = system.find((value) => value?.kind !== "string" || value.value !== "");
  const os = given?.kind === "string" || given?.kind === "unknown" ? given : stringValue("", at);
  const bare = type === "executable" || type === "loadable_module";
  const file = stringValue("{{output_dir}}/{{target_output_name}}{{output_extension}}", at);
  return new Map<string, Value>([
    ["outputs", { kind: "list", items: [file], at }],
    ["output_prefix", combine([os], at, (name) => (bare || name === "win" ? "" : "lib"))],
    ["default_output_extension", combine([os], at, (name) => defaultExtension(type, name))],
    [
      "default_output_dir",
      stringValue(type === "static_library" ? "{{target_out_dir}}" : "{{root_out_dir}}", at),
    ],
  ]);
}

export function linkedOutputs(
  target: Target,
  toolchain: Toolchain,
  tools: ReadonlyMap<string, Tool> | undefined,
): Output[] {
  const { label, variables, at } = target;
  const { rootOutDir, build } = toolchain;
  const tool = tools?.get(TOOL_OF_TYPE.get(target.type) ?? "") ?? fallbackTool(target, toolchain);
  const text = (from: Tool, name: string, fallback: Text = stringValue("", at)): Text => {
    const value = from.get(name);
    if (!value) return fallback;
    // A variable that only one branch sets has either that branch's value or the fallback.
    return value.maybe
      ? oneOf([withMaybe(expectText(value), undefined), fallback], value.maybe, at)
      : expectText(value);
  };

  const override = variables.get("output_prefix_override");
  const toolPrefix = text(tool, "output_prefix");
  const overridden = override?.kind === "boolean" && override.value;
  const uncertainty = override?.kind === "unknown" ? override.cause : overridden ? override.maybe : undefined;
  const none = stringValue("", at);
  const prefix = uncertainty ? oneOf([toolPrefix, none], uncertainty, at) : overridden ? none : toolPrefix;
  const name = combine([text(variables, "output_name"), prefix], at, (given, start) => {
    const base = given || label.name;
    return base.startsWith(start) ? base : base.startsWith(HOLE) ? base : start + base;
  });
  const toolExtension = combine([text(tool, "default_output_extension")], at, (dotted) =>
    dotted.replace(/^\./, ""),
  );
  const extension = text(variables, "output_extension", toolExtension);

  const fromBuildDir = (path: string) => relativePath(path, build.outDir);
  const fixed = new Map([
    ["label_name", label.name],
    ["root_out_dir", fromBuildDir(rootOutDir)],
    ["root_gen_dir", fromBuildDir(joinPath(rootOutDir, "gen"))],
    ["target_out_dir", fromBuildDir(outputDirFor(toolchain, "obj", label.dir))],
    ["target_gen_dir", fromBuildDir(outputDirFor(toolchain, "gen", label.dir))],
  ]);
  const dir = combine(
    [text(variables, "output_dir"), text(tool, "default_output_dir")],
    at,
    (given, toolDir) =>
      given
        ? fromBuildDir(sourcePath(given, label.dir))
        : substitute(toolDir, (key) => fixed.get(key)) || ".",
  );

  const templates = textsOf(tool.get("outputs"));
  const main = textsOf(tool.get("runtime_outputs"))[0] ?? tool.get("link_output");
  const linked =
    templates.find((template) => main && patternOf(template) === patternOf(expectText(main))) ?? templates[0];
  return templates.map((template) => {
    const path = combine([template, dir, name, extension], at, (pattern, outputDir, outputName, suffix) => {
      const own = new Map(fixed)
        .set("output_dir", outputDir)
        .set("target_output_name", outputName)
        .set("output_extension", suffix === "" || suffix === HOLE ? suffix : `.${suffix}`);
      return sourcePath(
        substitute(pattern, (key) => own.get(key)),
        build.outDir,
      );
    });
    return { path: withMaybe(path, template.maybe), linked: template === linked };
  });
}
