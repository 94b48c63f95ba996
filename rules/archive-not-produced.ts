import { posix } from "node:path";
import type { CheckoutFacts } from "../src/model/checkout.js";
import type { Rule } from "../src/model/rule.js";
import { marks } from "../src/model/source.js";
import { nearest } from "../src/model/text.js";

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

Add the target or generator that makes the zip, or correct the path. When absent code or an unknown value might make
the zip, the finding is \`incomplete-analysis\` instead.`,

  *check({ unproduced }) {
    for (const { builder, archive, source, publishedAt, made } of unproduced) {
      const nearPath = nearest(
        source,
        made.map(({ path }) => path),
      );
      const near =
        made.find(({ path }) => path === nearPath) ??
        made.find(({ path }) => posix.basename(path) === posix.basename(source));
      yield {
        builder,
        archive,
        message: `${builder} publishes ${archive}, but nothing that it runs makes ${source}`,
        help: near
          ? `it makes ${near.path}: correct one of the two paths`
          : "add the target or generator that makes it to the builder, or stop publishing it",
        marks: marks([publishedAt, "published here"], [near?.at, "this makes a zip of a similar name"]),
      };
    }
  },
};
