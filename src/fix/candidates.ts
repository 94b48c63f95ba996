// Proposes the edits that might fix a finding, the most suitable first.
import { coverageOf } from "../../rules/support/coverage.js";
import { isCopyOfLink } from "../../rules/support/link-copies.js";
import { misnamedList } from "../../rules/support/misnamed-list.js";
import { nearMissesOf } from "../../rules/support/near-miss.js";
import type { NearMiss } from "../../rules/support/near-miss.js";
import { remedyFor } from "../../rules/support/remedy.js";
import { jarAround } from "../../rules/support/signer.js";
import type { Prediction } from "../engine/predict/predict.js";
import { binariesOf } from "../model/facts/archive.js";
import type { Archive, Binary } from "../model/facts/archive.js";
import type { Finding } from "../model/reports/finding.js";
import { sameSpan } from "../model/source.js";
import { createLists } from "./gn/create-lists.js";
import {
  declareGroup,
  declareMetadata,
  extendContents,
  reachTarget,
  unguardMetadata,
} from "./gn/extend-lists.js";
import { correctKey, matchKeys, moveMetadata } from "./gn/metadata-keys.js";
import { addMissingComma, extendScriptList } from "./script/extend-list.js";
import type { Candidate } from "./text/edit.js";
import { isGn } from "./text/language.js";
import { respell } from "./text/spelling.js";

/** Yields the candidates for a finding. `wanted` lists all findings to fix, since one edit may fix several. */
export function* candidatesFor(
  finding: Finding,
  prediction: Prediction,
  wanted: readonly Finding[],
): Generator<Candidate> {
  if (finding.rule === "misspelled-metadata-key") yield* correctKey(finding, prediction);
  const isHere = (it: Finding) => it.archive === finding.archive && it.builder === finding.builder;
  for (const archive of prediction.archives) {
    if (archive.name !== finding.archive || archive.builder !== finding.builder) continue;
    // Entries that a missing comma has joined have one cause, and listing their binaries again would hide it.
    const concatenated = archive.lists
      .flatMap(({ entries }) => entries)
      .find(
        (entry) => entry.concatenated && [entry.text, ...entry.concatenated].includes(finding.path ?? ""),
      );
    if (concatenated) yield* addMissingComma(concatenated);
    else if (
      finding.rule === "missing-signing-lists" &&
      archive.lists.length === 0 &&
      !misnamedList(archive)
    ) {
      yield* createLists(archive, binariesOf(archive));
    } else if (finding.rule === "stale-entry") {
      const miss = nearMissesOf(archive).byEntry.get(finding.path ?? "");
      if (miss) yield* correctEntry(archive, miss);
    } else if (finding.rule === "unlisted-binary") {
      const paths = new Set(
        wanted.filter((it) => it.rule === finding.rule && isHere(it)).map(({ path }) => path),
      );
      const unlisted = coverageOf(archive).unlisted.filter(({ path }) => paths.has(path));
      const binary = unlisted.find(({ path }) => path === finding.path);
      if (binary) yield* listBinary(archive, binary, unlisted, prediction);
    }
  }
}

/** Yields the candidates that add a binary to a signing list. Some of them also add other `unlisted` binaries. */
export function* listBinary(
  archive: Archive,
  binary: Binary,
  unlisted: readonly Binary[],
  prediction: Prediction,
): Generator<Candidate> {
  // No list gets a file in a jar signed, so a person must choose between moving it and leaving it unsigned.
  if (jarAround(archive, binary.path)) return;
  const remedy = remedyFor(archive, binary);
  if (remedy.kind === "add-metadata" || remedy.kind === "create-list") yield* unguardMetadata(binary);
  switch (remedy.kind) {
    case "correct-entry": {
      yield* correctEntry(archive, remedy.miss);
      const metadata = binary.leaf?.metadata.find(({ at }) => sameSpan(at, remedy.miss.entry.at));
      return yield* moveMetadata(archive, binary, metadata);
    }
    case "keep-values":
    case "rename-list":
    case "flush-list":
      // The entry may be there already, in a form or a file that the signer cannot read.
      return;
    case "create-list":
      return yield* createLists(archive, [binary]);
    case "reach-metadata":
      yield* reachTarget(archive, binary, remedy.collector, remedy.metadata.depsPath);
      yield* moveMetadata(archive, binary, remedy.metadata);
      return yield* declareGroup(archive, binary, remedy.collector, remedy.metadata.key);
    case "add-metadata":
      if (remedy.miskeyed) yield* matchKeys(remedy.miskeyed, remedy.collector, prediction);
      if (remedy.isTypo) yield* moveMetadata(archive, binary, remedy.miskeyed);
      yield* declareMetadata(archive, binary, remedy.collector, remedy.key);
      return yield* declareGroup(archive, binary, remedy.collector, remedy.key);
    case "extend-list": {
      const { list } = remedy;
      if (list.declaredAt && isGn(list.declaredAt.file)) return yield* extendContents(archive, binary, list);
      const others = unlisted.filter((other) => {
        const theirs = remedyFor(archive, other);
        return other !== binary && theirs.kind === "extend-list" && theirs.list === list;
      });
      if (others.length > 0) yield* extendScriptList(list, [binary, ...others]);
      yield* extendScriptList(list, [binary]);
    }
  }
}

function* correctEntry(archive: Archive, { entry, binary }: NearMiss): Generator<Candidate> {
  // A slice is named after its framework's binary, so it may get another name only because a link became a copy.
  if (binary.path.includes(".xcframework/") && binariesOf(archive).some((it) => isCopyOfLink(archive, it)))
    return;
  for (const edit of entry.at ? respell(entry.at, entry.text, binary.path) : []) {
    yield {
      description: `correct the entry ${JSON.stringify(entry.text)}`,
      edits: [edit],
      lists: [binary.path],
    };
  }
}
