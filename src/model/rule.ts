// Defines what a rule is and what it returns.
import type { Mark } from "./source.js";

/**
 * How serious a finding is. An `error` makes the command exit 1, and a `warning` does so only beyond
 * `--max-warnings`.
 */
export type Severity = "error" | "warning" | "note";

/** What a rule finds. A job turns it into a `Finding`, with the configured severity. */
export interface Problem {
  /**
   * One line without a full stop. If the problem is in an archive, the message must contain `archive` exactly as it
   * is, because the text report groups messages that differ only in that name.
   */
  readonly message: string;
  /** How to fix the problem. */
  readonly help: string;
  readonly builder?: string | undefined;
  readonly archive?: string | undefined;
  readonly path?: string | undefined;
  /** The places in source files that the problem involves. The line to change comes first. */
  readonly marks?: readonly Mark[] | undefined;
  /** Further facts, each in the form "topic: text". */
  readonly notes?: readonly string[] | undefined;
  /**
   * Goes into the fingerprint, to tell apart problems with the same rule, archive and path. It must hold no line
   * number, so that the fingerprint stays the same when lines move.
   */
  readonly subject?: string | undefined;
  /** Replaces the rule's default severity, for a case that matters less. The configuration overrides both. */
  readonly severity?: Severity | undefined;
  /**
   * The faults with a common cause that this problem reports together. The problem is ignored when an ignore matches
   * the problem itself, or when every one of these faults is ignored.
   */
  readonly merged?: readonly { readonly rule: string; readonly path: string }[] | undefined;
}

export interface RuleInfo {
  readonly id: string;
  /** The default severity. A rule that is `off` reports only when the configuration gives it a severity. */
  readonly severity: Severity | "off";
  /** One sentence that says when the rule reports a problem. */
  readonly summary: string;
  /**
   * The rule's page, in Markdown without a title. It says why the rule matters, gives an example and says how to fix
   * the problem.
   */
  readonly page: string;
}

/** A pure check over facts that a job has gathered. */
export interface Rule<Facts> extends RuleInfo {
  check(facts: Facts): Iterable<Problem>;
}

/** A problem with the rule that raised it. */
export interface RuleProblem extends Problem {
  readonly rule: RuleInfo;
}

export function runRules<Facts>(rules: readonly Rule<Facts>[], facts: Facts): RuleProblem[] {
  return rules.flatMap((rule) => Array.from(rule.check(facts), (problem) => ({ ...problem, rule })));
}
