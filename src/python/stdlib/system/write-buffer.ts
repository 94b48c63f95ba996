// Tracks what a script has written to its open files and not yet flushed. The system receives every write at once,
// and asks here what another reader of the file would find.
import type { Span } from "../../../model/source.js";
import type { Call, Frame, Machine } from "../../eval/api.js";
import type { Str } from "../../values/str.js";
import type { Scope, Value } from "../../values/values.js";

export interface Unflushed {
  readonly path: Str;
  /** The call that opened the file. */
  readonly at: Span;
  /** The text that is on disk. It has a hole where a flush may or may not have happened. */
  readonly flushed: Str;
}

const buffers = new WeakMap<Machine, WriteBuffer[]>();

export class WriteBuffer {
  /** The key in `Machine.process` that holds the flushed text, or null once the file is closed. */
  private readonly key: string;
  private isEntered = false;
  private variable: { scope: Scope; name: string; file: Value; frame: Frame | undefined } | undefined;

  constructor(
    private readonly opening: Call,
    private readonly path: Str,
  ) {
    const { m } = opening;
    const others = buffersOf(m);
    this.key = `.flushed${others.length}`;
    buffers.set(m, [...others, this]);
    this.flush();
  }

  flush(): void {
    const { opening, path } = this;
    this.close();
    if (opening.m.system.test(opening, path, "isfile") !== true) return;
    opening.m.edit(opening.m.process).set(this.key, opening.m.system.read(opening, path, false));
  }

  close(): void {
    const { m } = this.opening;
    m.edit(m.process).set(this.key, null);
  }

  enter(): void {
    this.isEntered = true;
  }

  assignTo(scope: Scope, name: string, file: Value): void {
    this.variable = { scope, name, file, frame: this.opening.m.frames.at(-1) };
  }

  /** Tells whether something certainly refers to the file. Python closes a file as soon as nothing does. */
  private get isReferenced(): boolean {
    if (this.isEntered || !this.variable) return this.isEntered;
    const { scope, name, file, frame } = this.variable;
    const isRunning =
      scope.kind === "module" || (frame !== undefined && this.opening.m.frames.includes(frame));
    return isRunning && scope.data.get(name) === file;
  }

  get unflushed(): Unflushed | undefined {
    const { opening, path } = this;
    const flushed = opening.m.narrow(opening.m.process.data.get(this.key) ?? null);
    return flushed !== null && this.isReferenced
      ? { path, at: opening.at, flushed: opening.asStr(flushed) }
      : undefined;
  }
}

function buffersOf(m: Machine): readonly WriteBuffer[] {
  const all = buffers.get(m) ?? [];
  m.countSteps(all.length >> 3);
  return all;
}

export function unflushedFiles(m: Machine): Unflushed[] {
  return buffersOf(m).flatMap((buffer) => buffer.unflushed ?? []);
}
