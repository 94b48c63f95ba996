// Reports the containers that `verify` and `audit` did not open.
import { unopenedContainer } from "../../../rules/signature/unopened-container.js";
import { InputError } from "../../model/errors.js";
import type { Unopened, UnopenedFacts } from "../../model/facts/container.js";
import type { RuleProblem } from "../../model/rule.js";
import { runWithLimit } from "./finding-limit.js";
import { someOf } from "./signature-report.js";

/** An app with a Java runtime holds hundreds of jars, so the list is capped to keep the report readable. */
export const ARCHIVES_LISTED = 25;

const CAVEATS: Readonly<Record<Unopened["why"], string>> = {
  "image-files": "the files inside disk images",
  encrypted: "encrypted disk images",
  unsupported: "archives in a format that is not read",
  unreadable: "archives that could not be opened",
  bundled: "archives inside bundles (`verify --notarizable` opens those that it can)",
  "invalid-package": "the payload of invalid packages",
};

export function listArchives(paths: readonly string[]): string {
  return someOf([...new Set(paths)], ARCHIVES_LISTED);
}

/** Returns one clause for each reason why containers were not opened, to follow "not checked:". */
export function unopenedCaveats(unopened: readonly Unopened[]): string[] {
  return Object.entries(CAVEATS).flatMap(([why, caveat]) => {
    const paths = unopened.filter((it) => it.why === why).map(({ path }) => path);
    return paths.length > 0 ? `${caveat}: ${listArchives(paths)}` : [];
  });
}

/** Returns the `unopened-container` warnings for the input called `name`. */
export function unopenedProblems(
  unopened: readonly Unopened[],
  name: string,
  place: Omit<UnopenedFacts, "container">,
): RuleProblem[] {
  const facts = unopened.map((container) => ({ ...place, container }));
  return runWithLimit(unopenedContainer, facts, name, place);
}

/** Returns the error for an input in which no code was found. */
export function nothingToVerify(
  input: { readonly location: string; readonly name: string },
  {
    unsignable,
    unopened,
  }: { readonly unsignable: readonly string[]; readonly unopened: readonly Unopened[] },
): InputError {
  const containers = unopened.map(({ path, format }) => `${path === input.name ? "it" : path} is ${format}`);
  const reason =
    containers.length > 0
      ? `${someOf(containers)}, which codesign-audit does not open; unpack it, and verify the folder`
      : unsignable.length > 0
        ? "dSYMs, object files and static libraries carry no signature"
        : "found no bundle or Mach-O file";
  return new InputError(`nothing to verify in ${input.location}: ${reason}`);
}
