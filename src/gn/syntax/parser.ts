// This file parses GN source text into a syntax tree (`gn help grammar`).
import { SourceError } from "../../model/errors.js";
import { intern } from "../../model/intern.js";
import type { SourceFile } from "../../model/source.js";
import { MAX_NESTING, pastLimit, STEP_WORK } from "../limits.js";
import type { BinaryOperator } from "../values/operators.js";
import type { Value } from "../values/value.js";
import type * as Ast from "./ast.js";
import { Lexer } from "./lexer.js";
import type { Token } from "./lexer.js";
import { STRING_SPECIAL, stringParts } from "./string-parts.js";

const PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  "||": 1,
  "&&": 2,
  "==": 3,
  "!=": 3,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  "+": 5,
  "-": 5,
};
const BINARY_OPERATORS = new Set(Object.keys(PRECEDENCE));

function isBinaryOperator(token: Token): token is BinaryOperator {
  return BINARY_OPERATORS.has(token);
}

/**
 * Adds the estimated work of a statement to `work`. The length of the statement's text outside its blocks
 * bounds the work of its expressions.
 */
function addWork(work: number, statement: Ast.Statement): number {
  const own =
    statement.kind === "call" ? statement.head : statement.kind === "condition" ? statement.test : statement;
  const sum = work + STEP_WORK + ((own.end - own.start) >> 3);
  const next = statement.kind === "condition" ? statement.ifFalse : undefined;
  return next?.kind === "condition" ? addWork(sum, next) : sum;
}

/** Parses a GN file. Throws `SourceError` for invalid syntax. */
export function parse(file: SourceFile): Ast.ParsedFile {
  const parser = new Parser(file);
  const statements = parser.statements("end");
  const root: Ast.Block = {
    kind: "block",
    file,
    start: 0,
    end: file.text.length,
    statements,
    work: statements.reduce(addWork, 0),
  };
  return { file, root, comments: parser.comments };
}

/** Parses a file that holds a single value, as `read_file` does with the "value" conversion. */
export function parseValue(file: SourceFile): Ast.Expression {
  return new Parser(file).soleExpression();
}

function parseEmbedded(file: SourceFile, from: number, to: number): Ast.Expression {
  return new Parser(file, from, to).soleExpression();
}

class Parser extends Lexer {
  private depth = 0;

  statements(closer: Token): Ast.Statement[] {
    const statements: Ast.Statement[] = [];
    while (this.token !== closer && this.token !== "end") statements.push(this.statement());
    return statements;
  }

  soleExpression(): Ast.Expression {
    const expression = this.expression();
    if (this.token !== "end") throw this.expected("nothing more");
    return expression;
  }

  private expected(what: string): SourceError {
    if (/^(?:<{7}|={7}|>{7})/.test(this.file.text.slice(this.start, this.start + 7))) {
      return this.error("a merge conflict is not resolved");
    }
    const found =
      this.token === "end" ? "the end" : this.token === "string" ? "a string" : `\`${this.text()}\``;
    return this.error(`expected ${what}, found ${found}`);
  }

  private accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private expect(token: Token): void {
    if (!this.accept(token)) throw this.expected(`\`${token}\``);
  }

  private isKeyword(word: string): boolean {
    return this.end - this.start === word.length && this.file.text.startsWith(word, this.start);
  }

  private nest(): void {
    if (++this.depth <= MAX_NESTING) return;
    const { file, start, end } = this;
    throw pastLimit({ file, start, end }, "blocks, brackets or operators are nested too deeply", MAX_NESTING);
  }

  private statement(): Ast.Statement {
    if (this.isKeyword("if")) return this.condition();
    const { file, start } = this;
    const target = this.reference("an assignment, a call or `if`");
    if (target.kind === "call") return target;
    const operator = this.token;
    if (operator !== "=" && operator !== "+=" && operator !== "-=") throw this.expected("`=`, `+=` or `-=`");
    this.advance();
    const value = this.expression();
    return { kind: "assignment", file, start, end: this.lastEnd, operator, target, value };
  }

  private condition(): Ast.Condition {
    const { file, start } = this;
    this.nest();
    this.advance();
    this.expect("(");
    const test = this.expression();
    this.expect(")");
    const ifTrue = this.block();
    let ifFalse: Ast.Condition["ifFalse"];
    if (this.isKeyword("else")) {
      this.advance();
      ifFalse = this.isKeyword("if") ? this.condition() : this.block();
    }
    this.depth--;
    return { kind: "condition", file, start, end: this.lastEnd, test, ifTrue, ifFalse };
  }

