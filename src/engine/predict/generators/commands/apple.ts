// Models Xcode's command-line tools.
import { compareText } from "../../../../model/text.js";
import { basename, joinPaths } from "../../../../python/stdlib/system/os-path.js";
import { concat, str, type Str } from "../../../../python/values/str.js";
import type { BinaryNode, FileNode } from "../../files/file-nodes.js";
import { assemble } from "../../files/folders.js";
import { folderOf } from "../../files/node-edits.js";
import { NotModelled, pathOf, readArguments, type Invocation, type Model } from "./command.js";
import { manifestOf, newSlice, type Slice } from "./xcframework.js";

const ANY_BINARY: BinaryNode = { kind: "binary", type: "other", architectures: [] };

/**
 * Returns a tool's input. The tools accept only Mach-O files and static libraries, so an unknown input is one of
 * those.
 */
function codeInput(command: Invocation, word: Str | undefined): FileNode {
  const path = pathOf(command, word);
  const node = command.effects.need(path);
  if (node.kind === "binary") return node;
  return path.text.endsWith(".a") ? { kind: "file" } : ANY_BINARY;
}

/** Writes an output, following a link at its path as the tools do. */
function write(command: Invocation, word: Str | undefined, node: FileNode): void {
  const path = pathOf(command, word);
  command.effects.add(path.derive(command.effects.find(path, true).path), node);
}

function lipo(command: Invocation): Str | void {
  const args = readArguments(command.args, {
    plain: /^-(create|c|info|detailed_info|archs|fat64|hideARM64)$/,
    taking: {
      "-output": 1,
      "-o": 1,
      "-thin": 1,
      "-extract": 1,
      "-remove": 1,
      "-arch": 2,
      "-segalign": 2,
      "-verify_arch": Infinity,
    },
  });
  const inputs = [...args.operands, ...args.values("-arch").filter((_, index) => index % 2 === 1)].map(
    (word) => codeInput(command, word),
  );
  const binaries = inputs.filter((input) => input.kind === "binary");
  const isKnown = binaries.every(({ architectures }) => architectures.length > 0);
  const named = (...flags: string[]) => args.values(...flags).map(({ text }) => text);
  const all = isKnown
    ? [...new Set(binaries.flatMap(({ architectures }) => architectures))].sort(compareText)
    : [];
  const architectures = args.has("-thin", "-extract")
    ? named("-thin", "-extract")
    : all.filter((it) => !named("-remove").includes(it));
  const [output] = args.values("-output", "-o");
  if (!output) return args.has("-archs") && all.length === 1 ? str(`${all.join()}\n`) : undefined;
  const first = binaries.find((binary) => binary !== ANY_BINARY) ?? binaries[0];
  write(command, output, first ? { ...first, architectures } : { kind: "file" });
}

function strip(command: Invocation): void {
  const args = readArguments(command.args, {
    plain: /^-[-\w]+$/,
    taking: { "-o": 1, "-s": 1, "-R": 1, "-d": 1, "-arch": 1 },
  });
  const [input] = args.operands.map((word) => codeInput(command, word));
  if (input && args.has("-o")) write(command, args.values("-o")[0], input);
}

/** vtool rewrites the load commands of the file that is its last argument. */
function vtool(command: Invocation): void {
  const words = command.args.map(({ text }) => text);
  const index = words.findIndex((word) => word === "-output" || word === "-o");
  if (index < 0) return;
  if (index + 2 >= words.length) throw new NotModelled();
  write(command, command.args[index + 1], codeInput(command, command.args.at(-1)));
}

