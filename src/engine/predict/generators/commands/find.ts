// Models `find`, with the tests that scripts use to pick files for a zip or to clean a folder.
import { compareText } from "../../../../model/text.js";
import { matchesGlob } from "../../../../python/stdlib/system/glob.js";
import { str, type Str } from "../../../../python/values/str.js";
import { baseName } from "../../../../tree/tree.js";
import type { FileNode } from "../../files/file-nodes.js";
import { NotModelled, pathOf, type Invocation } from "./command.js";

type Test = (path: string, node: FileNode) => boolean;

const TYPE_LETTERS: Partial<Record<FileNode["kind"], string>> = { folder: "d", link: "l" };

/** Returns the alternatives that `-o` separates. Each alternative is a list of tests that must all pass. */
function readTests(words: string[]): Test[][] {
  const alternatives: Test[][] = [[]];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "-o") alternatives.push([]);
    else alternatives.at(-1)?.push(readTest(word, words));
  }
  return alternatives;
}

function readTest(word: string | undefined, rest: string[]): Test {
  const value = rest.shift() ?? "";
  if (word === "-name") return (path) => matchesGlob(value, baseName(path));
  if (word === "-path") return (path) => matchesGlob(value, path);
  if (word === "-type") return (_, { kind }) => value === (TYPE_LETTERS[kind] ?? "f");
  if (word !== "!" && word !== "-not") throw new NotModelled();
  const inner = readTest(value, rest);
  return (path, node) => !inner(path, node);
}

function* walk(command: Invocation, path: string, node: FileNode): Generator<[string, FileNode]> {
  command.effects.call.m.countSteps(1);
  const cause = node.kind === "opaque" ? node.cause : node.kind === "folder" ? node.incomplete : undefined;
  if (cause ?? node.maybe) throw new NotModelled(cause ?? node.maybe);
  yield [path, node];
  const children = node.kind === "folder" ? [...node.children].sort(([a], [b]) => compareText(a, b)) : [];
  for (const [name, child] of children) yield* walk(command, `${path.replace(/\/$/, "")}/${name}`, child);
}

export function find(command: Invocation): Str {
  const { args, effects } = command;
  const unknown = args.find(({ cause }) => cause);
  if (unknown) throw new NotModelled(unknown.cause);
  const firstTest = args.findIndex(({ text }) => /^[-!(]/.test(text));
  const roots = firstTest < 0 ? args : args.slice(0, firstTest);
  const words = args.slice(roots.length).map(({ text }) => text);
  const action = /^-(print|delete)$/.test(words.at(-1) ?? "") ? words.pop() : undefined;
  const alternatives = readTests(words);
  // An action applies only to the last alternative.
  if (action && alternatives.length > 1) throw new NotModelled();
  const found = roots
    .flatMap((root) => [...walk(command, root.text, effects.need(pathOf(command, root), false))])
    .filter(([path, node]) => alternatives.some((tests) => tests.every((test) => test(path, node))));
  if (action !== "-delete") return str(found.map(([path]) => `${path}\n`).join(""));
  // `-delete` removes a folder only when it is empty, which changes no file.
  for (const [path, { kind }] of found)
    if (kind !== "folder") effects.set(pathOf(command, str(path)), undefined);
  return str("");
}
