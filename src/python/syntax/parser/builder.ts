// Builds the nodes of the parse tree while the tokens are read.
import { SourceError } from "../../../model/errors.js";
import type { SourceFile } from "../../../model/source.js";
import { MAX_SYNTAX_DEPTH } from "../../limits.js";
import { Lexer } from "./lexer.js";
import type { Syntax } from "./tree.js";

export interface Node extends Syntax {
  type: string;
  readonly at: { readonly file: SourceFile; readonly start: number; end: number };
  readonly children: Node[];
  /** The length of the longest path down from the node. It is limited because code that reads the tree recurses. */
  height: number;
}

export class Builder extends Lexer {
  private depth = 0;

  /** Starts a node at the present token, or around a first child that has been read already. */
  open(type: string, first?: Node, start = this.start): Node {
    const at = { file: this.file, start, end: this.end };
    const node = { type, at, children: first ? [first] : [], tokens: [], height: 0 };
    if (++this.depth > MAX_SYNTAX_DEPTH) throw tooDeep(node);
    return node;
  }

  /** Ends a node, after adding `last` as its last child if that is given. */
  close(node: Node, last?: Node): Node {
    const { children } = node;
    if (last) children.push(last);
    for (let i = 0, child; (child = children[i]); i++)
      if (child.height >= node.height) node.height = child.height + 1;
    if (node.height > MAX_SYNTAX_DEPTH) throw tooDeep(node);
    node.at.end = this.lastEnd;
    this.depth--;
    return node;
  }

  /** Makes a node of the present token alone. */
  leaf(type: string): Node {
    const at = { file: this.file, start: this.start, end: this.end };
    this.advance();
    return { type, at, children: [], tokens: [], height: 0 };
  }

  /** Adds the present token to a node. */
  take(node: Node): Node {
    node.tokens.push({ text: this.token, before: node.children.length });
    this.advance();
    return node;
  }

  accept(node: Node, token: string): boolean {
    if (this.token !== token) return false;
    this.take(node);
    return true;
  }

  expect(node: Node, token: string): Node {
    if (this.token !== token) throw this.expected(`\`${token}\``);
    return this.take(node);
  }

  /** Tests the present token. TypeScript would narrow a direct comparison, and miss that `advance` changes `token`. */
  is(token: string): boolean {
    return this.token === token;
  }

  name(): Node {
    if (this.token !== "<name>") throw this.expected("a name");
    return this.leaf("identifier");
  }

  /** Reads items separated by commas, with an optional trailing comma. The closing token is left unread. */
  commaSeparated(node: Node, closer: string, item: (p: Builder) => Node): Node {
    while (this.token !== closer) {
      node.children.push(item(this));
      if (!this.accept(node, ",")) break;
    }
    return node;
  }

  /**
   * Tries one reading of an ambiguous construct. When `read` fails or returns nothing, the lexer's position is
   * restored.
   */
  attempt(read: () => Node | undefined): Node | undefined {
    const { token, start, end, lastEnd, indent, depth } = this;
    const brackets = [...this.brackets];
    try {
      const node = read();
      if (node) return node;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
    }
    Object.assign(this, { token, start, end, lastEnd, indent, depth, brackets });
    return undefined;
  }
}

function tooDeep({ at }: Node): SourceError {
  return new SourceError(`this is nested more than ${MAX_SYNTAX_DEPTH} deep`, at);
}
