// Reports each unknown value that could change the result of a lint.
import { binariesOf } from "../../src/model/facts/archive.js";
import type { Archive, Opaque } from "../../src/model/facts/archive.js";
import type { CheckoutFacts, Gap } from "../../src/model/facts/checkout.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { marks, pathNotInCheckout, sameSpan, type Unknown } from "../../src/model/source.js";
import { coverageOf, entryAtOrAbove, inArchive, unreadListing, type Listing } from "../support/coverage.js";

type GapAtPath = Gap & { readonly path?: string | undefined };

export const incompleteAnalysis: Rule<CheckoutFacts> = {
  id: "incomplete-analysis",
  severity: "warning",
  summary: "Something that cannot be known from the checkout could change the result.",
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

A file or Python module that is absent gives one finding, however many zips it leaves unknown.

\`verify Package.swift\` gives this warning for a binary target whose name, path, URL or checksum depends on running the
manifest. Verify its zip with \`verify URL --checksum SHA256\`.

Use \`--max-warnings 0\` to fail on it.`,

  *check(facts) {
    const { archives, gaps, unbuilt, absent } = facts;
    // A packed file that nothing makes is both a gap and an opaque entry, and must be reported only once.
    const isNew = ({ archive, cause }: GapAtPath) =>
      !gaps.some((it) => it.archive === archive && it.cause.reason === cause.reason);
    const byAbsence = new Map<string, [GapAtPath, ...GapAtPath[]]>();
    for (const gap of [...gaps, ...archives.flatMap((archive) => [...gapsIn(archive)]).filter(isNew)]) {
      const key = absentCauseOf(gap.cause, facts);
      if (key === undefined) yield report(gap);
      else if (!absent?.reported.has(key) && !unbuilt.some(({ path }) => path === key))
        byAbsence.set(key, [...(byAbsence.get(key) ?? []), gap] as [GapAtPath, ...GapAtPath[]]);
    }
    for (const [key, gaps] of byAbsence) yield reportTogether(key, gaps);
  },
};

function report({ builder, archive, path, question, cause }: GapAtPath): Problem {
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

/** Returns the absent file, folder or module that causes an unknown value, unless `gclient sync` would supply it. */
function absentCauseOf(cause: Unknown, { absent }: CheckoutFacts): string | undefined {
  const folder = absent?.folderOf.get(cause.absent ?? pathNotInCheckout(cause) ?? "");
  // A name imported from an absent module is recorded as `module.name`, so only the part before the dot is used.
  return folder ?? (cause.absent?.includes("/") ? cause.absent : cause.absent?.split(".")[0]);
}

function reportTogether(absent: string, gaps: readonly [GapAtPath, ...GapAtPath[]]): Problem {
  const first = gaps.find(({ cause }) => cause.absent === absent) ?? gaps[0];
  const zips = [...new Set(gaps.flatMap(({ archive }) => archive ?? []))];
  if (gaps.length === 1 || zips.length === 0) return report(first);
  const question = zips.length === 1 ? `all that ${zips[0]} holds` : `all that ${zips.length} zips hold`;
  const where = zips.length === 1 ? gaps.find(({ archive }) => archive) : undefined;
  return {
    ...report({ builder: where?.builder, archive: where?.archive, question, cause: first.cause }),
    subject: absent,
    notes: zips.length > 1 ? [`zips: ${zips.join(", ")}`] : [],
  };
}

function* gapsIn(archive: Archive): Generator<GapAtPath> {
  const gap = (question: string, cause: Unknown, path?: string) => ({
    ...inArchive(archive, path),
    question,
    cause,
  });
  if (archive.incomplete) {
    yield gap(`all that ${archive.name} holds`, archive.incomplete);
    return;
  }
  for (const { name, incomplete } of archive.lists) {
    if (incomplete) yield gap(`all that ${name} of ${archive.name} lists`, incomplete, name);
  }

  const { listings, stale } = coverageOf(archive);
  const inferred = binariesOf(archive).flatMap(({ path, evidence }) => (evidence ? path : []));
  const withKnownBinaries = new Set(
    [...listings.keys(), ...inferred].map((path) => entryAtOrAbove(archive, path, "opaque")),
  );
  for (const entry of archive.entries.values()) {
    const { path } = entry;
    if (entry.kind === "binary") {
      const listed = listings.get(path);
      const cause = listed
        ? differingCondition(entry.maybe, listed)
        : (entry.maybe ?? unreadListing(archive, entry));
      if (cause) yield gap(`whether ${path} is both packed and listed once in ${archive.name}`, cause, path);
    } else if (
      entry.kind === "opaque" &&
      !listings.has(path) &&
      !(entry.expected && withKnownBinaries.has(entry))
    ) {
      yield gap(`whether ${path} in ${archive.name} is or holds Mach-O code`, locatedCause(entry), path);
    }
  }
  for (const { list, entry } of stale) {
    if (entry.maybe)
      yield gap(
        `whether ${list.name} of ${archive.name} has the stale entry ${entry.text}`,
        entry.maybe,
        entry.text,
      );
  }
}

function locatedCause({ cause, packedAt }: Opaque): Unknown {
  return { ...cause, at: cause.at ?? packedAt };
}

/**
 * Returns the unknown condition, if any, under which a binary is packed but not listed, listed but not packed, or
 * listed twice.
 */
function differingCondition(packed: Unknown | undefined, listings: readonly Listing[]): Unknown | undefined {
  const conditions = listings.map(({ entry }) => entry.maybe);
  if (new Set(listings.map(({ list }) => list)).size > 1) return conditions.find(Boolean);
  const agree = conditions.some(
    (listed) => listed?.reason === packed?.reason && sameSpan(listed?.at, packed?.at),
  );
  return agree ? undefined : (packed ?? conditions[0]);
}
