// Compares a bundle's files with its seal.
import type { SealFault, UnpackingHazard } from "../../model/facts/signature.js";
import { baseName, childPath, parentPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { isHashOf } from "../signature/code-directory.js";
import { whyModified } from "../signature/modified-file.js";
import { digestFile } from "../support/digest.js";
import { MAX_DIAGNOSED_BYTES } from "../support/limits.js";
import { LINK_DROPPED, specialFileFaults, whyAdded, whyMissing, whyNoLink } from "./change-causes.js";
import { SIGNATURE_FOLDER, TICKET_MAGIC } from "./layout.js";
import { linkChecker } from "./seal-links.js";
import type { SealedBundle } from "./seal-links.js";
import { isExcluded, ruleFor } from "./seal.js";
import type { Seal, SealEntry } from "./seal.js";
import { attributeHazards } from "./unpacking-hazards.js";
import { isDataFile } from "./unsealed-root.js";

export interface SealCheck {
  faults: SealFault[];
  /** The unusual files that a Mac leaves out of the seal, and the links that point into the system. */
  readonly uncovered: string[];
  readonly hazards: UnpackingHazard[];
  /** The code that is sealed by its signature. The caller must verify this code. */
  readonly nested: { path: string; requirement: string }[];
}

const USUAL_OMISSIONS = /(^|\/)\.DS_Store$|^PkgInfo$|\.lproj\/locversion\.plist$/;

/**
 * Returns whether a path is normally added after signing: an App Store receipt, a stapled ticket or the
 * legacy CodeResources link.
 */
function comesAfterSealing(tree: FileTree, path: string, name: string): boolean {
  if (name !== "CodeResources") return name === "_MASReceipt/receipt" && isDataFile(tree, path);
  if (tree.kind(path) === "link") return tree.readLink(path) === `${SIGNATURE_FOLDER}/CodeResources`;
  return tree.head(path, TICKET_MAGIC.length).toString("latin1") === TICKET_MAGIC;
}

/** Returns how a file or link differs from its seal entry, or undefined when it matches. */
async function changeOf(
  tree: FileTree,
  path: string,
  entry: SealEntry,
): Promise<{ cause?: string } | undefined> {
  const isLink = tree.kind(path) === "link";
  if (entry.kind === "link") {
    if (isLink && tree.readLink(path).normalize() === entry.target.normalize()) return undefined;
    return { cause: whyNoLink(tree, path, [entry.target]) };
  }
  if (isLink || entry.kind === "code")
    return { cause: `sealed as ${entry.kind === "code" ? "code" : "a file"}, now a link` };
  if ((await digestFile(entry.digestName, tree, path)).equals(entry.hash)) return undefined;
  if (tree.size(path) > MAX_DIAGNOSED_BYTES) return {};
  return {
    cause: whyModified(path, tree.read(path), (bytes) => isHashOf(bytes, entry.digestName, entry.hash)),
  };
}

/**
 * Returns why a Mac counts a folder itself as added. In any other folder a Mac checks only the files, so an
 * empty folder is accepted.
 */
function whyFolderIsAdded(seal: Seal, name: string): string | undefined {
  if (parentPath(name) === SIGNATURE_FOLDER) return "a folder among the signature's files";
  return baseName(name).includes(".") && !isExcluded(name) && ruleFor(seal, name)?.nested
    ? "a bundle in a place for nested code, which counts even when it is empty"
    : undefined;
}

/**
 * Merges the faults of a folder that is entirely missing or entirely new into one fault, unless its files
 * share a more specific cause.
 */
function mergeByFolder(
  faults: readonly SealFault[],
  content: string,
  isWhole: (folder: string, fault: SealFault) => boolean,
): SealFault[] {
  const groups = new Map<string, SealFault[]>();
  for (const fault of faults) {
    let top = fault.path;
    while (parentPath(top).length > content.length && isWhole(parentPath(top), fault)) top = parentPath(top);
    const group = groups.get(top) ?? [];
    groups.set(top, group);
    group.push(fault);
  }
  return [...groups].flatMap(([path, group]) => {
    const [first] = group;
    const hasOneCause = group.every(({ cause }) => cause !== undefined && cause === first?.cause);
    if (!first || group.length === 1 || hasOneCause) return group;
    return { path, change: first.change, files: group.map((fault) => fault.path) };
  });
}

/**
 * Checks every file of a bundle against the seal. `signedSeparately` lists the signature's own files, and the
 * executable and Info.plist, which the signature covers directly.
 */
export async function checkSeal(
  tree: FileTree,
  sealed: SealedBundle,
  signedSeparately: readonly (string | undefined)[],
): Promise<SealCheck> {
  const { seal } = sealed;
  const { content } = sealed.bundle;
  const result: SealCheck = { faults: [], uncovered: [], hazards: [], nested: [] };
  const unseen = new Map(seal.entries);
  const links: string[] = [];
  /** The folders that contain something that was signed. */
  const signedFolders = new Set<string>();

  function markSignedFolders(path: string): void {
    for (let at = parentPath(path); at !== "" && !signedFolders.has(at); at = parentPath(at))
      signedFolders.add(at);
  }

  function checkUnsealed(path: string, name: string): void {
    if (signedSeparately.includes(path)) return markSignedFolders(path);
    const isLink = tree.kind(path) === "link";
    const omitted = (ruleFor(seal, name)?.omit ?? true) || (isLink && seal.version === 1);
    if (isExcluded(name) && !name.startsWith(`${SIGNATURE_FOLDER}/`)) {
      if (!comesAfterSealing(tree, path, name)) result.uncovered.push(path);
    } else if (!omitted || isExcluded(name)) {
      const cause = whyAdded(path);
      result.faults.push({ path, change: "added", cause, remedy: cause && "delete it" });
    } else if (!USUAL_OMISSIONS.test(name)) {
      result.uncovered.push(path);
    } else if (!isDataFile(tree, path)) {
      const cause = `${isLink ? "a link" : "code"}, in a place that the seal's rules leave out`;
      result.faults.push({ path, change: "added", cause });
    }
  }

  async function checkEntry(path: string, relative: string, entry: SealEntry): Promise<void> {
    markSignedFolders(path);
    const isLink = tree.kind(path) === "link";
    if (!isLink) result.hazards.push(...attributeHazards(tree, path));
    const isCode = entry.kind === "code" && !isLink;
    const change = isCode ? undefined : await changeOf(tree, path, entry);
    if (isCode) result.nested.push({ path, requirement: entry.requirement });
    if (change) return void result.faults.push({ path, change: "modified", ...change });
    if (isLink) links.push(path);
    const hasOtherForm =
      relative !== (entry.spelling ?? relative.normalize()) ||
      (entry.kind === "link" && tree.readLink(path) !== entry.target);
    if (hasOtherForm) result.hazards.push({ path, kind: "unicode-form" });
  }

  const pending = [""];
  for (let relative = pending.pop(); relative !== undefined; relative = pending.pop()) {
    const path = relative === "" ? content : childPath(content, relative);
    const name = relative.normalize();
    const entry = relative === "" ? undefined : unseen.get(name);
    if (tree.kind(path) !== "folder" || (entry && entry.kind !== "file")) {
      unseen.delete(name);
      if (entry) await checkEntry(path, relative, entry);
      else checkUnsealed(path, name);
      continue;
    }
    const cause = whyFolderIsAdded(seal, name);
    if (cause) {
      result.faults.push({ path, change: "added", cause, remedy: "delete it, or sign the bundle again" });
      continue;
    }
    if (!isExcluded(name) || name === SIGNATURE_FOLDER) {
      for (const fault of specialFileFaults(tree, path)) result.faults.push(fault);
    }
    for (const child of tree.list(path).toReversed()) pending.push(childPath(relative, child));
  }

  for (const [name, entry] of unseen) {
    const path = childPath(content, name);
    markSignedFolders(path);
    const cause = entry.kind === "link" ? LINK_DROPPED : whyMissing(name);
    if (!entry.optional) result.faults.push({ path, change: "missing", cause });
  }

  // A link is not reported as dangling when its target is already reported as missing or changed.
  const explained = new Set<string>();
  for (const { path, change } of result.faults) {
    if (change === "modified") explained.add(path);
    for (let at = path; change === "missing" && at !== "" && !tree.kind(at); at = parentPath(at))
      explained.add(at);
  }
  result.faults = mergeByFolder(result.faults, content, (folder, { change }) =>
    change === "missing" ? !tree.kind(folder) : change === "added" && !signedFolders.has(folder),
  );
  const checkLink = linkChecker(tree, sealed);
  for (const path of links) {
    const verdict = checkLink(path);
    if (verdict.kind === "system") result.uncovered.push(path);
    if (verdict.kind !== "refused" || verdict.passed.some((it) => explained.has(it))) continue;
    const remedy = "remove the link or point it at a sealed file, and sign the bundle again";
    result.faults.push({ path, change: "refused", cause: verdict.reason, remedy });
  }
  return result;
}
