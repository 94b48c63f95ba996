// Holds the state of one run of a script: its limits, and the paths of execution into which unknown conditions split
// it.
import { isEnabled } from "../../model/shortcuts.js";
import type { Span, Unknown } from "../../model/source.js";
import { MAX_CALL_DEPTH, MAX_STEPS, MAX_TEXT_LENGTH } from "../limits.js";
import { Heap, opposite, type Cell, type Version } from "../values/heap.js";
import type { Str } from "../values/str.js";
import { either, Names, UnknownValue, type Class, type Truth, type Value } from "../values/values.js";
import type { Library } from "./library.js";
import { Raised, type Check } from "./raised.js";
import type { System } from "./system.js";

/** This is thrown when the evaluation cannot go on, as when it passes a limit. No script can catch it. */
export class Stopped extends Error {
  constructor(readonly why: Unknown) {
    super(why.reason);
  }
}

/** The way in which a statement ends. It is undefined when execution continues with the next statement. */
export type Outcome =
  | undefined
  | Raised
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value: Value; check?: Check };

/**
 * A path of execution that left its statement early, as by `return` or `break`. It waits until the present path
 * reaches the place where it continues, and the two are joined there.
 */
export interface SuspendedPath {
  readonly outcome: Outcome;
  readonly version: Version;
  readonly cause: Unknown;
}

export interface Frame {
  /** The place of the call. */
  readonly at: Span;
  /** `super()` needs the call's first argument (`self`) and the class that defines the function (`owner`). */
  readonly self?: Value | undefined;
  readonly owner?: Class | undefined;
  readonly onYield?: ((value: Value) => void) | undefined;
}

export function isFailureStatus(outcome: Outcome): boolean {
  return outcome?.kind === "return" && typeof outcome.value === "number" && outcome.value !== 0;
}

export class Machine {
  readonly heap = new Heap((steps) => this.countSteps(steps));
  readonly frames: Frame[] = [];
  readonly suspended: SuspendedPath[] = [];
  readonly modules = new Map<string, Value>();
  /**
   * The environment variables that the script has used. Keys that begin with a dot hold other state, such as `.cwd`.
   */
  readonly process = new Names();
  /** The exceptions whose `except` blocks are running, outermost first. */
  readonly handling: Raised[] = [];
  /** The checks that ended in the return of a failure status. */
  readonly failedChecks: Check[] = [];
  /** This is called with the literal of each list that is tested or looped over. */
  onListRead: ((list: Span) => void) | undefined;
  /** The first value printed since the latest `if` was entered. Scripts usually print why they are about to fail. */
  firstPrinted: Value | undefined;
  steps = 0;
  readonly cachesPureCalls = isEnabled("pure-calls");
  readonly cachesArguments = isEnabled("declared-arguments");

  constructor(
    readonly library: Library,
    readonly system: System,
    readonly argv: readonly Str[],
    /** The statement that is running. */
    public at: Span,
    /** The checks that are treated as passed when they fail. */
    readonly ignoredChecks: ReadonlySet<Span>,
    /** The state of `system`, which is saved and restored along with the script's variables. */
    private readonly systemState?: Cell<unknown>,
  ) {}