  private block(): Ast.Block {
    const { file, start } = this;
    this.nest();
    this.expect("{");
    const statements = this.statements("}");
    if (!this.accept("}")) throw new SourceError("this `{` is never closed", { file, start, end: start + 1 });
    this.depth--;
    return { kind: "block", file, start, end: this.lastEnd, statements, work: statements.reduce(addWork, 0) };
  }

  private expression(above = 0): Ast.Expression {
    const { file, start, depth } = this;
    this.nest();
    let left = this.token === "string" ? this.stringNode() : this.operand();
    for (let operator = this.token; isBinaryOperator(operator); operator = this.token) {
      if (PRECEDENCE[operator] <= above) break;
      this.nest();
      this.advance();
      const right = this.expression(PRECEDENCE[operator]);
      left = { kind: "binary", file, start, end: this.lastEnd, operator, left, right };
    }
    this.depth = depth;
    return left;
  }

  private operand(): Ast.Expression {
    const { file, start } = this;
    switch (this.token) {
      case "integer":
        return this.integer();
      case "{":
        return this.block();
      case "[":
        return this.list();
      case "(": {
        this.advance();
        const inner = this.expression();
        this.expect(")");
        return inner;
      }
      case "!": {
        this.advance();
        const operand = this.expression(Infinity);
        return { kind: "not", file, start, end: this.lastEnd, operand };
      }
      default: {
        const value = this.isKeyword("true");
        if (!value && !this.isKeyword("false")) return this.reference("a value");
        return this.literal({ kind: "boolean", value, at: { file, start, end: this.end } });
      }
    }
  }

  private literal(value: Ast.Literal["value"]): Ast.Literal {
    const { file, start, end } = this;
    this.advance();
    return { kind: "literal", file, start, end, value };
  }

  private integer(): Ast.Literal {
    const { file, start, end } = this;
    const text = this.text();
    if (!/^(?:0|-?[1-9]\d{0,18})$/.test(text) || BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) {
      throw this.error("this is not a valid number", "write a 64-bit decimal integer with no leading zero");
    }
    return this.literal({ kind: "integer", value: BigInt(text), at: { file, start, end } });
  }

  private list(): Ast.ListNode {
    const { file, start } = this;
    const items = this.items("]");
    const end = this.lastEnd;
    const values: Value[] = [];
    for (const item of items) if (item.kind === "literal") values.push(item.value);
    const constant: Ast.ListNode["constant"] =
      values.length === items.length ? { kind: "list", items: values, at: { file, start, end } } : undefined;
    return { kind: "list", file, start, end, items, constant };
  }

  private items(closer: "]" | ")"): Ast.Expression[] {
    const items: Ast.Expression[] = [];
    this.advance();
    while (!this.accept(closer)) {
      items.push(this.expression());
      if (this.token === closer) continue;
      if (!this.accept(",")) throw this.expected(`\`,\` or \`${closer}\``);
      if (closer === ")" && this.token === ")") throw this.expected("an argument after the comma");
    }
    return items;
  }

  private name(wanted: string): string {
    const name = intern(this.text());
    const reserved = name === "if" || name === "else" || name === "true" || name === "false";
    if (this.token !== "word" || reserved) throw this.expected(wanted);
    this.advance();
    return name;
  }

  private reference(wanted: string): Ast.Identifier | Ast.Member | Ast.Subscript | Ast.Call {
    const { file, start, end, depth } = this;
    const name = this.name(wanted);
    if (this.token === "(") {
      const args = this.items(")");
      const head = { file, start, end: this.lastEnd };
      const block = this.optionalBlock();
      return { kind: "call", file, start, end: this.lastEnd, name, args, block, head, depth };
    }
    const base: Ast.Identifier = { kind: "identifier", file, start, end, name };
    if (this.token !== "." && this.token !== "[") return base;
    if (this.accept(".")) {
      const member = this.name("a name");
      return { kind: "member", file, start, end: this.lastEnd, base, name: member };
    }
    this.advance();
    const index = this.expression();
    this.expect("]");
    return { kind: "subscript", file, start, end: this.lastEnd, base, index };
  }

  private optionalBlock(): Ast.Block | undefined {
    return this.token === "{" ? this.block() : undefined;
  }

  private stringNode(): Ast.Literal | Ast.Interpolation {
    const { file, start, end } = this;
    const body = file.text.slice(start + 1, end - 1);
    if (!STRING_SPECIAL.test(body))
      return this.literal({ kind: "string", value: body, at: { file, start, end } });
    const parts = stringParts(file, start + 1, end - 1, parseEmbedded);
    const value = parts[0] ?? "";
    if (parts.length <= 1 && typeof value === "string") {
      return this.literal({ kind: "string", value, at: { file, start, end } });
    }
    this.advance();
    return { kind: "interpolation", file, start, end, parts };
  }
}
