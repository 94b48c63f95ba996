// This file implements the built-in functions that define toolchains and their tools.
import { SourceError } from "../../../model/errors.js";
import { caught } from "../../errors.js";
import { RECORD_WORK, STEP_WORK } from "../../limits.js";
import type { Block } from "../../syntax/ast.js";
import { expectText, wrongType } from "../../values/expect.js";
import { labelText, parseLabel } from "../../values/label.js";
import { patternOf } from "../../values/value.js";
import type { Value } from "../../values/value.js";
import { execute } from "../execute.js";
import { FileRun } from "../file-run.js";
import type { ToolchainDefinition } from "../file-run.js";
import type { Scope } from "../scope.js";
import { LINKERS } from "../target-types.js";
import { takes, takesBlock } from "./built-in.js";
import type { BuiltIns } from "./built-in.js";

const TOOL_VARIABLES = [
  "outputs",
  "runtime_outputs",
  "link_output",
  "output_prefix",
  "default_output_dir",
  "default_output_extension",
];

function defineToolchain(block: Block, scope: Scope, run: FileRun): ToolchainDefinition {
  const tools = (run.tools = new Map());
  execute(block, scope, run);
  const given = scope.get("toolchain_args");
  if (given && given.kind !== "scope" && given.kind !== "unknown")
    throw wrongType("a scope", given, given.at);
  const unknown = given?.kind === "unknown" ? given.cause : given?.open;
  return { args: given?.kind === "scope" ? given.members : new Map(), unknown, tools };
}

export const TOOLCHAIN_FUNCTIONS: BuiltIns = {
  // Compiler flags and pools affect no output path, so these blocks are not evaluated.
  config: takesBlock(1, () => {}),
  pool: takesBlock(1, () => {}),

  set_default_toolchain: takes(1, 1, ({ node, run }, argument) => {
    if (run.role !== "config") {
      throw new SourceError("set_default_toolchain() belongs in the build config", node.head);
    }
    const label = parseLabel(patternOf(expectText(argument, node.head)), run.dir, "");
    if (!label) throw new SourceError("this is not a valid label", argument.at);
    run.toolchain.nameIfDefault(labelText(label));
    return undefined;
  }),

  toolchain: takesBlock(1, ({ node, scope, run }, block, name) => {
    // gn reads toolchain definitions only from files that are evaluated in the default toolchain.
    if (!run.toolchain.isDefault) return;
    // A file defines many toolchains and a build uses only one or two, so each block is evaluated on first
    // use.
    run.work.add(RECORD_WORK + scope.size() * STEP_WORK, node);
    const [around, { uncertainty }] = [scope.snapshot(), run];
    let definition: ToolchainDefinition | SourceError | undefined;
    run.toolchains.set(patternOf(expectText(name, node.head)), () => {
      const own = Object.assign(new FileRun(run.toolchain, "build", run.dir), { uncertainty });
      return (definition ??= caught(() => defineToolchain(block, around.child(), own)));
    });
  }),

  tool: takesBlock(1, ({ node, scope, run }, block, argument) => {
    if (!run.tools) throw new SourceError("tool() belongs in a toolchain's block", node.head);
    const name = patternOf(expectText(argument, node.head));
    if (!LINKERS.has(name)) return;
    const inner = scope.child();
    execute(block, inner, run);
    const variables = new Map<string, Value>();
    for (const variable of TOOL_VARIABLES) {
      const value = inner.get(variable);
      if (value) variables.set(variable, value);
    }
    run.tools.set(name, variables);
  }),
};
