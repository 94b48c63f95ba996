// This file declares the syntax tree of `gn help grammar`. Every node is a `Span`, so a value can use a node
// as its position without an allocation.
import type { SourceFile, Span } from "../../model/source.js";
import type { BinaryOperator } from "../values/operators.js";
import type { BooleanValue, IntegerValue, ListValue, StringValue } from "../values/value.js";

export interface Identifier extends Span {
  readonly kind: "identifier";
  readonly name: string;
}

export interface Literal extends Span {
  readonly kind: "literal";
  readonly value: BooleanValue | IntegerValue | StringValue;
}

/** A string with `$name` or `${...}` in it. */
export interface Interpolation extends Span {
  readonly kind: "interpolation";
  readonly parts: readonly (string | Expression)[];
}

/** A list expression, which spans from `[` to `]`. */
export interface ListNode extends Span {
  readonly kind: "list";
  readonly items: readonly Expression[];
  /** The value of the list, when all its items are literals. */
  readonly constant: ListValue | undefined;
}

export interface Member extends Span {
  readonly kind: "member";
  readonly base: Identifier;
  readonly name: string;
}

export interface Subscript extends Span {
  readonly kind: "subscript";
  readonly base: Identifier;
  readonly index: Expression;
}

export interface Not extends Span {
  readonly kind: "not";
  readonly operand: Expression;
}

export interface Binary extends Span {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/**
 * A call, which spans from the function's name to the end of its block, or of its arguments when it has no
 * block.
 */
export interface Call extends Span {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expression[];
  readonly block: Block | undefined;
  /** The span of `name(args)`, without the block. */
  readonly head: Span;
  /** The nesting depth of the call in its file. */
  readonly depth: number;
}

/** A block in braces, or a whole file. A block that is used as an expression evaluates to a scope. */
export interface Block extends Span {
  readonly kind: "block";
  readonly statements: readonly Statement[];
  /** The work of executing the block once, without the blocks nested in it. */
  readonly work: number;
}

export interface Assignment extends Span {
  readonly kind: "assignment";
  readonly operator: "=" | "+=" | "-=";
  readonly target: Identifier | Member | Subscript;
  readonly value: Expression;
}

export interface Condition extends Span {
  readonly kind: "condition";
  readonly test: Expression;
  readonly ifTrue: Block;
  readonly ifFalse: Block | Condition | undefined;
}

export type Expression =
  Identifier | Literal | Interpolation | ListNode | Member | Subscript | Not | Binary | Call | Block;

export type Statement = Assignment | Call | Condition;

export interface ParsedFile {
  readonly file: SourceFile;
  readonly root: Block;
  /** The comments in order. Each spans from its `#` to the end of its line. */
  readonly comments: readonly Span[];
}
