// Builds the summary of `lint`: what was checked, what changed since the base, and the fixes.
import type { BinaryChange, Fix, LintReport } from "../../model/reports/lint.js";
import { count } from "../../model/text.js";
import { diffLines } from "../text/diff.js";
import { styled, table } from "../text/lines.js";
import type { Line } from "../text/lines.js";

const SHORT_COMMIT = 10;

export function lintSummary(report: LintReport, dryRun: boolean): Line[] {
  const { base, fixes, diff = "" } = report;
  const blocks = [
    [checkedLine(report)],
    base ? changeLines(base) : [],
    fixes ? fixLines(fixes, dryRun) : [],
    dryRun ? diffLines(diff) : [],
  ];
  return blocks
    .filter((block) => block.length > 0)
    .flatMap((block, index) => (index > 0 ? ["", ...block] : block));
}

function checkedLine({ archives }: LintReport): string {
  const binaries = archives.reduce((sum, archive) => sum + archive.binaries.length, 0);
  const builders = new Set(archives.flatMap(({ builder }) => builder ?? [])).size;
  const from = builders > 0 ? `, from ${count(builders, "builder")}` : "";
  return `Checked ${count(archives.length, "zip")} with ${count(binaries, "binary", "binaries")}${from}.`;
}

function changeLines({ commit, changes, knownFindings }: NonNullable<LintReport["base"]>): Line[] {
  const since = `since ${commit.slice(0, SHORT_COMMIT)}`;
  const known =
    knownFindings > 0 ? [`Left out: ${count(knownFindings, "finding")} that the base has too.`] : [];
  if (changes.length === 0) return [`No binary is added, removed or moved ${since}.`, ...known];
  const rows = new Map(
    changes.map((it) => [it.archive, it.change, it.path, listsOf(it)]).map((row) => [row.join("\0"), row]),
  );
  return [styled("strong", `Changes ${since}:`), ...table([...rows.values()], "  "), ...known];
}

function listsOf({ change, from, to }: BinaryChange): string {
  const [before, after] = [from ?? "no list", to ?? "no list"];
  return change === "moved" ? `${before} -> ${after}` : change === "added" ? after : before;
}

function fixLines(fixes: readonly Fix[], dryRun: boolean): Line[] {
  if (fixes.length === 0) return ["Nothing to fix automatically."];
  return fixes.flatMap(({ description, files, listed }) => {
    const paths = (some: Fix["listed"]) => [...new Set(some.map(({ path }) => path))].join(", ");
    const granted = paths(listed.filter(({ list }) => list === "entitlements.txt"));
    return [
      [
        styled("good", dryRun ? "would fix" : "fixed"),
        listed.length > 0 ? ` ${paths(listed)}` : "",
        `: ${description}`,
      ],
      ...files.map((file) => `  in ${file}`),
      ...(granted
        ? [
            [
              styled("warning", "  this grants entitlements"),
              ` to ${granted}, such as JIT and unsigned libraries: check that it needs them`,
            ],
          ]
        : []),
    ];
  });
}
