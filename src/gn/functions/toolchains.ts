import { SourceError } from "../../model/errors.js";
import { execute } from "../execute.js";
import { expectText, wrongType } from "../expect.js";
import { labelText, parseLabel } from "../label.js";
import { LINKERS } from "../linked.js";
import { patternOf } from "../value.js";
import type { Value } from "../value.js";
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

export const TOOLCHAIN_FUNCTIONS: BuiltIns = {
  // Compiler flags and pools change no file's name or place, so these blocks are not evaluated.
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
    // gn reads toolchains only from the files of the default one.
    if (!run.toolchain.isDefault) return;
    const inner = scope.child();
    const tools = (run.tools = new Map());
    execute(block, inner, run);
    run.tools = undefined;
    const given = inner.get("toolchain_args");
    if (given && given.kind !== "scope" && given.kind !== "unknown")
      throw wrongType("a scope", given, given.at);
    const unknown = given?.kind === "unknown" ? given.cause : given?.open;
    const args = given?.kind === "scope" ? given.members : new Map<string, Value>();
    run.toolchains.set(patternOf(expectText(name, node.head)), { args, unknown, tools });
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