function dsymutil(command: Invocation): void {
  const args = readArguments(command.args, {
    plain:
      /^--?(f|flat|q|quiet|v|verbose|z|minimize|no-odr|no-swiftmodule-timestamp|reproducer|verify|keep-function-for-static)$/,
    taking: {
      "-o": 1,
      "--out": 1,
      "-j": 1,
      "--num-threads": 1,
      "--oso-prepend-path": 1,
      "--linker": 1,
      "--object-prefix-map": 1,
    },
  });
  for (const input of args.operands) {
    const binary = codeInput(command, input);
    const { architectures, platform } = binary.kind === "binary" ? binary : ANY_BINARY;
    const dwarf: BinaryNode = { kind: "binary", type: "dsym", architectures, platform };
    const isFlat = args.has("-f", "--flat", "-flat");
    const output = args.values("-o", "--out")[0] ?? concat([input, str(isFlat ? ".dwarf" : ".dSYM")]);
    const name = basename(input);
    if (name.cause) throw new NotModelled(name.cause);
    const bundle = assemble([
      ["Contents/Info.plist", { kind: "file" }],
      [`Contents/Resources/DWARF/${name.text}`, dwarf],
    ]);
    write(command, output, isFlat ? dwarf : bundle);
  }
}

function sliceOf(command: Invocation, flag: string, library: Str): Slice {
  const { effects } = command;
  const name = basename(library);
  effects.need(library);
  const binary =
    flag === "-library"
      ? library
      : joinPaths(effects.call, [library, name.derive(name.text.replace(/\.[^.]*$/, ""))]);
  const node = effects.need(binary);
  if (node.kind !== "binary" || !node.platform || node.architectures.length === 0 || name.cause) {
    const reason = `the platform and architectures of ${name.text}, which name its slice, are not known`;
    throw new NotModelled(node.kind === "opaque" ? node.cause : { reason, at: effects.site });
  }
  const isVersioned = flag === "-framework" && effects.find(binary, false).node?.kind === "link";
  return newSlice(name.text, node.platform, node.architectures, isVersioned);
}

function xcodebuild(command: Invocation): void {
  const { effects, args } = command;
  if (args.some(({ text }) => /^-(version|showsdks)$/.test(text))) return;
  const taking = { "-framework": 1, "-library": 1, "-headers": 1, "-debug-symbols": 1, "-output": 1 };
  const read = readArguments(args, {
    plain: /^-(create-xcframework|quiet|verbose|allow-internal-distribution)$/,
    taking,
  });
  if (!read.has("-create-xcframework") || read.operands.length > 0) throw new NotModelled();
  const output = pathOf(command, read.values("-output")[0]);
  const files: [string, FileNode][] = [];
  const slices: Slice[] = [];
  try {
    for (const [index, { text: flag }] of args.entries()) {
      if (!Object.hasOwn(taking, flag) || flag === "-output") continue;
      const path = pathOf(command, args[index + 1]);
      if (flag === "-framework" || flag === "-library") {
        const slice = sliceOf(command, flag, path);
        if (slices.some(({ id }) => id === slice.id))
          throw effects.call.error("OSError", `xcodebuild is given two libraries for the slice ${slice.id}`);
        slices.push(slice);
      }
      const name =
        flag === "-headers"
          ? "Headers"
          : `${flag === "-debug-symbols" ? "dSYMs/" : ""}${basename(path).text}`;
      if (basename(path).cause) throw new NotModelled(path.cause);
      const slice = slices.at(-1);
      if (slice && flag === "-debug-symbols") slice.keys["DebugSymbolsPath"] = "dSYMs";
      if (slice && flag === "-headers") slice.keys["HeadersPath"] = name;
      files.push([`${slice?.id}/${name}`, { ...effects.need(path), addedAt: effects.site }]);
    }
  } catch (error) {
    if (!(error instanceof NotModelled) || !error.cause) throw error;
    // xcodebuild changes only its output, so nothing else becomes unknown.
    return effects.add(output, { ...folderOf(), incomplete: error.cause });
  }
  effects.add(output, assemble([["Info.plist", manifestOf(slices)], ...files]));
}

export const APPLE_TOOLS: Readonly<Record<string, Model>> = {
  lipo,
  strip,
  bitcode_strip: strip,
  vtool,
  dsymutil,
  xcodebuild,
};
