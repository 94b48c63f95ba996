// Reports each absent file or folder once, however many zips depend on it.
import { SourceError } from "../../../model/errors.js";
import type { Archive } from "../../../model/facts/archive.js";
import type { CheckoutFacts } from "../../../model/facts/checkout.js";
import { pathNotInCheckout } from "../../../model/source.js";
import type { Diagnostics, BlockedCheck } from "../files/diagnostics.js";
import type { AbsentFiles } from "./files.js";
import { unknownsOf } from "./unknowns.js";

/**
 * Adds the absent files to `diagnostics`. In a git repository an absent build file is an error, since the repository is
 * what gets built. Any other tree may be a partial copy, so the same file gives a warning there.
 */
export function reportAbsentFiles(
  absent: AbsentFiles,
  diagnostics: Diagnostics,
  archives: readonly Archive[],
  isInRepository: boolean,
): NonNullable<CheckoutFacts["absent"]> {
  const { paths } = absent;
  // A file that no zip is known to need is reported only when there is a DEPS file to show that a sync would not fetch
  // it.
  const required = isInRepository ? absent.requiredByGn() : [];
  const unneeded: BlockedCheck[] =
    required.length > 0 && paths.depsText !== "" ? required.map((file) => ({ file })) : [];
  const byFolder = new Map<string, [BlockedCheck, ...BlockedCheck[]]>();
  for (const check of [...diagnostics.blockedChecks, ...unneeded]) {
    const key = paths.outermost(check.file.path);
    const known = byFolder.get(key);
    if (known) known.push(check);
    else byFolder.set(key, [check]);
  }

  const reported = new Set<string>();
  for (const [key, checks] of byFolder) {
    const script = checks.find(({ unproduced }) => unproduced);
    const { path, at } = (script ?? checks[0]).file;
    const meant = paths.nearMatch(path);
    const reason = `//${path} is not in the checkout${key === path ? "" : `, nor is anything in //${key}`}`;
    const remedy = meant
      ? `did you mean //${meant}?`
      : isInRepository || script
        ? "restore the file, or correct the line that names it"
        : "lint a whole checkout, or a sparse one that git can complete";
    const affected = [...new Set(checks.flatMap(({ archive }) => archive ?? []))];
    if (script?.unproduced) {
      const others = affected.filter((name) => name !== script.archive);
      diagnostics.unproduced.push({
        ...script.unproduced,
        cause: { reason: `the script ${reason}`, remedy, at },
        others,
      });
    } else if (isInRepository || meant) diagnostics.addError(new SourceError(reason, at, remedy));
    else {
      const cause = { reason, at, remedy, absent: key };
      for (const { archive, builder, file } of checks)
        diagnostics.gaps.push({
          builder,
          archive,
          question: archive ? `what ${archive} holds` : `what ${file.path} publishes`,
          cause,
        });
      continue;
    }
    reported.add(key);
  }

  const causes = [
    ...diagnostics.gaps.map(({ cause }) => cause),
    ...archives.flatMap((it) => Object.values(unknownsOf(it)).flat()),
  ];
  const named = [...new Set(causes.flatMap((cause) => pathNotInCheckout(cause) ?? []))].filter((path) =>
    paths.lacks(path),
  );
  return { folderOf: new Map(named.map((path) => [path, paths.outermost(path)])), reported };
}
