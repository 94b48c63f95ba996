// Predicts the text that `generated_file` and `write_file` write.
import { labelText, outputText } from "../../../gn/index.js";
import type { Gap, Generated, Target, Value } from "../../../gn/index.js";
import type { Collector } from "../../../model/facts/archive.js";
import type { TextPiece } from "../files/file-nodes.js";

export function piecesOf(value: Value, conversion: string): TextPiece[] {
  if (value.kind !== "list" || (conversion !== "" && conversion !== "list lines")) {
    return [pieceOf(value, conversion)];
  }
  return value.items.flatMap((item) => [
    pieceOf(item, item.kind === "string" ? "" : "value"),
    { text: "\n" },
  ]);
}

function pieceOf(value: Value, conversion: string): TextPiece {
  const text = outputText(value, conversion);
  return text.kind === "string"
    ? { text: text.value, at: value.at, maybe: value.maybe }
    : { unknown: text.cause };
}

/**
 * Returns an unknown dep that may add entries to a collector's list. Third-party code carries no signing metadata,
 * so most absent or unknown deps add nothing. But an unknown among the collector's own deps, or those of a group
 * that it depends on, may be any target.
 */
export function unknownDep(collector: Target, { gaps, visited }: Generated): Gap | undefined {
  const forwards = (target: Target | undefined): boolean =>
    target === undefined ||
    target === collector ||
    (target.type === "group" && forwards(visited.get(target)?.from));
  return gaps.find(({ from, dep }) => dep.label === undefined && forwards(from));
}

/**
 * Describes a collector for the rules. In a loose build the absent files are the user's own, so an unread dep may
 * carry metadata.
 */
export function collectorOf(target: Target, generated: Generated, loose: boolean): Collector {
  const absent = loose ? generated.gaps.find(({ why }) => why.kind === "unknown") : undefined;
  const visited = [...generated.visited.keys()];
  return {
    label: labelText(target.label),
    declaredAt: target.at,
    dataKeys: generated.dataKeys,
    get reached() {
      return new Map(visited.map(({ label, at }) => [labelText(label), at.file.path]));
    },
    unreadDep: absent?.why.kind === "unknown" ? { ...absent.why.cause, at: absent.dep.at } : undefined,
  };
}
