// From a file's bytes to its syntax, through tree-sitter.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Language, Parser, type Node, type TreeCursor } from "web-tree-sitter";
import { SourceError } from "../model/errors.js";
import type { SourceFile } from "../model/source.js";
import type { Script } from "./ast.js";
import { blockOf } from "./syntax-statements.js";
import { MAX_CHARACTERS_SCANNED, MAX_SYNTAX_DEPTH } from "./limits.js";
import type { Syntax } from "./syntax.js";

/** Throws `SourceError`. */
export type Parse = (file: SourceFile) => Script;

const CHUNK_LENGTH = 1024;

let loading: Promise<Parse> | undefined;

export function loadParser(): Promise<Parse> {
  return (loading ??= load());
}

/** The build puts each beside the bundle. Run from source, they are in their packages. */
function wasm(name: string): Buffer {
  const beside = fileURLToPath(new URL(`${name}.wasm`, import.meta.url));
  return readFileSync(
    existsSync(beside) ? beside : createRequire(import.meta.url).resolve(`${name}/${name}.wasm`),
  );
}

async function load(): Promise<Parse> {
  await Parser.init({ wasmBinary: wasm("web-tree-sitter") });
  const language = await Language.load(wasm("tree-sitter-python"));
  const parser = new Parser().setLanguage(language);
  const named: boolean[] = [];
  const isNamed = (id: number) => (named[id] ??= language.nodeTypeIsNamed(id));

  /** Each question to the cursor crosses into WebAssembly, so the tree is copied out with as few as will do. */
  function copy(cursor: TreeCursor, file: SourceFile, type: string, depth: number): Syntax {
    const at = { file, start: cursor.startIndex, end: cursor.endIndex };
    if (depth > MAX_SYNTAX_DEPTH)
      throw new SourceError(`this is nested more than ${MAX_SYNTAX_DEPTH} deep`, at);
    const node: Syntax = { type, at, children: [], tokens: [] };
    const isLeaf =
      type === "identifier" || (type === "string" && !/^r?f/i.test(file.text.slice(at.start, at.start + 2)));
    if (isLeaf || !cursor.gotoFirstChild()) return node;
    do {
      const id = cursor.nodeTypeId;
      const child = language.types[id] ?? "";
      if (!isNamed(id)) node.tokens.push({ text: child, before: node.children.length });
      else if (child !== "comment" && child !== "line_continuation") {
        node.children.push(copy(cursor, file, child, depth + 1));
      }
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
    return node;
  }

  return (file) => {
    // Python ends a line at a lone carriage return too, which the grammar does not.
    const text = file.text.replace(/\r(?!\n)/g, "\n");
    let scanned = 0;
    const tree = parser.parse((index) => {
      // A chunk must not end between the halves of a character.
      const end = index + CHUNK_LENGTH + ((text.codePointAt(index + CHUNK_LENGTH - 1) ?? 0) > 0xffff ? 1 : 0);
      const chunk = scanned > MAX_CHARACTERS_SCANNED ? "" : text.slice(index, end);
      scanned += chunk.length;
      return chunk;
    });
    if (!tree) throw new SourceError("this is not valid Python", { file, start: 0, end: 0 });
    const cursor = tree.walk();
    try {
      if (scanned > MAX_CHARACTERS_SCANNED) {
        throw new SourceError(
          `parsing ${file.path} passes the limit of ${MAX_CHARACTERS_SCANNED} characters scanned`,
          { file, start: 0, end: 0 },
        );
      }
      if (tree.rootNode.hasError) throw syntaxError(tree.rootNode, file);
      return { file, body: blockOf(copy(cursor, file, "module", 0)) };
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
}

function syntaxError(root: Node, file: SourceFile): SourceError {
  let node = root;
  for (let inner: Node | undefined = root; inner; inner = node.children.find((child) => child.hasError))
    node = inner;
  // An error node may begin with whole statements that are sound.
  const culprit =
    node.children.find((child) => !/(_statement|_definition|^comment)$/.test(child.type)) ?? node;
  const start = culprit.startIndex;
  const lineLength = file.text.slice(start, node.endIndex).search(/[\r\n]|$/);
  const what = node.isMissing ? `: ${node.isNamed ? "something" : `"${node.type}"`} is missing` : "";
  return new SourceError(`this is not valid Python${what}`, { file, start, end: start + lineLength });
}
