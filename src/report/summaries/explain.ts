// Builds the text output of `explain`.
import type { ExplainReport, Explanation } from "../../model/reports/lint.js";
import type { Location } from "../../model/source.js";
import { diffLines } from "../text/diff.js";
import { styled, table } from "../text/lines.js";
import type { Line, Piece } from "../text/lines.js";

interface Branch {
  readonly text: readonly Piece[];
  readonly children?: readonly Branch[];
}

function draw(branches: readonly Branch[], indent = ""): Line[] {
  return branches.flatMap(({ text, children = [] }, index) => {
    const isLast = index === branches.length - 1;
    return [
      [styled("frame", indent + (isLast ? "└─ " : "├─ ")), ...text],
      ...draw(children, indent + (isLast ? "   " : "│  ")),
    ];
  });
}

function at(location: Location | undefined, otherwise = ""): Piece {
  return styled("faint", location ? `  ${location.file}:${location.line}` : otherwise);
}

function kindOf({ type, within, architectures }: Explanation): string {
  return type === undefined ? `inside ${within}, which is opaque` : [type, ...architectures].join(" ");
}

function listOf({ list }: Explanation): Piece {
  return list ? styled("good", list) : styled("error", "no list");
}

function branchesOf(explanation: Explanation): Branch[] {
  const { depsPath, addedAt, packedAt, list, listedAt, collector, help, cache = [] } = explanation;
  const deps = depsPath.reduceRight<Branch[]>((children, { label, location }) => {
    const name = children.length === 0 ? [styled("strong", label), " (leaf)"] : [label];
    return [{ text: [...name, at(location, "  not in the checkout")], children }];
  }, []);
  const declared: Branch[] = [
    ...(listedAt ? [{ text: [listedAt.snippet.trim(), at(listedAt)] }] : []),
    ...(collector ? [{ text: [`written by ${collector.label}`, at(collector.location)] }] : []),
    ...(help && !list ? [{ text: [styled("strong", "help: "), help] }] : []),
  ];
  return [
    ...deps,
    ...(addedAt ? [{ text: ["added at", at(addedAt)] }] : []),
    ...(packedAt ? [{ text: ["packed at", at(packedAt)] }] : []),
    { text: ["in ", listOf(explanation)], children: declared },
    ...cache.map(({ path, section, listedAt: place }) => ({
      text: [
        `cached as bin/cache/${path}, `,
        section ? `in ${section}` : styled("error", "not in the cache list"),
        at(place),
      ],
    })),
  ];
}

/** Draws a tree for each binary. Zips that get a binary in the same way share one tree. */
export function explanationTrees({ explanations }: ExplainReport): Line[] {
  const groups = new Map<string, { heads: Line[]; body: Line[] }>();
  for (const it of explanations) {
    const body = [
      ...draw(branchesOf(it)),
      ...(it.diff ? ["", "`lint --fix` would make this edit:", ...diffLines(it.diff)] : []),
    ];
    const key = JSON.stringify([it.path, body]);
    const about = `  ${[kindOf(it), it.builder].filter(Boolean).join(", from ")}`;
    const head = [styled("strong", it.path), " in ", styled("strong", it.archive), styled("faint", about)];
    groups.set(key, { heads: [...(groups.get(key)?.heads ?? []), head], body });
  }
  return [...groups.values()].flatMap(({ heads, body }, index) => [
    ...(index > 0 ? [""] : []),
    ...heads,
    ...body,
  ]);
}

export function zipListing({ archives, explanations }: ExplainReport): Line[] {
  return archives.flatMap(({ name, builder, binaries, opaque }, index) => {
    const own = explanations.filter(
      (it) => it.archive === name && it.builder === builder && (it.within ?? binaries.includes(it.path)),
    );
    const rows = [
      ...new Map(own.map((it) => [it.path, [it.path, listOf(it), styled("faint", kindOf(it))]])).values(),
    ];
    const unseen = opaque.filter((path) => !own.some(({ within }) => within === path));
    rows.push(...unseen.map((path) => [path, "", styled("faint", "opaque")]));
    return [
      ...(index > 0 ? [""] : []),
      [styled("strong", name), styled("faint", builder ? `  from ${builder}` : "")],
      ...(rows.length > 0 ? table(rows, "  ") : [styled("faint", "  no binaries")]),
    ];
  });
}
