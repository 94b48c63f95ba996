// Reads the framework's cache list, and finds the predicted zips that fill each folder of the cache.
import { posix } from "node:path";
import { SourceError } from "../../model/errors.js";
import { HOST_CPUS } from "../../model/facts/cache-list.js";
import type { CachedZip, CacheFacts, HostCpu } from "../../model/facts/cache-list.js";
import type { SourceFile, Unknown } from "../../model/source.js";
import type { FileTree } from "../../tree/tree.js";
import { CACHE_LIST_FILE, CACHE_PAIRS_FILE, readSource } from "../checkout/top-files.js";
import type { Prediction } from "../predict/predict.js";
import { tokenizeDart } from "./dart-tokens.js";
import type { Token } from "./dart-tokens.js";
import { readPairs } from "./pairs.js";
import type { Pair, Segments } from "./pairs.js";
import { readSections } from "./sections.js";

const ENGINE_FOLDER = "artifacts/engine";
/** Older cache lists have only these sections, so the others are optional. */
const REQUIRED_SECTIONS = ["binariesWithEntitlements", "binariesWithoutEntitlements"] as const;
const LIST_QUESTION = "what the framework's cache list names";
const PAIRS_QUESTION = "which zips the flutter tool unpacks into its cache";

/** Names the zip that bin/internal/update_dart_sdk.sh unpacks at the top of the cache, whatever the pairs say. */
function dartSdkZip(host: HostCpu): string {
  return `dart-sdk-darwin-${host}.zip`;
}

function startOf(file: SourceFile) {
  return { file, start: 0, end: 0 };
}

function tokensOf(file: SourceFile): Token[] | Unknown {
  try {
    return tokenizeDart(file);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { reason: error.message, at: error.at, remedy: "correct the Dart file" };
  }
}

/**
 * Returns undefined when the checkout has no cache list. `allBuilders` is false when some builders were left out of the
 * prediction.
 */
export function readCacheList(
  tree: FileTree,
  prediction: Prediction,
  allBuilders: boolean,
): CacheFacts | undefined {
  const file = readSource(tree, CACHE_LIST_FILE);
  if (!file) return undefined;
  const unreadable = (question: string, cause: Unknown): CacheFacts => {
    return { file, sections: [], zips: [], unknownFolders: [], gaps: [{ question, cause }] };
  };

  const tokens = tokensOf(file);
  if ("reason" in tokens) return unreadable(LIST_QUESTION, tokens);
  const sections = readSections(tokens);
  const absent = REQUIRED_SECTIONS.find((name) => !sections.some((section) => section.name === name));
  if (absent) {
    const remedy = `keep the list in a function named ${absent}`;
    return unreadable(LIST_QUESTION, {
      reason: `it declares no function ${absent}`,
      at: startOf(file),
      remedy,
    });
  }

  const pairs = pairsByHost(tree, file);
  if ("reason" in pairs) return unreadable(PAIRS_QUESTION, pairs);
  const { zips, unknownFolders, gaps } = matchPairs(pairs, prediction, allBuilders);
  const sectionGaps = sections.flatMap(({ name, incomplete }) =>
    incomplete ? { question: `all that ${name} of the framework's cache list names`, cause: incomplete } : [],
  );
  return { file, sections, zips, unknownFolders, gaps: [...sectionGaps, ...gaps] };
}

type HostPair = Pair & { readonly host: HostCpu };

/** Reads the folder and zip pairs once for each host CPU, or returns why they cannot be read. */
function pairsByHost(tree: FileTree, list: SourceFile): HostPair[] | Unknown {
  const file = readSource(tree, CACHE_PAIRS_FILE);
  const name = CACHE_PAIRS_FILE.replaceAll("../", "");
  if (!file) return { reason: `${name} is not in the checkout`, at: startOf(list), remedy: "check it out" };
  const tokens = tokensOf(file);
  if ("reason" in tokens) return tokens;
  const pairs = HOST_CPUS.flatMap((host) => readPairs(tokens, host).map((pair) => ({ ...pair, host })));
  const remedy = "write each as a list of two string literals";
  return pairs.length > 0
    ? pairs
    : { reason: `${name} has no pair of a folder and a zip`, at: startOf(file), remedy };
}

/** Returns whether `text` has the known segments in their order, with any text in place of the unknown segments. */
function mayMatch(segments: Segments, text: string): boolean {
  const [first = "", ...others] = segments
    .map((segment) => segment ?? "\0")
    .join("")
    .split("\0");
  let offset = text.startsWith(first) ? first.length : -1;
  for (const segment of others) {
    const found = offset < 0 ? -1 : text.indexOf(segment, offset);
    offset = found < 0 ? -1 : found + segment.length;
  }
  return offset >= 0 && text.endsWith(others.at(-1) ?? first);
}

/** Finds the predicted zips that each pair names. A pair that is not constant and may name one of them is a gap. */
function matchPairs(pairs: readonly HostPair[], prediction: Prediction, allBuilders: boolean) {
  const { gaps: predictionGaps, unproduced, unbuilt } = prediction;
  // The flutter tool downloads from the production realm, and by the names that builder files give.
  const published = prediction.archives.filter(
    (it) => it.publishedAt && (it.realm ?? "production") === "production",
  );
  const isComplete =
    allBuilders && published.length > 0 && prediction.published !== undefined && unbuilt.length === 0;
  const mayBeUnpredicted = (name: string) =>
    !isComplete || [...predictionGaps, ...unproduced].some(({ archive = name }) => archive === name);

  const zips = new Map<string, CachedZip>();
  function add(host: HostCpu, folder: string, name: string): void {
    const archives = published.filter((archive) => archive.name === name);
    const isUnpredicted = archives.length === 0 && mayBeUnpredicted(name);
    zips.set(JSON.stringify([host, folder, name]), { host, folder, name, archives, isUnpredicted });
  }

  const unknownFolders: string[] = [];
  const gaps: CacheFacts["gaps"][number][] = [];
  for (const host of HOST_CPUS) add(host, "", dartSdkZip(host));
  for (const { host, folder, zip, at } of pairs) {
    const name = zip.join("");
    if (![...folder, ...zip].includes(undefined)) {
      if (!HOST_CPUS.some((cpu) => name === dartSdkZip(cpu)))
        add(host, posix.join(ENGINE_FOLDER, folder.join(""), "."), name);
    } else if (published.some((archive) => mayMatch(zip, archive.name))) {
      const known = folder.includes(undefined) ? [] : folder;
      unknownFolders.push(posix.join(ENGINE_FOLDER, known.join(""), "."));
      const remedy = "write the folder and the zip as string literals";
      gaps.push({
        question: PAIRS_QUESTION,
        cause: { reason: "this pair is not made of constants", at, remedy },
      });
    }
  }
  return { zips: [...zips.values()], unknownFolders, gaps };
}
