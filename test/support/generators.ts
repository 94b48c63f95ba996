// A builder whose builds have run, for generator scripts to be predicted on or really run on.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assemble, descend } from "../../src/engine/predict/files/folders.js";
import { toArchive } from "../../src/engine/predict/files/to-archive.js";
import { openScripts } from "../../src/engine/predict/generators/scripts.js";
import { memoryTree } from "../../src/tree/memory.js";
import { tempFolder } from "./temp.js";

const binary = (type, platform, architecture) => ({
  kind: "binary",
  type,
  platform,
  architectures: [architecture],
});
const link = (target) => ({ kind: "link", target });
const FILE = { kind: "file" };

function ios(folder, platform, architecture) {
  return [
    [`${folder}/Kit.framework/Kit`, binary("dylib", platform, architecture)],
    [`${folder}/Kit.framework/Info.plist`, FILE],
    [`${folder}/universal/gen_snapshot_arm64`, binary("executable", "macos", "arm64")],
  ];
}

function mac(folder, architecture) {
  return [
    [`${folder}/tool`, binary("executable", "macos", architecture)],
    [`${folder}/libhelp.dylib`, binary("dylib", "macos", architecture)],
    [`${folder}/KitMacOS.framework/Versions/A/KitMacOS`, binary("dylib", "macos", architecture)],
    [`${folder}/KitMacOS.framework/Versions/A/Resources/Info.plist`, FILE],
    [`${folder}/KitMacOS.framework/Versions/Current`, link("A")],
    [`${folder}/KitMacOS.framework/KitMacOS`, link("Versions/Current/KitMacOS")],
    [`${folder}/KitMacOS.framework/Resources`, link("Versions/Current/Resources")],
  ];
}

const OUTPUTS = [
  ...ios("out/ios", "ios", "arm64"),
  ...ios("out/sim_x64", "ios-simulator", "x86_64"),
  ...ios("out/sim_arm64", "ios-simulator", "arm64"),
  ...mac("out/mac_x64", "x86_64"),
  ...mac("out/mac_arm64", "arm64"),
];
const ROOT = assemble(OUTPUTS);
export const BUILT = {
  outFolders: [...ROOT.children.get("out").children.keys()].map((name) => `out/${name}`),
  lookup: (path) => (path.startsWith("out/") ? descend(ROOT, path) : undefined),
};

/** Words as a builder file would give them. */
export function wordsOf(texts) {
  const file = { path: "builder.json", text: texts.join(" ") };
  let start = 0;
  return texts.map((text) => ({ text, at: { file, start, end: (start += text.length + 1) - 1 } }));
}

export const textAt = (span) => span?.file.text.slice(span.start, span.end);

/** `commands` are each a script and its parameters. */
export async function generate(files, commands, published = "out/dst/a.zip") {
  const tasks = commands.map((command) => {
    const [script, ...parameters] = wordsOf(command);
    return { name: script.text, script: script.text, parameters, at: script.at };
  });
  const scripts = await openScripts(memoryTree(files));
  const { lookup, errors, unbuilt } = await scripts.runGenerators(tasks, BUILT, "arm64", [published]);
  const node = lookup(published);
  const archive =
    node?.kind === "zip" ? toArchive(node, { name: published, madeBy: "generator" }) : undefined;
  return { node, archive, errors, unbuilt, contents: archive && contentsOf(archive) };
}

/** What each path is, and for a list its entries. What is conditional is in brackets. */
function contentsOf({ entries, lists }) {
  const shown = (text, { maybe }) => (maybe ? `(${text})` : text);
  const kindOf = (entry) =>
    entry.kind === "link"
      ? `-> ${entry.target}`
      : entry.kind === "binary"
        ? entry.architectures.join("+")
        : entry.kind;
  return Object.fromEntries([
    ...Array.from(entries, ([path, entry]) => [path, shown(kindOf(entry), entry)]),
    ...lists.map((list) => [
      list.name,
      [...list.entries.map((entry) => shown(entry.text, entry)), ...(list.incomplete ? ["?"] : [])],
    ]),
  ]);
}

const MAGIC = Buffer.from("cffaedfe", "hex");
const TOOLS = ["xcrun", "lipo", "strip", "dsymutil", "xcodebuild", "describe-zip"];
const STAND_IN = readFileSync(new URL("stand-in.py", import.meta.url));

/** Runs the scripts for real. A binary is the Mach-O magic, and then its platform and architectures as text. */
export function generateForReal(files, commands, published = "out/dst/a.zip") {
  const contentOf = (node) =>
    node.kind === "link"
      ? { link: node.target }
      : node.kind === "file"
        ? "data"
        : Buffer.concat([MAGIC, Buffer.from(`${node.platform} ${node.architectures[0]}`)]);
  const root = tempFolder({
    ...files,
    ...Object.fromEntries(OUTPUTS.map(([path, node]) => [path, contentOf(node)])),
    ...Object.fromEntries(TOOLS.map((name) => [`bin/${name}`, STAND_IN])),
  });
  for (const name of TOOLS) chmodSync(join(root, "bin", name), 0o755);
  const options = {
    cwd: root,
    env: { PATH: `${join(root, "bin")}:${process.env.PATH}`, TMPDIR: root },
    stdio: "pipe",
  };
  for (const command of commands)
    execFileSync(command[0].endsWith(".py") ? "python3" : process.execPath, command, options);
  return JSON.parse(execFileSync("describe-zip", [published], options).toString());
}
