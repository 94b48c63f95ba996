// Reports a zip that a builder uploads and does not build.
import { posix } from "node:path";
import type { CheckoutFacts } from "../../src/model/facts/checkout.js";
import type { Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";
import { nearest } from "../../src/model/text.js";

export const archiveNotProduced: Rule<CheckoutFacts> = {
  id: "archive-not-produced",
  severity: "error",
  summary: "A builder publishes a zip that its targets and generators provably do not make.",
  page: `A builder file names the zips to upload, and separately the targets and generators to run. When the two disagree,
the upload fails after the whole build has run, often only after the merge.

\`\`\`diff
 "include_paths": ["out/ci/host_release/zip_archives/darwin-x64/subset.zip"],
 ...
-"targets": ["flutter/build/archives:artifacts"]
+"targets": ["flutter/build/archives:artifacts", "flutter/tools/subset"]
\`\`\`

The finding names the cause where the checkout shows one:

| Cause | What to do |
|---|---|
| The generator's script is not in the checkout. This is one finding for all of its zips | Restore it, or correct the task's \`script\` |
| A condition in a build file or script is false for this build | Change the condition, the build's flags or the task's parameters |
| A name in \`ninja.targets\` is not a target | Correct the name |
| A target makes the zip, and the build does not lead to it | Add it to \`ninja.targets\` |
| A zip of a similar path is made | Correct one of the two paths |

When third-party code or an unknown value might make the zip, the finding is \`incomplete-analysis\` instead.`,

  *check({ unproduced }) {
    for (const { builder, archive, source, publishedAt, made, cause, others = [] } of unproduced) {
      const nearPath = nearest(
        source,
        made.map(({ path }) => path),
      );
      const near =
        made.find(({ path }) => path === nearPath) ??
        made.find(({ path }) => posix.basename(path) === posix.basename(source)) ??
        made.find(({ path }) => posix.dirname(path) === posix.dirname(source) && sharesWord(path, source));
      yield {
        builder,
        archive,
        message: `${builder} publishes ${archive}, but nothing that it runs makes ${source}${cause ? `, because ${cause.reason}` : ""}`,
        help:
          cause?.remedy ??
          (near
            ? `it makes ${near.path}${difference(source, near.path)}: correct one of the two paths`
            : "add the target or generator that makes it to the builder, or stop publishing it"),
        marks: marks(
          [cause?.at, "the cause"],
          [publishedAt, "published here"],
          [cause ? undefined : near?.at, "this makes a zip of a similar name"],
        ),
        notes: others.length > 0 ? [`also not made: ${others.join(", ")}`] : [],
      };
    }
  },
};

function sharesWord(a: string, b: string): boolean {
  const wordsOf = (path: string) => posix.basename(path, ".zip").split(/[\W_]+/);
  return wordsOf(a).some((word) => wordsOf(b).includes(word));
}

function difference(a: string, b: string): string {
  return a.toLowerCase() === b.toLowerCase() ? ", which differs only in letter case" : "";
}
