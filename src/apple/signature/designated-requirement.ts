// Decompiles the designated requirement in a signature to text, so that the evaluator in requirement.ts can
// check it.
import { bytesAt, ensure, parsing, uintAt } from "../support/invalid-code.js";
import { MAX_REQUIREMENT_LENGTH, MAX_SYNTAX_DEPTH } from "../support/limits.js";
import { oidOf, readDer, TAG } from "../trust/der.js";

const SET_MAGIC = 0xfade0c01;
const REQUIREMENT_MAGIC = 0xfade0c00;
const DESIGNATED_TYPE = 3;
const EXPRESSION_FORM = 1;
/** DER encodes lengths up to this value in a single byte. */
const MAX_OID_BYTES = 127;

const OP = { and: 6, or: 7, not: 9 } as const;

/**
 * Thrown when a requirement uses an operation that cannot be decompiled here, so that its result is unknown.
 */
class UnsupportedOperation extends Error {}

class Reader {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  word(): number {
    return bytesAt(this.bytes, (this.at += 4) - 4, 4).readInt32BE();
  }

  data(): Buffer {
    const length = this.word();
    const data = bytesAt(this.bytes, this.at, length);
    this.at += Math.ceil(length / 4) * 4;
    return data;
  }

  text(): string {
    return `"${this.data().toString().replace(/["\\]/g, "\\$&")}"`;
  }

  hash(): string {
    return `H"${this.data().toString("hex")}"`;
  }

  oid(): string {
    const content = this.data();
    ensure(content.length <= MAX_OID_BYTES, "an object identifier is too long");
    return oidOf(readDer(Buffer.concat([Buffer.of(TAG.oid, content.length), content])));
  }

  certificate(): string {
    const position = this.word();
    return `certificate ${position === 0 ? "leaf" : position === -1 ? "root" : position}`;
  }

  match(): string {
    return decode(MATCHES, this.word(), this);
  }
}

type Decoders = Readonly<Record<number, (reader: Reader) => string>>;

/** The keys are the values of `MatchOperation` in Apple's requirement.h. */
const MATCHES: Decoders = {
  0: () => "exists",
  1: (reader) => `= ${reader.text()}`,
  2: (reader) => `~ ${reader.text()}`,
  3: (reader) => `= ${reader.text()}*`,
  4: (reader) => `= *${reader.text()}`,
  5: (reader) => `< ${reader.text()}`,
  6: (reader) => `> ${reader.text()}`,
  7: (reader) => `<= ${reader.text()}`,
  8: (reader) => `>= ${reader.text()}`,
  14: () => "absent",
};

/** The keys are the values of `ExprOp` in Apple's requirement.h. */
const CLAUSES: Decoders = {
  0: () => "never",
  1: () => "always",
  2: (reader) => `identifier ${reader.text()}`,
  3: () => "anchor apple",
  4: (reader) => `${reader.certificate()} = ${reader.hash()}`,
  5: (reader) => `info[${reader.text()}] = ${reader.text()}`,
  8: (reader) => `cdhash ${reader.hash()}`,
  10: (reader) => `info[${reader.text()}] ${reader.match()}`,
  11: (reader) => `${reader.certificate()}[${reader.text()}] ${reader.match()}`,
  12: (reader) => `${reader.certificate()} trusted`,
  13: () => "anchor trusted",
  14: (reader) => `${reader.certificate()}[field.${reader.oid()}] ${reader.match()}`,
  15: () => "anchor apple generic",
  16: (reader) => `entitlement[${reader.text()}] ${reader.match()}`,
  21: () => "notarized",
  23: () => "legacy",
};

function decode(decoders: Decoders, code: number, reader: Reader): string {
  const decoder = decoders[code];
  if (!decoder) throw new UnsupportedOperation();
  return decoder(reader);
}

/** Decompiles one expression. `parentOp` is the operation that has this expression as an operand. */
function expression(reader: Reader, depth: number, parentOp?: number): string {
  ensure(depth <= MAX_SYNTAX_DEPTH, "it is nested too deeply");
  const op = reader.word();
  const operand = () => expression(reader, depth + 1, op);
  if (op === OP.not) return `! ${operand()}`;
  if (op !== OP.and && op !== OP.or) return decode(CLAUSES, op, reader);
  const text = `${operand()} ${op === OP.and ? "and" : "or"} ${operand()}`;
  return parentOp === undefined || parentOp === op ? text : `(${text})`;
}

/**
 * Returns the text of the designated requirement in a signature's requirement set, or undefined when the set
 * has none that can be decompiled.
 */
export function designatedRequirement(set: Buffer): string | undefined {
  return parsing("the designated requirement", () => {
    ensure(uintAt(set, 0) === SET_MAGIC, "the header of its set is damaged");
    const rows = bytesAt(set, 12, uintAt(set, 8) * 8);
    let row = 0;
    while (row < rows.length && uintAt(rows, row) !== DESIGNATED_TYPE) row += 8;
    if (row === rows.length) return undefined;
    const start = uintAt(rows, row + 4);
    const blob = bytesAt(set, start, uintAt(set, start + 4));
    ensure(uintAt(blob, 0) === REQUIREMENT_MAGIC, "its header is damaged");
    ensure(blob.length <= MAX_REQUIREMENT_LENGTH, `it has more than ${MAX_REQUIREMENT_LENGTH} bytes`);
    if (uintAt(blob, 8) !== EXPRESSION_FORM) return undefined;
    try {
      return expression(new Reader(blob.subarray(12)), 0);
    } catch (error) {
      if (error instanceof UnsupportedOperation) return undefined;
      throw error;
    }
  });
}
