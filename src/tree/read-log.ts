import { isDeepStrictEqual } from "node:util";

interface Read<Source> {
  readonly ask: (source: Source) => unknown;
  readonly answer: unknown;
  readonly isSame: (a: unknown, b: unknown) => boolean;
}

/** What a computation has read from a source. Its result holds for any other source that gives the same answers. */
export class ReadLog<Source> {
  private readonly reads = new Map<string, Read<Source>>();

  constructor(private source: Source) {}

  /** `key` names the question, which is put to the source only once. */
  read<T>(key: string, ask: (source: Source) => T, isSame = isDeepStrictEqual): T {
    const known = this.reads.get(key);
    if (known) return known.answer as T;
    const answer = ask(this.source);
    this.reads.set(key, { ask, answer, isSame });
    return answer;
  }

  /**
   * Reads from another source from now on, if that gives all the same answers. They are checked in their first order,
   * so the source is asked nothing that the computation would not have asked it.
   */
  moveTo(source: Source): boolean {
    for (const { ask, answer, isSame } of this.reads.values()) if (!isSame(ask(source), answer)) return false;
    this.source = source;
    return true;
  }
}
