import { binariesOf } from "../../src/model/facts/archive.js";
import type { Archive, Opaque } from "../../src/model/facts/archive.js";
import type { CheckoutFacts, Gap } from "../../src/model/facts/checkout.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { marks, pathNotInCheckout, sameSpan, type Unknown } from "../../src/model/source.js";
import { coverageOf, entryAtOrAbove, inArchive, unreadListing, type Listing } from "../support/coverage.js";

type Doubt = Gap & { readonly path?: string | undefined };

export const incompleteAnalysis: Rule<CheckoutFacts> = {
  id: "incomplete-analysis",
  severity: "warning",
  summary: "Something that cannot be known from the checkout could change a verdict.",
  page: `Nothing is built or run, and a bare checkout lacks its third-party code, so some values stay unknown. Most never
matter. This rule names each one that does, and the line where it came from.

\`\`\`gn
if (exec_script("has_shaders.py", [], "value")) {
  files += [ { source = "$root_out_dir/shaderc"  destination = "shaderc" } ]
}
\`\`\`

If \`shaderc\` is in no list, the zip is right or wrong depending on the script, and neither an error nor a pass would be
true.

| Unknown | Supply it with |
|---|---|
| A variable from an absent import | \`--gn-arg NAME=VALUE\`, or \`gnArgs\` in the config |
| A prebuilt folder | \`--online\` when DEPS pins it; else \`--mount GN_PATH=SOURCE\`, or \`mounts\` in the config |
| A command or call in a generator that is not modelled | \`audit\` on the real zip |

A file or Python module that is absent gives one finding, whatever number of zips it leaves unknown.

\`verify Package.swift\` gives this warning for a binary target whose name, path, URL or checksum depends on running the
manifest. Verify its zip with \`verify URL --checksum SHA256\`.

Use \`--max-warnings 0\` to fail on it.`,

  *check(facts) {
    const { archives, gaps, unbuilt, absent } = facts;
    // A packed file that nothing makes is one doubt, though it is opaque too.
    const isNew = ({ archive, cause }: Doubt) =>
      !gaps.some((gap) => gap.archive === archive && gap.cause.reason === cause.reason);
    const byAbsence = new Map<string, [Doubt, ...Doubt[]]>();
    for (const doubt of [
      ...gaps,
      ...archives.flatMap((archive) => [...doubtsAbout(archive)]).filter(isNew),
    ]) {
      const key = absenceBehind(doubt.cause, facts);
      if (key === undefined) yield report(doubt);
      else if (!absent?.reported.has(key) && !unbuilt.some(({ path }) => path === key))
        byAbsence.set(key, [...(byAbsence.get(key) ?? []), doubt] as [Doubt, ...Doubt[]]);
    }
    for (const [key, doubts] of byAbsence) yield reportTogether(key, doubts);
  },
};

function report({ builder, archive, path, question, cause }: Doubt): Problem {
  return {
    builder,
    archive,
    path,
    subject: question,
    message: `cannot tell ${question}, because ${cause.reason}`,
    help: cause.remedy ?? "check the real zip with `codesign-audit audit`",
    marks: marks([cause.at, "unknown from here"]),
  };
}

/** The absent file, folder or module that an unknown follows from, unless a sync would bring it. */
function absenceBehind(cause: Unknown, { absent }: CheckoutFacts): string | undefined {
  const folder = absent?.folderOf.get(cause.absent ?? pathNotInCheckout(cause) ?? "");
  // A name that is imported from an absent module reads as a module inside it.
  return folder ?? (cause.absent?.includes("/") ? cause.absent : cause.absent?.split(".")[0]);
}

function reportTogether(absent: string, doubts: readonly [Doubt, ...Doubt[]]): Problem {
  const first = doubts.find(({ cause }) => cause.absent === absent) ?? doubts[0];
  const zips = [...new Set(doubts.flatMap(({ archive }) => archive ?? []))];
  if (doubts.length === 1 || zips.length === 0) return report(first);
  const question = zips.length === 1 ? `all that ${zips[0]} holds` : `all that ${zips.length} zips hold`;
  const where = zips.length === 1 ? doubts.find(({ archive }) => archive) : undefined;
  return {
    ...report({ builder: where?.builder, archive: where?.archive, question, cause: first.cause }),
    subject: absent,
    notes: zips.length > 1 ? [`zips: ${zips.join(", ")}`] : [],
  };
}

function* doubtsAbout(archive: Archive): Generator<Doubt> {
  const doubt = (question: string, cause: Unknown, path?: string) => ({
    ...inArchive(archive, path),
    question,
    cause,
  });
  if (archive.incomplete) {
    yield doubt(`all that ${archive.name} holds`, archive.incomplete);
    return;
  }
  for (const { name, incomplete } of archive.lists) {
    if (incomplete) yield doubt(`all that ${name} of ${archive.name} lists`, incomplete, name);
  }

  const { listings, stale } = coverageOf(archive);
  const inferred = binariesOf(archive).flatMap(({ path, evidence }) => (evidence ? path : []));
  const vouchedFor = new Set(
    [...listings.keys(), ...inferred].map((path) => entryAtOrAbove(archive, path, "opaque")),
  );
  for (const entry of archive.entries.values()) {
    const { path } = entry;
    if (entry.kind === "binary") {
      const listed = listings.get(path);
      const cause = listed
        ? disagreement(entry.maybe, listed)
        : (entry.maybe ?? unreadListing(archive, entry));
      if (cause)
        yield doubt(`whether ${path} is both packed and listed once in ${archive.name}`, cause, path);
    } else if (entry.kind === "opaque" && !listings.has(path) && !(entry.expected && vouchedFor.has(entry))) {
      yield doubt(`whether ${path} in ${archive.name} is or holds Mach-O code`, pointingAt(entry), path);
    }
  }
  for (const { list, entry } of stale) {
    if (entry.maybe)
      yield doubt(
        `whether ${list.name} of ${archive.name} has the stale entry ${entry.text}`,
        entry.maybe,
        entry.text,
      );
  }
}

function pointingAt({ cause, packedAt }: Opaque): Unknown {
  return { ...cause, at: cause.at ?? packedAt };
}

/** The unknown condition, if any, under which a binary is packed and not listed, or the reverse, or listed twice. */
function disagreement(packed: Unknown | undefined, listings: readonly Listing[]): Unknown | undefined {
  const conditions = listings.map(({ entry }) => entry.maybe);
  if (new Set(listings.map(({ list }) => list)).size > 1) return conditions.find(Boolean);
  const agree = conditions.some(
    (listed) => listed?.reason === packed?.reason && sameSpan(listed?.at, packed?.at),
  );
  return agree ? undefined : (packed ?? conditions[0]);
}
