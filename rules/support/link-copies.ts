// Finds the binaries that exist only because a versioned framework's links became copies.
import { binariesOf } from "../../src/model/facts/archive.js";
import type { Archive, Binary } from "../../src/model/facts/archive.js";

/** A framework's root is a `.framework` folder, or the root of a `.framework.zip`. */
const ROOT_END = /\.framework(?:\.zip)?\//g;

/** Returns the offsets in `path` at which the root of a framework ends. The archive itself may be such a root. */
export function frameworkRootEnds({ name }: Archive, path: string): number[] {
  const ends = Array.from(path.matchAll(ROOT_END), (match) => match.index + match[0].length);
  return /\.framework(\.zip|[\\/])?$/.test(name) ? [0, ...ends] : ends;
}

const copiesOfArchive = new WeakMap<Archive, ReadonlySet<string>>();

/** Whether a binary is a copy in a place where its framework needs a link. `framework-layout` reports such copies. */
export function isCopyOfLink(archive: Archive, { path }: Binary): boolean {
  let copies = copiesOfArchive.get(archive);
  if (!copies) copiesOfArchive.set(archive, (copies = new Set(linkPaths(archive))));
  return copies.has(path);
}

/** Yields the paths through which a framework's links would lead to each binary in its `Versions` folder. */
function* linkPaths(archive: Archive): Generator<string> {
  for (const { path, maybe } of binariesOf(archive)) {
    if (maybe || !path.includes("Versions/") || path.startsWith("__MACOSX/")) continue;
    for (const end of frameworkRootEnds(archive, path)) {
      const inside = /^Versions\/(?!Current\/)[^/]+\/(?!Versions\/)(.+)/s.exec(path.slice(end))?.[1];
      if (inside === undefined) continue;
      yield path.slice(0, end) + inside;
      yield `${path.slice(0, end)}Versions/Current/${inside}`;
    }
  }
}
