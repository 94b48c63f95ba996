// Finds the GN args that a user gives and that no build file reads.
import type { Config } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import type { Gap } from "../../model/facts/checkout.js";
import type { SourceFile } from "../../model/source.js";
import { nearest } from "../../model/text.js";

interface GivenArgs {
  readonly config: Config;
  readonly gnArgs?: Config["gnArgs"] | undefined;
  readonly builders?: readonly string[] | undefined;
}

/** Returns a gap for each unread arg. Throws `InputError` when an arg on the command line looks like a typo. */
export function unreadArgs(
  { config, gnArgs = {}, builders = [] }: GivenArgs,
  files: readonly SourceFile[],
): Gap[] {
  // The config's args apply to every run, and may be meant for a builder that this run leaves out.
  const names = Object.keys({ ...(builders.length === 0 && config.gnArgs), ...gnArgs });
  if (names.length === 0) return [];
  const words = new Set(
    files.flatMap(({ text }) => text.replace(/^\s*#.*/gm, "").match(/[a-z_]\w*/gi) ?? []),
  );
  return names.flatMap((name) => {
    if (words.has(name)) return [];
    const meant = nearest(name, words);
    if (meant && name in gnArgs)
      throw new InputError(`no build file reads --gn-arg ${name}: did you mean ${meant}?`);
    const cause = {
      reason: "no build file that the zips need reads it",
      at: name in gnArgs ? undefined : config.gnArgsAt?.[name],
      remedy: meant ? `did you mean ${meant}?` : "correct its name, or leave it out",
    };
    return { question: `what the GN arg ${name} is meant to change`, cause };
  });
}
