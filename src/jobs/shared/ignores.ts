// Applies the ignores of the configuration and of source comments, and finds those that silence nothing.
import { RULE_IDS } from "../../../rules/index.js";
import { unusedIgnore } from "../../../rules/source/unused-ignore.js";
import type { UnusedIgnore } from "../../../rules/source/unused-ignore.js";
import { hasWildcard, matchesGlob } from "../../config/glob.js";
import { inlineIgnores } from "../../config/inline.js";
import type { InlineIgnore } from "../../config/inline.js";
import type { Config, Ignore } from "../../model/config.js";
import { runRules } from "../../model/rule.js";
import type { RuleProblem, RuleInfo } from "../../model/rule.js";
import { positionAt } from "../../model/source.js";
import type { SourceFile } from "../../model/source.js";
import { nearest } from "../../model/text.js";

/** What a run looked at, which decides whether an ignore could have matched in that run. */
export interface RunScope {
  readonly rules: readonly RuleInfo[];
  /** The names of the archives that the run checked. */
  readonly archives?: readonly string[] | undefined;
  /** The names of all archives that a checkout publishes, when the run has seen every one. */
  readonly published?: readonly string[] | undefined;
  /** The GN files and scripts that the run read. */
  readonly sources?: Iterable<SourceFile> | undefined;
  /**
   * Whether the run checked every archive of a checkout. If not, an ignore may be meant for the input of another run,
   * so it is reported as unmatched only when it names a checked archive exactly.
   */
  readonly wholeCheckout?: boolean | undefined;
}

function globAllows(glob: string | undefined, value: string | undefined): boolean {
  return glob === undefined || (value !== undefined && matchesGlob(glob, value));
}

function couldHaveMatched({ archive }: Ignore, { archives = [], wholeCheckout = false }: RunScope): boolean {
  if (archive === undefined) return wholeCheckout;
  return (wholeCheckout || !hasWildcard(archive)) && archives.some((name) => matchesGlob(archive, name));
}

/** Returns the globs of the configuration that match no archive of the checkout. */
function unmatchedGlobs(
  { ignore, unsignedArchives }: Config,
  { published, rules }: RunScope,
): UnusedIgnore[] {
  const globs = [
    ...ignore
      .filter(({ rule }) => rules.some(({ id }) => id === rule))
      .map((it) => ({ ...it, setting: "ignore" })),
    ...unsignedArchives.map((it) => ({ ...it, setting: "unsignedArchives" })),
  ];
  return globs.flatMap(({ archive: glob, setting, at }): UnusedIgnore[] => {
    if (glob === undefined || !published || published.some((name) => matchesGlob(glob, name))) return [];
    const meant =
      published.find((name) => matchesGlob(`**/${glob}`.toLowerCase(), name.toLowerCase())) ??
      nearest(glob, published);
    return [{ why: "no-archive", setting, glob, nearest: meant, at }];
  });
}

/** Drops the problems that an ignore silences, and adds one for each ignore that silences none. */
export function applyIgnores(raised: readonly RuleProblem[], config: Config, scope: RunScope): RuleProblem[] {
  const commentsByFile = new Map<string, readonly InlineIgnore[]>();
  const silenced = new Map<Ignore | InlineIgnore, Set<string>>();

  function commentsIn(file: SourceFile): readonly InlineIgnore[] {
    const comments = commentsByFile.get(file.path) ?? inlineIgnores(file);
    commentsByFile.set(file.path, comments);
    return comments;
  }

  function isReported({ rule: { id }, archive, path, marks = [], merged = [] }: RuleProblem): boolean {
    const configured = (rule: string, at: string | undefined) =>
      config.ignore.filter(
        (it) => it.rule === rule && globAllows(it.archive, archive) && globAllows(it.path, at),
      );
    const ofMerged = merged.map((fault) => configured(fault.rule, fault.path));
    for (const ignore of new Set(ofMerged.flat())) silenced.set(ignore, new Set([ignore.rule]));
    const ignores = [
      ...configured(id, path),
      ...marks.flatMap(({ span: { file, start } }) =>
        commentsIn(file).filter(
          (it) => it.reason !== "" && it.rules.includes(id) && it.line === positionAt(file, start).line,
        ),
      ),
    ];
    for (const ignore of ignores) silenced.set(ignore, (silenced.get(ignore) ?? new Set<string>()).add(id));
    return ignores.length === 0 && (merged.length === 0 || ofMerged.some((found) => found.length === 0));
  }

  function unmatched(ignore: Ignore | InlineIgnore, rule: string): UnusedIgnore[] {
    const ran = config.rules[rule] !== "off" && scope.rules.some(({ id }) => id === rule);
    if (!ran || silenced.get(ignore)?.has(rule)) return [];
    const glob = "path" in ignore ? ignore.path?.toLowerCase() : undefined;
    const near = glob && raised.find((it) => it.rule.id === rule && globAllows(glob, it.path?.toLowerCase()));
    const isCase = near && "path" in ignore && !globAllows(ignore.path, near.path);
    return [{ why: "no-match", rule, nearest: isCase ? near.path : undefined, at: ignore.at }];
  }

  function faultsOf(comment: InlineIgnore): UnusedIgnore[] {
    const { rules, reason, at } = comment;
    if (rules.length === 0) return [{ why: "malformed", at }];
    return rules.flatMap((rule): UnusedIgnore[] => {
      if (!RULE_IDS.includes(rule))
        return [{ why: "unknown-rule", rule, nearest: nearest(rule, RULE_IDS), at }];
      if (reason === "") return [{ why: "no-reason", rule, at }];
      return scope.wholeCheckout ? unmatched(comment, rule) : [];
    });
  }

  const reported = raised.filter(isReported);
  for (const file of scope.sources ?? []) commentsIn(file);
  const unused = [
    ...unmatchedGlobs(config, scope),
    ...config.ignore.filter((it) => couldHaveMatched(it, scope)).flatMap((it) => unmatched(it, it.rule)),
    ...[...commentsByFile.values()].flat().flatMap(faultsOf),
  ];
  return [...reported, ...runRules([unusedIgnore], unused).filter(isReported)];
}
