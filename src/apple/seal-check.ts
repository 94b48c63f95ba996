// Compares what a bundle holds with its seal.
import { escapes } from "../archive/safety.js";
import type { SealFault } from "../model/signature.js";
import { childPath, subtree } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { isInert } from "./bundle-root.js";
import { SIGNATURE_FOLDER } from "./bundle.js";
import type { Bundle } from "./bundle.js";
import { LINK_DROPPED, whyAdded, whyMissing, whyModified, whyNoLink } from "./causes.js";
import { isHashOf } from "./code-directory.js";
import { digestFile } from "./digest.js";
import { MAX_DIAGNOSED_BYTES } from "./limits.js";
import { ruleFor } from "./seal.js";
import type { Seal, Sealed } from "./seal.js";

export interface SealCheck {
  readonly faults: SealFault[];
  /** Files that the rules leave out, other than those that Apple's own rules do, and links out of the bundle. */
  readonly uncovered: string[];
  /** Code that is sealed by its signature, which is the caller's to check. */
  readonly nested: { path: string; requirement: string }[];
}

const USUAL_OMISSIONS = /(^|\/)\.DS_Store$|^PkgInfo$|\.lproj\/locversion\.plist$/;
const TICKET_MAGIC = "s8ch";

/** What is added after signing: a store's receipt, a stapled ticket or an old link. */
function comesAfterSealing(tree: FileTree, path: string, name: string): boolean {
  if (name !== "CodeResources") return name === "_MASReceipt/receipt" && isInert(tree, path);
  if (tree.kind(path) === "link") return tree.readLink(path) === `${SIGNATURE_FOLDER}/CodeResources`;
  return tree.head(path, TICKET_MAGIC.length).toString("latin1") === TICKET_MAGIC;
}

/** How a file or link differs from its entry, if it does. */
async function changeOf(
  tree: FileTree,
  path: string,
  entry: Sealed,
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

/** `signedApart` are the signature's own files, and those that it covers itself: the executable, and Info.plist. */
export async function checkSeal(
  tree: FileTree,
  { path: root, content }: Bundle,
  seal: Seal,
  signedApart: readonly (string | undefined)[],
): Promise<SealCheck> {
  const result: SealCheck = { faults: [], uncovered: [], nested: [] };
  const bundleTree = subtree(tree, root);
  const unseen = new Map(seal.entries);

  function checkUnsealed(path: string, name: string): void {
    if (signedApart.includes(path) || comesAfterSealing(tree, path, name)) return;
    const isLink = tree.kind(path) === "link";
    const omitted = (ruleFor(seal, name)?.omit ?? true) || (isLink && !seal.knowsLinks);
    const usual = USUAL_OMISSIONS.test(name);
    if (!omitted || (isLink && usual) || name.startsWith(`${SIGNATURE_FOLDER}/`)) {
      result.faults.push({ path, change: "added", cause: whyAdded(path) });
    } else if (!isLink && !isInert(tree, path)) {
      result.faults.push({
        path,
        change: "added",
        cause: "code, in a place that the seal's rules leave out",
      });
    } else if (!usual) {
      result.uncovered.push(path);
    }
  }

  const pending = tree.list(content).toReversed();
  for (let relative = pending.pop(); relative !== undefined; relative = pending.pop()) {
    const path = childPath(content, relative);
    const name = relative.normalize();
    const kind = tree.kind(path);
    const entry = unseen.get(name);
    if (kind === "folder" && (entry?.kind ?? "file") === "file") {
      for (const child of tree.list(path).toReversed()) pending.push(childPath(relative, child));
      continue;
    }
    unseen.delete(name);
    if (!entry) {
      checkUnsealed(path, name);
    } else if (entry.kind === "code" && kind !== "link") {
      result.nested.push({ path, requirement: entry.requirement });
    } else {
      const change = await changeOf(tree, path, entry);
      if (change) result.faults.push({ path, change: "modified", ...change });
      else if (kind === "link" && escapes(bundleTree, path.slice(root ? root.length + 1 : 0)))
        result.uncovered.push(path);
    }
  }

  for (const [name, entry] of unseen) {
    if (entry.optional) continue;
    const cause = entry.kind === "link" ? LINK_DROPPED : whyMissing(name);
    result.faults.push({ path: childPath(content, name), change: "missing", cause });
  }
  return result;
}