  /** Counts work against the limit on steps, and stops the run when the limit is passed. */
  countSteps(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) this.stop(`the script takes more than ${MAX_STEPS} steps`);
  }

  /** Counts the steps for making or scanning a string, and enforces the limit on its length. Call it beforehand. */
  countTextSteps(length: number): void {
    if (length > MAX_TEXT_LENGTH)
      this.stop(`the script makes a string of more than ${MAX_TEXT_LENGTH} characters`);
    this.countSteps(length >> 5);
  }

  stop(reason: string): never {
    throw new Stopped({ reason, at: this.at });
  }

  enter(frame: Frame): void {
    if (this.frames.length >= MAX_CALL_DEPTH)
      this.stop(`the script's calls nest more than ${MAX_CALL_DEPTH} deep`);
    this.frames.push(frame);
  }

  edit<T>(cell: Cell<T>): T {
    return this.heap.edit(cell);
  }

  /** Returns true or false when the present path has already decided the guard, and otherwise the guard itself. */
  decide(truth: Truth): Truth {
    if (typeof truth === "boolean") return truth;
    const { facts } = this.heap;
    return facts.has(truth) ? true : facts.has(opposite(truth)) ? false : truth;
  }

  /** Returns the value without the outer options that the present path rules out. */
  narrow(value: Value): Value {
    while (value instanceof UnknownValue && value.options) {
      const known = this.decide(value.options.guard);
      if (typeof known !== "boolean") break;
      value = known ? value.options.yes : value.options.no;
    }
    return value;
  }

  /** Runs `run`, and returns a Python exception as an outcome instead of throwing it. */
  attempt(run: () => Outcome): Outcome {
    try {
      return run();
    } catch (error) {
      if (error instanceof Raised) return error;
      throw error;
    }
  }

  /** Runs the branch that the condition selects. When the condition is unknown, runs both and joins their states. */
  branch(truth: Truth, yes: () => Outcome, no: () => Outcome): Outcome {
    const guard = this.decide(truth);
    if (typeof guard === "boolean") return guard ? yes() : no();
    const { heap } = this;
    this.countSteps(20);
    const start = heap.save();
    heap.assume(guard);
    const first = this.attempt(yes);
    const afterFirst = heap.save();
    heap.restore(start);
    heap.assume(opposite(guard));
    const second = this.attempt(no);
    if (first) {
      this.suspended.push({ outcome: first, version: afterFirst, cause: guard });
      return second;
    }
    if (second) {
      this.suspend(second, guard);
      heap.restore(afterFirst);
    } else heap.join(afterFirst, guard);
    return undefined;
  }

  suspend(outcome: Outcome, cause: Unknown): void {
    this.suspended.push({ outcome, version: this.heap.save(), cause });
  }

  /** Does for an expression what `branch` does for a statement, and returns the joined value. */
  choose(truth: Truth, yes: () => Value, no: () => Value): Value {
    const guard = this.decide(truth);
    if (typeof guard === "boolean") return guard ? yes() : no();
    let a: Value | undefined;
    let b: Value | undefined;
    rethrow(
      this.branch(
        guard,
        () => void (a = yes()),
        () => void (b = no()),
      ),
    );
    return a === undefined ? (b ?? null) : b === undefined ? a : either(guard, a, b);
  }

  /** Runs `run` on the paths where the condition holds. */
  when(truth: Truth, run: () => unknown): void {
    if (truth === true) return void run();
    rethrow(
      this.branch(
        truth,
        () => void run(),
        () => undefined,
      ),
    );
  }

  /** Applies `use` to each option of a value, and joins the results. */
  mapOptions(value: Value, use: (value: Value) => Value): Value {
    if (!(value instanceof UnknownValue) || !value.options) return use(value);
    const { guard, yes, no } = value.options;
    return this.choose(
      guard,
      () => this.mapOptions(yes, use),
      () => this.mapOptions(no, use),
    );
  }

  /**
   * Joins the paths that continue here, among the present path and those suspended since `mark`. The values that they
   * return are joined too. When only suspended paths continue here, the present path is suspended in their place.
   */
  joinSuspended(mark: number, present: Outcome, continuesHere: (outcome: Outcome) => boolean): Outcome {
    if (this.suspended.length === mark) return present;
    this.countSteps(this.suspended.length - mark);
    const arriving: SuspendedPath[] = [];
    for (const path of this.suspended.splice(mark))
      (continuesHere(path.outcome) ? arriving : this.suspended).push(path);
    const last = continuesHere(present) ? undefined : arriving.pop();
    if (last) {
      this.suspend(present, last.cause);
      this.heap.restore(last.version);
      present = last.outcome;
    }
    for (const path of arriving.reverse()) present = this.join(path, present);
    return present;
  }

  private join({ outcome, version, cause }: SuspendedPath, present: Outcome): Outcome {
    // A path that returns a failure status is left out of the system's state, so that the files which the function
    // otherwise makes do not become conditional.
    const side = isFailureStatus(outcome) ? "present" : isFailureStatus(present) ? "other" : undefined;
    const guard = this.heap.join(version, cause, (cell) => (cell === this.systemState ? side : undefined));
    if (outcome?.kind !== "return" && present?.kind !== "return") return present;
    const valueOf = (it: Outcome) => (it?.kind === "return" ? it.value : null);
    return { kind: "return", value: either(guard, valueOf(outcome), valueOf(present)) };
  }
}

export function rethrow(outcome: Outcome): void {
  if (outcome instanceof Raised) throw outcome;
}
