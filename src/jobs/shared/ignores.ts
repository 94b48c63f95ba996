import { RULE_IDS } from "../../../rules/index.js";
import { unusedIgnore } from "../../../rules/source/unused-ignore.js";
import type { UnusedIgnore } from "../../../rules/source/unused-ignore.js";
import { hasWildcard, matchesGlob } from "../../config/glob.js";
import { inlineIgnores } from "../../config/inline.js";
import type { InlineIgnore } from "../../config/inline.js";
import type { Config, Ignore } from "../../model/config.js";
import { runRules } from "../../model/rule.js";
import type { Raised, RuleInfo } from "../../model/rule.js";
import { positionAt } from "../../model/source.js";
import type { SourceFile } from "../../model/source.js";
import { nearest } from "../../model/text.js";

/** What a run looked at, which tells whether it could have matched an ignore. */
export interface Coverage {
  readonly rules: readonly RuleInfo[];
  /** The names of the archives that it judged. */
  readonly archives?: readonly string[] | undefined;
  /** The names of all archives that a checkout publishes, when the run has seen every one. */
  readonly published?: readonly string[] | undefined;
  /** The GN files and scripts that it read. */
  readonly sources?: Iterable<SourceFile> | undefined;
  /**
   * True when it judged every archive of a checkout. Otherwise an ignore may be meant for an archive or input
   * of another run, and only one that names a judged archive exactly is reported as unmatched.
   */
  readonly wholeCheckout?: boolean | undefined;
}

function covers(glob: string | undefined, value: string | undefined): boolean {
  return glob === undefined || (value !== undefined && matchesGlob(glob, value));
}

function couldHaveMatched({ archive }: Ignore, { archives = [], wholeCheckout = false }: Coverage): boolean {
  if (archive === undefined) return wholeCheckout;
  return (wholeCheckout || !hasWildcard(archive)) && archives.some((name) => matchesGlob(archive, name));
}

/** The globs of the configuration that match no archive of a checkout. */
function unmatchedGlobs(
  { ignore, unsignedArchives }: Config,
  { published, rules }: Coverage,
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
export function applyIgnores(raised: readonly Raised[], config: Config, coverage: Coverage): Raised[] {
  const commentsByFile = new Map<string, readonly InlineIgnore[]>();
  const silenced = new Map<Ignore | InlineIgnore, Set<string>>();

  function commentsIn(file: SourceFile): readonly InlineIgnore[] {
    const comments = commentsByFile.get(file.path) ?? inlineIgnores(file);
    commentsByFile.set(file.path, comments);
    return comments;
  }

  function stands({ rule: { id }, archive, path, marks = [], merged = [] }: Raised): boolean {
    const configured = (rule: string, at: string | undefined) =>
      config.ignore.filter((it) => it.rule === rule && covers(it.archive, archive) && covers(it.path, at));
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
    const ran = config.rules[rule] !== "off" && coverage.rules.some(({ id }) => id === rule);
    if (!ran || silenced.get(ignore)?.has(rule)) return [];
    const glob = "path" in ignore ? ignore.path?.toLowerCase() : undefined;
    const near = glob && raised.find((it) => it.rule.id === rule && covers(glob, it.path?.toLowerCase()));
    const isCase = near && "path" in ignore && !covers(ignore.path, near.path);
    return [{ why: "no-match", rule, nearest: isCase ? near.path : undefined, at: ignore.at }];
  }

  function faultsOf(comment: InlineIgnore): UnusedIgnore[] {
    const { rules, reason, at } = comment;
    if (rules.length === 0) return [{ why: "malformed", at }];
    return rules.flatMap((rule): UnusedIgnore[] => {
      if (!RULE_IDS.includes(rule))
        return [{ why: "unknown-rule", rule, nearest: nearest(rule, RULE_IDS), at }];
      if (reason === "") return [{ why: "no-reason", rule, at }];
      return coverage.wholeCheckout ? unmatched(comment, rule) : [];
    });
  }

  const standing = raised.filter(stands);
  for (const file of coverage.sources ?? []) commentsIn(file);
  const unused = [
    ...unmatchedGlobs(config, coverage),
    ...config.ignore.filter((it) => couldHaveMatched(it, coverage)).flatMap((it) => unmatched(it, it.rule)),
    ...[...commentsByFile.values()].flat().flatMap(faultsOf),
  ];
  return [...standing, ...runRules([unusedIgnore], unused).filter(stands)];
}
