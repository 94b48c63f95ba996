// Records what a computation reads, to tell whether its result can be reused.
import { isDeepStrictEqual } from "node:util";

interface Read<Source> {
  readonly ask: (source: Source) => unknown;
  readonly answer: unknown;
  readonly isSame: (a: unknown, b: unknown) => boolean;
}

/** The reads that a computation made from a source. Its result is valid for any source that gives the same answers. */
export class ReadLog<Source> {
  private readonly reads = new Map<string, Read<Source>>();

  constructor(private source: Source) {}

  /** Returns the result of `ask`, which is called only once for each `key`. */
  read<T>(key: string, ask: (source: Source) => T, isSame = isDeepStrictEqual): T {
    const known = this.reads.get(key);
    if (known) return known.answer as T;
    const answer = ask(this.source);
    this.reads.set(key, { ask, answer, isSame });
    return answer;
  }

  /**
   * Switches to another source and returns true, if that source gives all the same answers. The reads are repeated in
   * their original order, so the source is asked nothing that the computation would not have asked.
   */
  moveTo(source: Source): boolean {
    for (const { ask, answer, isSame } of this.reads.values()) if (!isSame(ask(source), answer)) return false;
    this.source = source;
    return true;
  }
}
