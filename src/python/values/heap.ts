// Mutable state that can be wound back, so that both branches of an unknown condition run from the same start
// and their results are joined.
import type { Unknown } from "../../model/source.js";

/** A condition that is unknown. Guards are compared by identity, and each has an opposite. */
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

/** The condition for something that was conditional already, and now depends on `guard` too. */
export function both(guard: Guard, inner: Guard | undefined): Guard {
  return !inner || inner === guard ? guard : newGuard(inner);
}

let clock = 0;

/** Change `data` only through `Heap.edit`. */
export abstract class Cell<T> {
  readonly createdAt = clock;
  editedAt = clock;

  constructor(public data: T) {}

  abstract copy(): T;
  /** The data that is `yes` where `guard` holds, and `no` where it does not. */
  abstract join(guard: Guard, yes: T, no: T): T;
}

interface Change {
  readonly cell: Cell<unknown>;
  readonly before: unknown;
  readonly after: unknown;
}

/** A moment of one path through the script. Versions form a tree. */
export interface Version {
  readonly parent: Version | undefined;
  /** The path that was joined in here. Its effects are among `changes`. */
  readonly joined: Version | undefined;
  readonly depth: number;
  /** The cells that were born from `since` until before `time` were made on the way from the parent. */
  readonly since: number;
  readonly time: number;
  /** Since the parent. */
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
   * Joins another path into the present one, and gives the guard that holds on the other. `keep` says which
   * side's data a cell takes whole, if either.
   */
  join(
    other: Version,
    cause: Unknown,
    keep?: (cell: Cell<unknown>) => "other" | "present" | undefined,
  ): Guard {
    const present = this.save();
    const { left, right, time } = this.paths(other, present);
    const guard = [...other.facts].find((fact) => this.facts.has(opposite(fact))) ?? newGuard(cause);
    // An earlier join can have brought to one path a cell that was made on the other after they parted.
    let shared: readonly Version[] | undefined;
    const isOnBoth = ({ createdAt }: Cell<unknown>) =>
      createdAt < time ||
      (shared ??= this.shared(other, present, time)).some(
        (it) => it.since <= createdAt && createdAt < it.time,
      );
    const theirs = new Map<Cell<unknown>, unknown>();
    for (const { cell, before } of right.toReversed()) if (isOnBoth(cell)) theirs.set(cell, before);
    for (const { cell, after } of left) theirs.set(cell, after);
    // What was made on the other path has no state on this one.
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

  /** The versions after `time` that lead to both of two, through joins too. */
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

  /** The changes from the last common version to each of two, oldest first. */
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

/** Oldest first, from versions that are newest first. `flatMap` takes several times as long as this loop. */
function changesOf(path: readonly Version[]): Change[] {
  const all: Change[] = [];
  for (let i = path.length - 1, version; (version = path[i]); i--)
    for (let j = 0, change; (change = version.changes[j]); j++) all.push(change);
  return all;
}

function sizeOf(data: unknown): number {
  return Array.isArray(data) ? data.length : data instanceof Map ? data.size : 1;
}

/** Joins two sequences: what they begin and end with stands, and the rest of each is conditional. */
export function joinSequences<T>(
  guard: Guard,
  yes: readonly T[],
  no: readonly T[],
  same: (a: T, b: T) => boolean,
  under: (item: T, guard: Guard) => T,
): T[] {
  const agree = (a: T | undefined, b: T | undefined) => a !== undefined && b !== undefined && same(a, b);
  const shorter = Math.min(yes.length, no.length);
  let start = 0;
  while (start < shorter && agree(yes[start], no[start])) start++;
  let end = 0;
  while (start + end < shorter && agree(yes.at(-1 - end), no.at(-1 - end))) end++;
  return [
    ...yes.slice(0, start),
    ...yes.slice(start, yes.length - end).map((item) => under(item, guard)),
    ...no.slice(start, no.length - end).map((item) => under(item, opposite(guard))),
    ...yes.slice(yes.length - end),
  ];
}
