import type { Mark } from "./source.js";

export type Severity = "error" | "warning" | "note";

/** What a rule finds. A job turns it into a `Finding`, with the configured severity. */
export interface Problem {
  /** One line, no full stop. It names the archive, if there is one, by `archive` exactly. */
  readonly message: string;
  /** How to mend it. */
  readonly help: string;
  readonly builder?: string | undefined;
  readonly archive?: string | undefined;
  readonly path?: string | undefined;
  /** The line to change comes first. */
  readonly marks?: readonly Mark[] | undefined;
  /** Further facts, each as "topic: text". */
  readonly notes?: readonly string[] | undefined;
  /** Tells apart problems of one rule, archive and path in the fingerprint. It holds no line number. */
  readonly subject?: string | undefined;
  /** Stands in for the rule's default severity, for a case that matters less. The config wins over both. */
  readonly severity?: Severity | undefined;
  /**
   * The faults with one cause that this problem reports together. An ignore may name the problem itself, or
   * ignores may name each of these.
   */
  readonly merged?: readonly { readonly rule: string; readonly path: string }[] | undefined;
}

export interface RuleInfo {
  readonly id: string;
  /** The default. A rule that is `off` reports only where the configuration gives it a severity. */
  readonly severity: Severity | "off";
  /** One sentence: when it fires. */
  readonly summary: string;
  /** Markdown, without a title: why it matters, an example, and how to mend it. */
  readonly page: string;
}

/** A pure check over facts that a job has gathered. */
export interface Rule<Facts> extends RuleInfo {
  check(facts: Facts): Iterable<Problem>;
}

/** A problem with the rule that raised it. */
export interface Raised extends Problem {
  readonly rule: RuleInfo;
}

export function runRules<Facts>(rules: readonly Rule<Facts>[], facts: Facts): Raised[] {
  return rules.flatMap((rule) => Array.from(rule.check(facts), (problem) => ({ ...problem, rule })));
}
