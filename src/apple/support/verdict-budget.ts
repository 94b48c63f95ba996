// Limits the number and total size of the verdicts on one input, because all of them stay in memory until the
// report is written.
import { InputError } from "../../model/errors.js";
import type { Signature } from "../../model/facts/signature.js";
import { MAX_CODE_VERIFIED, MAX_VERDICT_BYTES } from "./limits.js";

const BYTES_PER_VALUE = 32;

/** Estimates the memory that plain data takes. */
function sizeOf(value: unknown): number {
  if (typeof value === "string") return BYTES_PER_VALUE + value.length;
  if (typeof value !== "object" || value === null) return BYTES_PER_VALUE;
  const members: [string, unknown][] = Object.entries(value);
  return members.reduce((sum, [key, member]) => sum + key.length + sizeOf(member), BYTES_PER_VALUE);
}

/** Counts the verdicts on one input. The methods throw an `InputError` once a limit is exceeded. */
export class VerdictBudget {
  private verified = 0;
  private bytes = 0;

  constructor(private readonly input: string) {}

  get isExceeded(): boolean {
    return this.verified > MAX_CODE_VERIFIED || this.bytes > MAX_VERDICT_BYTES;
  }

  /** Must be called before each bundle or binary is verified. */
  countCode(): void {
    if (++this.verified > MAX_CODE_VERIFIED) this.refuse(`${MAX_CODE_VERIFIED} bundles and binaries`);
  }

  /**
   * Must be called with each finished verdict. Nested code is left out, because it has been counted already.
   */
  countVerdict(signature: Signature): void {
    this.bytes += sizeOf({ ...signature, nested: [] });
    if (this.bytes > MAX_VERDICT_BYTES) this.refuse(`${MAX_VERDICT_BYTES} bytes of verdicts`);
  }

  private refuse(limit: string): never {
    throw new InputError(`cannot verify ${this.input}: it is past the limit of ${limit}`);
  }
}
