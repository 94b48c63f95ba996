// Holds mutable state that can be saved and restored, so that both branches of an unknown condition run from the same
// state and their results can be joined.
import type { Unknown } from "../../model/source.js";

/** A condition whose truth is unknown. Guards are compared by identity, and each has an opposite. */
export type Guard = Unknown;

const opposites = new WeakMap<Guard, Guard>();

export function newGuard(cause: Unknown): Guard {
  return { ...cause };
}

export function opposite(guard: Guard): Guard {
  let other = opposites.get(guard);
  if (!other) {
    other = newGuard(guard);
    opposites.set(guard, other).set(other, guard);
  }
  return other;
}

/** Returns the guard for something that depends on `guard`, and may have depended on `inner` already. */
export function both(guard: Guard, inner: Guard | undefined): Guard {
  return !inner || inner === guard ? guard : newGuard(inner);
}

let clock = 0;

/** A container of mutable data. Change `data` only through `Heap.edit`, so that the change can be undone. */
export abstract class Cell<T> {
  readonly createdAt = clock;
  editedAt = clock;

  constructor(public data: T) {}

  abstract copy(): T;
  /** Returns data that is `yes` where `guard` holds, and `no` where it does not. */
  abstract join(guard: Guard, yes: T, no: T): T;
}

interface Change {
  readonly cell: Cell<unknown>;
  readonly before: unknown;
  readonly after: unknown;
}

/** A saved state of one path of execution. Versions form a tree. */
export interface Version {
  readonly parent: Version | undefined;
  /** The version that was joined into this one. Its effects are included in `changes`. */
  readonly joined: Version | undefined;
  readonly depth: number;
  /** Cells with `since <= createdAt < time` were created between the parent and this version. */
  readonly since: number;
  readonly time: number;
  /** The changes since the parent. */
  readonly changes: readonly Change[];
  readonly facts: ReadonlySet<Guard>;
}

export class Heap {
  /** The guards that hold on the present path. */
  facts: ReadonlySet<Guard> = new Set();
  private head: Version | undefined;
  private changes: Change[] = [];
  private since = clock;

  constructor(private readonly countSteps: (steps: number) => void) {}

  edit<T>(cell: Cell<T>): T {
    if (this.head && cell.editedAt !== clock) {
      const after = cell.copy();
      this.countSteps(sizeOf(after) >> 2);
      this.changes.push({ cell, before: cell.data, after });
      cell.data = after;
      cell.editedAt = clock;
    }
    return cell.data;
  }

  assume(guard: Guard): void {
    this.countSteps(this.facts.size);
    this.facts = new Set(this.facts).add(guard);
  }

  save(joined?: Version): Version {
    const { head: parent, changes, facts, since } = this;
    const time = (this.since = ++clock);
    this.changes = [];
    return (this.head = { parent, joined, depth: (parent?.depth ?? 0) + 1, since, time, changes, facts });
  }

  restore(version: Version): void {
    const { left, right } = this.paths(this.save(), version);
    for (const { cell, before } of left.toReversed()) cell.data = before;
    for (const { cell, after } of right) cell.data = after;
    this.head = version;
    this.facts = version.facts;
  }

  /**
   * Joins another path into the present path, and returns the guard that holds on the other path. `keep` may name the
   * side whose data a cell takes without a join.
   */
  join(
    other: Version,
    cause: Unknown,
    keep?: (cell: Cell<unknown>) => "other" | "present" | undefined,
  ): Guard {
    const present = this.save();
    const { left, right, time } = this.paths(other, present);
    const guard = [...other.facts].find((fact) => this.facts.has(opposite(fact))) ?? newGuard(cause);
    // A cell that was created after the paths split can still be on both, if an earlier join carried it over.
    let shared: readonly Version[] | undefined;
    const isOnBoth = ({ createdAt }: Cell<unknown>) =>
      createdAt < time ||
      (shared ??= this.shared(other, present, time)).some(
        (it) => it.since <= createdAt && createdAt < it.time,
      );
    const theirs = new Map<Cell<unknown>, unknown>();
    for (const { cell, before } of right.toReversed()) if (isOnBoth(cell)) theirs.set(cell, before);
    for (const { cell, after } of left) theirs.set(cell, after);
    // A cell that was created on the other path has no state on this path, so it takes the other's state.
    for (const [cell, data] of theirs) if (!isOnBoth(cell)) this.replace(cell, data);
    for (const [cell, data] of theirs) {
      const side = keep?.(cell);
      if (!isOnBoth(cell) || side === "present") continue;
      this.countSteps(sizeOf(data));
      this.replace(cell, side === "other" ? data : cell.join(guard, data, cell.data));
    }
    this.facts = new Set([...this.facts].filter((fact) => other.facts.has(fact)));
    this.save(other);
    return guard;
  }

  /** Returns the versions after `time` that are ancestors of both `a` and `b`, counting joins as ancestry. */
  private shared(a: Version, b: Version, time: number): Version[] {
    const leadingTo = (last: Version) => {
      const found = new Set([last]);
      for (const { parent, joined } of found) {
        if (parent && parent.time > time) found.add(parent);
        if (joined && joined.time > time) found.add(joined);
      }
      this.countSteps(found.size);
      return found;
    };
    const ofA = leadingTo(a);
    return [...leadingTo(b)].filter((version) => ofA.has(version));
  }

  private replace(cell: Cell<unknown>, after: unknown): void {
    this.changes.push({ cell, before: cell.data, after });
    cell.data = after;
  }

  /** Returns the changes from the last common ancestor to `a` and to `b`, oldest first. */
  private paths(a: Version, b: Version): { left: Change[]; right: Change[]; time: number } {
    const left: Version[] = [];
    const right: Version[] = [];
    while (a !== b) {
      if (a.depth >= b.depth) {
        left.push(a);
        a = a.parent ?? b;
      } else {
        right.push(b);
        b = b.parent ?? a;
      }
    }
    this.countSteps(left.length + right.length);
    return { left: changesOf(left), right: changesOf(right), time: a.time };
  }
}

/** Returns the changes, oldest first, of versions that are listed newest first. `flatMap` is several times slower. */
function changesOf(path: readonly Version[]): Change[] {
  const all: Change[] = [];
  for (let i = path.length - 1, version; (version = path[i]); i--)
    for (let j = 0, change; (change = version.changes[j]); j++) all.push(change);
  return all;
}

function sizeOf(data: unknown): number {
  return Array.isArray(data) ? data.length : data instanceof Map ? data.size : 1;
}

/** Joins two sequences. Their common prefix and suffix stay as they are, and the other items become conditional. */
export function joinSequences<T>(
  guard: Guard,
  yes: readonly T[],
  no: readonly T[],
  same: (a: T, b: T) => boolean,
  withGuard: (item: T, guard: Guard) => T,
): T[] {
  const agree = (a: T | undefined, b: T | undefined) => a !== undefined && b !== undefined && same(a, b);
  const shorter = Math.min(yes.length, no.length);
  let start = 0;
  while (start < shorter && agree(yes[start], no[start])) start++;
  let end = 0;
  while (start + end < shorter && agree(yes.at(-1 - end), no.at(-1 - end))) end++;
  return [
    ...yes.slice(0, start),
    ...yes.slice(start, yes.length - end).map((item) => withGuard(item, guard)),
    ...no.slice(start, no.length - end).map((item) => withGuard(item, opposite(guard))),
    ...yes.slice(yes.length - end),
  ];
}
