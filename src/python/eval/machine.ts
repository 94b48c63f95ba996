// One run of a script: its limits, and the paths that unknown conditions split it into.
import { isEnabled } from "../../model/shortcuts.js";
import type { Span, Unknown } from "../../model/source.js";
import { MAX_CALL_DEPTH, MAX_STEPS, MAX_TEXT_LENGTH } from "../limits.js";
import { Heap, opposite, type Cell, type Version } from "../values/heap.js";
import type { Str } from "../values/str.js";
import { either, Names, UnknownValue, type Class, type Truth, type Value } from "../values/values.js";
import type { Library } from "./library.js";
import { Raised, type Check } from "./raised.js";
import type { System } from "./system.js";

/** A limit is passed. No script can catch it. */
export class Stopped extends Error {
  constructor(readonly why: Unknown) {
    super(why.reason);
  }
}

/** How a statement ends: undefined when the next one runs. */
export type Outcome =
  | undefined
  | Raised
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value: Value; check?: Check };

/** A path that has left its statement early, and waits for the present one at the place where it lands. */
export interface SuspendedPath {
  readonly outcome: Outcome;
  readonly version: Version;
  readonly cause: Unknown;
}

export interface Frame {
  /** The call. */
  readonly at: Span;
  /** For `super()`: the first argument, and the class that defines the function. */
  readonly self?: Value | undefined;
  readonly owner?: Class | undefined;
  readonly onYield?: ((value: Value) => void) | undefined;
}

export function isFailureStatus(outcome: Outcome): boolean {
  return outcome?.kind === "return" && typeof outcome.value === "number" && outcome.value !== 0;
}

export class Machine {
  readonly heap = new Heap((steps) => this.charge(steps));
  readonly frames: Frame[] = [];
  readonly suspended: SuspendedPath[] = [];
  readonly modules = new Map<string, Value>();
  /** The working folder, and the environment variables that the script has set. */
  readonly process = new Names();
  /** The exceptions being handled. */
  readonly handling: Raised[] = [];
  /** The checks that ended in the return of a failure status. */
  readonly failedChecks: Check[] = [];
  /** Told of the next list that is tested or looped over. */
  onListRead: ((list: Span) => void) | undefined;
  /** The first thing printed since the latest `if` was entered, which is how scripts say why they give up. */
  firstPrinted: Value | undefined;
  steps = 0;
  readonly cachesPureCalls = isEnabled("pure-calls");
  readonly cachesArguments = isEnabled("declared-arguments");

  constructor(
    readonly library: Library,
    readonly system: System,
    readonly argv: readonly Str[],
    /** The statement being run. */
    public at: Span,
    /** The checks that are passed over when they fail. */
    readonly ignoredChecks: ReadonlySet<Span>,
    /** The state of `system`. */
    private readonly systemState?: Cell<unknown>,
  ) {}

  charge(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) this.stop(`the script takes more than ${MAX_STEPS} steps`);
  }

  /** Call it before making a string that may be long. */
  countTextSteps(length: number): void {
    if (length > MAX_TEXT_LENGTH)
      this.stop(`the script makes a string of more than ${MAX_TEXT_LENGTH} characters`);
    this.charge(length >> 5);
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

  /** What the present path already knows of a guard. */
  decide(truth: Truth): Truth {
    if (typeof truth === "boolean") return truth;
    const { facts } = this.heap;
    return facts.has(truth) ? true : facts.has(opposite(truth)) ? false : truth;
  }

  /** The value, as far as the present path narrows its options. */
  narrow(value: Value): Value {
    while (value instanceof UnknownValue && value.options) {
      const known = this.decide(value.options.guard);
      if (typeof known !== "boolean") break;
      value = known ? value.options.yes : value.options.no;
    }
    return value;
  }

  /** Gives an exception as an outcome. */
  attempt(run: () => Outcome): Outcome {
    try {
      return run();
    } catch (error) {
      if (error instanceof Raised) return error;
      throw error;
    }
  }

  /** Runs the branch that a truth picks, or both. */
  branch(truth: Truth, yes: () => Outcome, no: () => Outcome): Outcome {
    const guard = this.decide(truth);
    if (typeof guard === "boolean") return guard ? yes() : no();
    const { heap } = this;
    this.charge(20);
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

  /** `branch` for expressions. */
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

  /** Does something where a guard holds. */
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

  /** Applies `use` to each thing that a value may be. */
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
   * Joins the paths that land here: the present one, and those parked since `mark`. Values that they return are
   * joined too. When only parked paths land here, the present one is parked in their stead.
   */
  joinSuspended(mark: number, present: Outcome, landsHere: (outcome: Outcome) => boolean): Outcome {
    if (this.suspended.length === mark) return present;
    this.charge(this.suspended.length - mark);
    const landing: SuspendedPath[] = [];
    for (const path of this.suspended.splice(mark))
      (landsHere(path.outcome) ? landing : this.suspended).push(path);
    const last = landsHere(present) ? undefined : landing.pop();
    if (last) {
      this.suspend(present, last.cause);
      this.heap.restore(last.version);
      present = last.outcome;
    }
    for (const path of landing.reverse()) present = this.join(path, present);
    return present;
  }

  private join({ outcome, version, cause }: SuspendedPath, present: Outcome): Outcome {
    // A function that gives up with a failure status does not put in doubt the files that it otherwise makes.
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

export type { Check } from "./raised.js"; // moved

export { Raised } from "./raised.js"; // moved
