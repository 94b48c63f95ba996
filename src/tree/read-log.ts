import { isDeepStrictEqual } from "node:util";

interface Read<Source> {
  readonly answer: unknown;
  readonly holdsFor: (source: Source) => boolean;
}

/** What a computation has read from a source. Its result holds for any other source that gives the same answers. */
export class ReadLog<Source> {
  private readonly reads = new Map<string, Read<Source>>();

  constructor(private source: Source) {}

  /** `key` names the question, which is put to the source only once. */
  read<T>(key: string, ask: (source: Source) => T, isSame: (a: T, b: T) => boolean = isDeepStrictEqual): T {
    const known = this.reads.get(key);
    if (known) return known.answer as T;
    const answer = ask(this.source);
    this.reads.set(key, { answer, holdsFor: (source) => isSame(ask(source), answer) });
    return answer;
  }

  /**
   * Reads from another source from now on, if that gives all the same answers. They are checked in their first order,
   * so the source is asked nothing that the computation would not have asked it.
   */
  moveTo(source: Source): boolean {
    for (const { holdsFor } of this.reads.values()) if (!holdsFor(source)) return false;
    this.source = source;
    return true;
  }
}
