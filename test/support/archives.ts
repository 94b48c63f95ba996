import { runRules } from "../../src/model/rule.js";

/** A span over a line of its own, so that two spans are the same place only when their text is the same. */
export function at(text, path = "BUILD.gn") {
  return { file: { path, text }, start: 0, end: text.length };
}

export const unknown = { reason: "tool.py is not run", at: at('exec_script("tool.py")') };

/**
 * An archive from `{ path: kind }` and `{ list: entries }`. A kind is a binary's type, "file", "zip", "-> target" for a
 * link, or the entry's own fields. A list is its entries, or its own fields.
 */
export function archiveOf(files, lists = {}, rest = {}) {
  const entries = new Map(Object.entries(files).map(([path, kind]) => [path, { path, ...entryOf(kind) }]));
  return {
    name: "tools.zip",
    builder: "mac.json",
    madeBy: "gn",
    entries,
    lists: Object.entries(lists).map(([name, list]) => {
      const fields = Array.isArray(list) ? { entries: list } : list;
      const listed = fields.entries.map((entry, index) =>
        typeof entry === "string" ? { text: entry, at: at(`"${entry}"`, `${name}:${index}`) } : entry,
      );
      return { name, ...fields, entries: listed };
    }),
    ...rest,
  };
}

function entryOf(kind) {
  if (typeof kind !== "string") return { kind: "binary", type: "executable", architectures: [], ...kind };
  if (kind.startsWith("-> ")) return { kind: "link", target: kind.slice(3) };
  return kind === "file" || kind === "zip" ? { kind } : { kind: "binary", type: kind, architectures: [] };
}

export function checkoutOf(facts) {
  const none = { archives: [], errors: [], unproduced: [], unbuilt: [], gaps: [], uncollectedKeys: [] };
  return { ...none, signingKeys: new Set(), ...facts };
}

export function check(rule, facts) {
  return runRules([rule], facts);
}

/** Each mark of a problem as "label: marked text". */
export function marked(problem) {
  return problem.marks.map(({ span, label }) => `${label}: ${span.file.text.slice(span.start, span.end)}`);
}
