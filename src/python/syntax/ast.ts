// Defines the syntax tree that the evaluator runs. JavaScript is translated into the same tree.
import type { SourceFile, Span } from "../../model/source.js";
import type { Str } from "../values/str.js";
import type { Value } from "../values/values.js";

/** A replacement field of an f-string. */
export interface Field {
  readonly value: Expression;
  readonly conversion: string | undefined;
  readonly spec: readonly (Str | Field)[];
}

/** A keyword argument. `name` is `**` for a mapping that is unpacked. */
export interface Keyword {
  readonly name: string;
  readonly value: Expression;
}

export interface Parameter {
  readonly name: string;
  readonly kind: "plain" | "keyword" | "*" | "**";
  readonly fallback: Expression | undefined;
}

export interface FunctionSyntax {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly body: Block;
  readonly yields: boolean;
}

export type Clause =
  | { readonly target: Expression; readonly source: Expression }
  | { readonly target?: undefined; readonly test: Expression };

export type Expression = { readonly at: Span } & Readonly<
  | { kind: "constant"; value: Value }
  | { kind: "name"; name: string }
  | { kind: "template"; parts: readonly (Str | Field)[] }
  | { kind: "attribute"; owner: Expression; name: string }
  | { kind: "index"; owner: Expression; key: Expression }
  | { kind: "slice"; bounds: readonly (Expression | undefined)[] }
  | {
      kind: "call";
      callee: Expression;
      args: readonly Expression[];
      keywords: readonly Keyword[];
      /** True when the call is known to have no `*` or `**` argument. */
      isPlain?: boolean;
    }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "and" | "or"; left: Expression; right: Expression }
  | { kind: "compare"; operands: readonly Expression[]; operators: readonly string[] }
  | { kind: "choice"; test: Expression; yes: Expression; no: Expression }
  | { kind: "lambda"; syntax: FunctionSyntax }
  | { kind: "list" | "tuple" | "set"; items: readonly Expression[] }
  | { kind: "dict"; pairs: readonly { key: Expression | undefined; value: Expression }[] }
  | {
      kind: "comprehension";
      type: "list" | "iterator" | "set" | "dict";
      item: Expression;
      clauses: readonly Clause[];
    }
  | { kind: "star"; value: Expression }
  | { kind: "walrus"; name: string; value: Expression }
  | { kind: "yield"; value: Expression | undefined; from: boolean }
  | { kind: "unmodelled"; what: string }
>;

export type ExpressionNode<Kind> = Extract<Expression, { kind: Kind }>;

export interface Handler {
  readonly type: Expression | undefined;
  readonly name: string | undefined;
  readonly body: Block;
}

export interface Imported {
  readonly name: string;
  readonly alias: string | undefined;
}

export type Statement = { readonly at: Span } & Readonly<
  | { kind: "expression"; value: Expression }
  | { kind: "assign"; targets: readonly Expression[]; value: Expression | undefined; annotated: boolean }
  | { kind: "update"; target: Expression; operator: string; value: Expression }
  | { kind: "if"; test: Expression; yes: Block; no: Block }
  | { kind: "for"; target: Expression; source: Expression; body: Block; otherwise: Block }
  | { kind: "while"; test: Expression; body: Block; otherwise: Block }
  | { kind: "try"; body: Block; handlers: readonly Handler[]; otherwise: Block; cleanup: Block }
  | { kind: "with"; manager: Expression; target: Expression | undefined; body: Block }
  | { kind: "match"; subject: Expression; cases: readonly Case[] }
  | { kind: "def"; syntax: FunctionSyntax; decorators: readonly Expression[] }
  | {
      kind: "class";
      name: string;
      bases: readonly Expression[];
      body: Block;
      decorators: readonly Expression[];
    }
  | { kind: "return"; value: Expression | undefined }
  | { kind: "raise"; value: Expression | undefined }
  | { kind: "assert"; test: Expression }
  | { kind: "import"; modules: readonly Imported[] }
  | { kind: "from"; module: string; names: readonly Imported[] }
  | { kind: "global" | "nonlocal"; names: readonly string[] }
  | { kind: "del"; targets: readonly Expression[] }
  | { kind: "break" | "continue" | "pass" }
>;

export type StatementNode<Kind> = Statement & { readonly kind: Kind };

export type Pattern = Readonly<
  | { kind: "value"; value: Expression }
  /** A capture without a name is the wildcard `_`, and a capture with a pattern is `pattern as name`. */
  | { kind: "capture"; name: string | undefined; pattern: Pattern | undefined }
  | { kind: "or"; options: readonly Pattern[] }
  /** `star` is the index of the starred item, or -1 when there is none. */
  | { kind: "sequence"; items: readonly Pattern[]; star: number }
  | { kind: "mapping"; pairs: readonly { key: Expression; pattern: Pattern }[]; rest: string | undefined }
  | { kind: "class"; type: Expression; args: readonly { keyword: string | undefined; pattern: Pattern }[] }
>;

export interface Case {
  readonly pattern: Pattern;
  readonly test: Expression | undefined;
  readonly body: Block;
}

export type Block = readonly Statement[];

export interface Script {
  readonly file: SourceFile;
  readonly body: Block;
}
