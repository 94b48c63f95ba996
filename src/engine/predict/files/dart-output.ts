// Predicts the outputs of the Dart SDK's commands that may write a Mach-O file.
import type { Unknown } from "../../../model/source.js";
import type { BinaryNode, FileNode } from "./file-nodes.js";

export interface DartOutput {
  /** The index of the word that names the file. The word may start with `--flag=`. */
  readonly index: number;
  readonly node: FileNode;
}

function binary(type: BinaryNode["type"]): BinaryNode {
  return { kind: "binary", type, architectures: [] };
}

/**
 * Returns the index of the word that holds a flag's value: the same word for `--flag=value`, and otherwise the
 * next.
 */
function valueIndex(words: readonly string[], flag: RegExp): number {
  const index = words.findIndex((word) => flag.test(word.replace(/=.*/s, "")));
  return index < 0 || words[index]?.includes("=") ? index : index + 1;
}

/** Returns the files that a command line writes on a Mac. `words` may or may not start with the program. */
export function dartOutputs(words: readonly string[], at: Unknown["at"]): DartOutput[] {
  const outputs = (flag: RegExp, node: FileNode) => {
    const index = valueIndex(words, flag);
    return index < 0 ? [] : [{ index, node }];
  };
  const valueOf = (flag: RegExp) => words[valueIndex(words, flag)]?.replace(/^-[^=]*=/, "");
  if (valueOf(/^--snapshot[-_]kind$/)?.includes("macho")) {
    return [
      ...outputs(/^--(macho|snapshot)$/, binary("dylib")),
      ...outputs(/^--macho[-_]object$/, binary("object")),
    ];
  }
  const format = words.includes("compile") ? words[words.indexOf("compile") + 1] : undefined;
  const output = /^(-o|--output)$/;
  if (/^(kernel|jit-snapshot|js|wasm)$/.test(format ?? "")) return outputs(output, { kind: "file" });
  if (format !== "exe" && format !== "aot-snapshot") return [];
  const system = valueOf(/^--target-os$/) ?? "macos";
  if (/^(linux|windows|android|fuchsia)$/.test(system)) return outputs(output, { kind: "file" });
  if (format === "exe" && system === "macos") return outputs(output, binary("executable"));
  const reason = `whether \`dart compile ${format}\` writes Mach-O here depends on the Dart SDK or the target system`;
  return outputs(output, { kind: "opaque", cause: { reason, at }, expected: false });
}
