// Builds jsonc-parser's syntax tree for valid JSON, several times faster than jsonc-parser does.
import type { Node, NodeType } from "jsonc-parser";

interface OpenNode extends Node {
  length: number;
  readonly children: Node[];
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g;
const MAX_DEPTH = 100;

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * Returns undefined when the text is invalid or nested very deeply. The caller then asks jsonc-parser for the error.
 */
export function validJsonTree(text: string): Node | undefined {
  if (!isJson(text)) return undefined;
  const top: OpenNode = { type: "array", offset: 0, length: 0, children: [] };
  const parents: OpenNode[] = [];
  let parent = top;
  const open = (type: NodeType, offset: number, children: Node[]) => {
    parents.push(parent);
    parent = { type, offset, length: 0, children };
  };
  const close = (end: number) => {
    const node = parent;
    node.length = end - node.offset;
    parent = parents.pop() ?? top;
    return node;
  };

  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    const { 0: token, index: offset } = match;
    if (token === "{" || token === "[") {
      if (parents.length > MAX_DEPTH) return undefined;
      open(token === "{" ? "object" : "array", offset, []);
      continue;
    }
    const end = offset + token.length;
    let node = token === "}" || token === "]" ? close(end) : scalar(token, offset);
    if (parent.type === "property") {
      parent.children.push(node);
      node = close(end);
    }
    if (parent.type === "object" && node.type === "string") open("property", offset, [node]);
    else parent.children.push(node);
  }
  return top.children[0];
}

function scalar(token: string, offset: number): Node {
  const value: unknown = token[0] === '"' && !token.includes("\\") ? token.slice(1, -1) : JSON.parse(token);
  return { type: value === null ? "null" : (typeof value as NodeType), offset, length: token.length, value };
}
