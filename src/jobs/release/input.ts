// Which zips a release must have, and where.
import { builderNames, BUILDERS_FOLDER } from "../../engine/builders/builder-file.js";
import { releasedBuilders } from "../../engine/builders/release-builders.js";
import { archiveUrl } from "../../engine/builders/storage.js";
import { publicationsOf } from "../../engine/builders/uploaded-zips.js";
import { InputError, SourceError } from "../../model/errors.js";
import type { MissingArchive, Stage } from "../../model/reports/audit.js";
import { fileAndLine } from "../../model/source.js";
import { compareText } from "../../model/text.js";
import type { FileTree } from "../../tree/tree.js";
import type { Remarks } from "../audit/report.js";

/** Its `url` may hold a password. */
export type PlannedZip = MissingArchive;

export interface Plan {
  /** In order of name. */
  readonly zips: readonly PlannedZip[];
  readonly builders: readonly string[];
}

export function planRelease(
  tree: FileTree,
  stage: Stage,
  baseUrl: string,
  hash: string,
  remarks: Remarks,
): Plan {
  const present = new Set(builderNames(tree));
  const zips = new Map<string, { zip: PlannedZip; rank: number }>();
  const builders: string[] = [];
  for (const { file: builder, restriction } of releasedBuilders(tree, stage)) {
    if (!present.has(builder)) {
      remarks.notChecked.push(`the released builder ${builder}, which is not in ${BUILDERS_FOLDER}`);
      continue;
    }
    const publications = publicationsOf(tree, builder);
    if (publications instanceof SourceError) {
      const message = `cannot tell what ${builder} publishes: ${publications.message} (${fileAndLine(publications.at)})`;
      remarks.failures.push({ input: builder, message });
      continue;
    }
    if (publications.length > 0) builders.push(builder);
    for (const { name, realm = "production", at: publishedAt } of publications) {
      const zip = { name, builder, publishedAt, restriction, url: archiveUrl(baseUrl, hash, name, realm) };
      // Of two builders that publish one name, the one whose zip users get counts.
      const rank = Number(realm === "production") * 2 + Number(restriction === undefined);
      if (rank > (zips.get(name)?.rank ?? -1)) zips.set(name, { zip, rank });
    }
  }
  if (zips.size === 0) {
    throw new InputError(
      remarks.failures[0]?.message ?? "nothing to check: no released builder publishes a zip from a Mac",
    );
  }
  return {
    zips: Array.from(zips.values(), ({ zip }) => zip).sort((a, b) => compareText(a.name, b.name)),
    builders,
  };
}
