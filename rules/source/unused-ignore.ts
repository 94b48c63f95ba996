// Reports an ignore that has no effect.
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import type { Span } from "../../src/model/source.js";

/** An ignore, in the configuration or in a comment, that silenced nothing. */
export type UnusedIgnore = { readonly at?: Span | undefined } & (
  | { readonly why: "malformed" }
  | { readonly why: "no-reason"; readonly rule: string }
  | { readonly why: "no-match" | "unknown-rule"; readonly rule: string; readonly nearest: string | undefined }
  | {
      readonly why: "no-archive";
      readonly setting: string;
      readonly glob: string;
      readonly nearest: string | undefined;
    }
);

function describe(ignore: UnusedIgnore): { message: string; help: string } {
  switch (ignore.why) {
    case "malformed":
      return {
        message: "this comment is not in the form of an ignore, so it silences nothing",
        help: "write it as `# codesign-audit: ignore[rule] reason`",
      };
    case "no-reason":
      return {
        message: `the ignore of ${ignore.rule} gives no reason, so it silences nothing`,
        help: "say after the closing bracket why the finding is harmless",
      };
    case "unknown-rule":
      return {
        message: `the ignore names ${ignore.rule}, which is not a rule`,
        help: ignore.nearest ? `did you mean ${ignore.nearest}?` : "`codesign-audit rules` lists the rules",
      };
    case "no-match":
      return {
        message: `the ignore of ${ignore.rule} matches no finding`,
        help: ignore.nearest
          ? `did you mean the path ${ignore.nearest}? Letter case counts`
          : "remove it if the fault is fixed, or correct it if it was meant for a finding that is still reported",
      };
    case "no-archive":
      return {
        message: `"${ignore.glob}" in ${ignore.setting} matches no zip of the checkout`,
        help: ignore.nearest
          ? `did you mean ${ignore.nearest}? Letter case and folders count`
          : "correct it or remove it: `codesign-audit explain` lists the zips",
      };
  }
}

export const unusedIgnore: Rule<readonly UnusedIgnore[]> = {
  id: "unused-ignore",
  severity: "warning",
  summary: "An ignore silences nothing: it matches no finding, names no rule or gives no reason.",
  page: `An ignore that stays after its finding is fixed hides the next real fault in the same place. An ignore with a
mistyped rule or no reason silences nothing, though its author believes that it does.

An ignore is reported as unmatched only by a run that could have matched it: its rule ran, and the run saw its
archive or read its file. A lint of a whole checkout also reports a glob in \`ignore\` or \`unsignedArchives\` that
matches none of its zips, and names the zip that it nearly matches.

## Example

\`\`\`gn
metadata = {
  # codesign-audit: ignore[library-with-entitlement]
  entitlement_file_path = [ "libplugin.dylib" ]
}
\`\`\`

## How to fix it

Remove the ignore if the fault is gone. Otherwise give the rule's exact id and a reason, on the line that the
finding points at or just above it.

\`\`\`gn
metadata = {
  # codesign-audit: ignore[library-with-entitlements] Our signer keeps them.
  entitlement_file_path = [ "libplugin.dylib" ]
}
\`\`\`
`,
  check: (ignores) =>
    ignores.map((ignore) => ({
      ...describe(ignore),
      marks: marks([ignore.at, "this ignore"]),
      subject: "rule" in ignore ? ignore.rule : "glob" in ignore ? ignore.glob : ignore.why,
    })),
};
