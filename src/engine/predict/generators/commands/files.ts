// Models the macOS commands that copy, move, link and remove files.
import { matchesGlob } from "../../../../python/stdlib/system/glob.js";
import { basename, joinPaths } from "../../../../python/stdlib/system/os-path.js";
import { destinationOf } from "../../../../python/stdlib/system/shutil.js";
import { str, type Str } from "../../../../python/values/str.js";
import { opaque } from "../../files/node-edits.js";
import { NotModelled, pathOf, readArguments, type Invocation, type Model } from "./command.js";

/** Splits the operands into the sources and the destination that follows them. */
function sourcesAndDestination(command: Invocation, operands: readonly Str[]): [sources: Str[], to: Str] {
  if (operands.length < 2) throw new NotModelled();
  return [operands.slice(0, -1), pathOf(command, operands.at(-1))];
}

/** `a/` and `a/.` mean the contents of `a`. */
const meansContents = ({ text }: Str) => /\/\.?$|^\.$/.test(text);

function cp(command: Invocation): void {
  const { effects } = command;
  const args = readArguments(command.args, { plain: /^-[RrafpvcXLPH]$/, clusters: true });
  const recursive = args.has("-R", "-r", "-a");
  // Unlike `-R`, the `-r` of macOS follows links.
  const keepLinks = args.has("-R", "-a", "-P") && !args.has("-L");
  const [sources, to] = sourcesAndDestination(command, args.operands);
  for (const source of sources) {
    const from = pathOf(command, source);
    if (!recursive && effects.need(from, !keepLinks).kind === "folder")
      throw effects.call.error("OSError", `${from.text} is a folder, and cp is not given -R`);
    if (meansContents(source)) effects.copy(from.derive(effects.find(from, true).path), to, { keepLinks });
    else effects.copy(from, destinationOf(effects.call, from, to), { keepLinks });
  }
}

function mv(command: Invocation): void {
  const { effects } = command;
  const [sources, to] = sourcesAndDestination(
    command,
    readArguments(command.args, { plain: /^-[fv]$/, clusters: true }).operands,
  );
  for (const from of sources.map((source) => pathOf(command, source)))
    effects.move(from, destinationOf(effects.call, from, to));
}

function rm(command: Invocation): void {
  const args = readArguments(command.args, { plain: /^-[rRfdv]$/, clusters: true });
  for (const path of args.operands.map((word) => pathOf(command, word))) {
    if (!args.has("-f")) command.effects.need(path, false);
    command.effects.set(path, undefined);
  }
}

function mkdir(command: Invocation): void {
  const { operands } = readArguments(command.args, { plain: /^-[pv]$/, taking: { "-m": 1 }, clusters: true });
  for (const word of operands) command.effects.makeFolder(pathOf(command, word));
}

function touch(command: Invocation): void {
  const { call } = command.effects;
  const args = readArguments(command.args, {
    plain: /^-[acmh]$/,
    taking: { "-t": 1, "-r": 1, "-d": 1 },
    clusters: true,
  });
  for (const word of args.has("-c") ? [] : args.operands)
    call.m.system.create(call, pathOf(command, word), { append: true, encoding: "utf-8" });
}

function ln(command: Invocation): void {
  const { effects } = command;
  const args = readArguments(command.args, { plain: /^-[sfhnvF]$/, clusters: true });
  const [sources, to] = sourcesAndDestination(
    command,
    args.operands.length === 1 ? [...args.operands, str(".")] : args.operands,
  );
  const replacesLink = args.has("-h", "-n") && effects.find(to, false).node?.kind === "link";
  for (const source of sources) {
    const path = replacesLink ? to : destinationOf(effects.call, source, to);
    if (!args.has("-s")) effects.copy(pathOf(command, source), path, { keepLinks: false });
    else
      effects.set(path, {
        ...(source.cause ? opaque(source.cause) : { kind: "link", target: source.text }),
        addedAt: effects.site,
      });
  }
}

function install(command: Invocation): void {
  const { effects } = command;
  const args = readArguments(command.args, {
    plain: /^-[cCdpsSv]$/,
    taking: { "-m": 1, "-o": 1, "-g": 1 },
    clusters: true,
  });
  if (args.has("-d")) return mkdir({ ...command, args: args.operands });
  const [sources, to] = sourcesAndDestination(command, args.operands);
  for (const from of sources.map((source) => pathOf(command, source)))
    effects.copy(from, destinationOf(effects.call, from, to), { keepLinks: false });
}

function rsync(command: Invocation): void {
  const { effects } = command;
  const plain =
    /^-[arlLptgoDvqzhcEHP]$|^--(archive|recursive|links|copy-links|delete|verbose|quiet|checksum|perms|times|chmod)$/;
  const args = readArguments(command.args, { plain, taking: { "--exclude": 1 }, clusters: true });
  const patterns = args.values("--exclude").map(({ text }) => text);
  const follows = args.has("-L", "--copy-links");
  // Without these flags, rsync leaves out links or folders.
  const isWhole =
    args.has("-a", "--archive") || (args.has("-r", "--recursive") && (follows || args.has("-l", "--links")));
  if (!isWhole || patterns.some((pattern) => /[/\uFFFF]/.test(pattern))) throw new NotModelled();
  const ignore = (_: Str, names: readonly string[]) =>
    new Set(names.filter((name) => patterns.some((pattern) => matchesGlob(pattern, name))));
  const [sources, to] = sourcesAndDestination(command, args.operands);
  for (const source of sources) {
    const from = pathOf(command, source);
    const goesInside =
      effects.need(from, follows).kind === "folder" ||
      sources.length > 1 ||
      args.operands.at(-1)?.text.endsWith("/");
    const target = meansContents(source)
      ? to
      : goesInside
        ? joinPaths(effects.call, [to, basename(from)])
        : destinationOf(effects.call, from, to);
    if (args.has("--delete") && sources.length === 1) effects.set(target, undefined);
    effects.copy(from, target, { keepLinks: !follows, ignore: patterns.length > 0 ? ignore : undefined });
  }
}

function plutil(command: Invocation): void {
  const output = command.args[command.args.findIndex(({ text }) => text === "-o") + 1];
  if (output?.text !== "-") command.effects.add(pathOf(command, output), { kind: "file" });
}

export const FILE_TOOLS: Readonly<Record<string, Model>> = {
  cp,
  mv,
  rm,
  rmdir: rm,
  unlink: rm,
  mkdir,
  touch,
  ln,
  install,
  rsync,
  plutil,
};
