// The portable verifier's entry point.
import { ZIP_LIMITS } from "../io/limits.js";
import type { Unopened } from "../model/container.js";
import { InputError } from "../model/errors.js";
import type { Signature } from "../model/signature.js";
import { baseName, childPath, walk } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { isZip, isZipTree, withInnerZip } from "../tree/zip.js";
import type { ZipTree } from "../tree/zip.js";
import { Allowance } from "./allowance.js";
import { codeBundleAt } from "./bundle.js";
import { verifyCode } from "./code.js";
import { findCode, isFinderLitter } from "./find.js";
import type { Found } from "./find.js";
import { APPLE_ROOTS } from "./roots.js";
import type { Trust } from "./signer.js";

/** Where a bundle or binary lies. */
export interface Place {
  readonly tree: FileTree;
  readonly path: string;
  /** How the reported paths of all that lies inside it begin. */
  readonly prefix: string;
}

export interface VerifyTreeOptions {
  /** The name of the folder or zip. When its root is itself a bundle, that is the bundle's `path`. */
  readonly name: string;
  /** The SHA-256 of each certificate that the user trusts, beside Apple's roots, for the code at a path. */
  readonly fingerprintsFor?: ((path: string) => readonly string[]) | undefined;
  readonly revocationOf?: Trust["revocationOf"];
  /**
   * Also opens the archives that lie inside a bundle, as Apple's notary service does. Their code is reported as
   * `nested` in that bundle, or as `outermost` code.
   */
  readonly bundledArchives?: "nested" | "outermost" | undefined;
  /** Sees each zip before it is read, and may refuse it with an `InputError`. */
  readonly onZip?: ((zip: ZipTree, path: string) => void) | undefined;
  readonly onCode?: ((path: string) => void) | undefined;
  /** May add to each outermost signature, while its tree is still open. */
  readonly review?: ((signature: Signature, place: Place) => Promise<Signature>) | undefined;
}

export interface TreeSignatures {
  /** One for each outermost bundle and loose binary, those in inner zips included. */
  readonly signatures: Signature[];
  /** dSYMs, object files and static libraries that lie in no bundle. */
  readonly unsignable: string[];
  /** Files that are not code and lie in no bundle, so that no signature covers them. */
  readonly others: string[];
  /** Code and inner zips that could not be read. Whoever reports the signatures must report these. */
  readonly unreadable: { path: string; error: InputError }[];
  readonly unopened: Unopened[];
}

export async function verifyTree(root: FileTree, options: VerifyTreeOptions): Promise<TreeSignatures> {
  const shared = { roots: APPLE_ROOTS, now: new Date(), revocationOf: options.revocationOf };
  const result: TreeSignatures = { signatures: [], unsignable: [], others: [], unreadable: [], unopened: [] };
  const allowance = new Allowance(options.name);

  async function visitTree(tree: FileTree, prefix: string): Promise<void> {
    const shown = (path: string) => (path === "" ? prefix || options.name : childPath(prefix, path));

    async function visit(found: Found): Promise<void> {
      const path = shown(isZipTree(tree) ? tree.shared(found.path) : found.path);
      if (found.kind === "zip") return withInnerZip(tree, found.path, (inner) => visitTree(inner, path));
      if (found.kind === "other") {
        if (!isFinderLitter(found.path)) result.others.push(path);
        return;
      }
      options.onCode?.(path);
      const trust = { ...shared, fingerprints: options.fingerprintsFor?.(path) ?? [] };
      const signature = await verifyCode(
        { tree, shown, trust, depth: 0, visits: new Map(), allowance },
        found,
      );
      const place = { tree, path: found.path, prefix: found.path === "" ? prefix : path };
      if (!signature) result.unsignable.push(path);
      else result.signatures.push((await options.review?.(signature, place)) ?? signature);
      if (found.kind !== "bundle" || !options.bundledArchives) return;
      for (const file of walk(tree, found.path)) {
        if (file.kind === "file" && isZip(tree.head(file.path, 4)))
          await visit({ kind: "zip", path: file.path });
      }
    }

    if (isZipTree(tree)) options.onZip?.(tree, shown(""));
    // Foo.framework.zip may hold the framework's contents at its root, but more often holds Foo.framework.
    const name = isZipTree(tree) ? baseName(shown("")).replace(/\.zip$/i, "") : options.name;
    const bundle = codeBundleAt(tree, "", name);
    const isBundle =
      bundle && !(isZipTree(tree) && bundle.infoPath === undefined && bundle.form === "xcframework");
    for await (const found of isBundle
      ? [{ kind: "bundle", path: "", bundle } as const]
      : findCode(tree, "")) {
      await visit(found).catch((error) => {
        if (!(error instanceof InputError) || allowance.isSpent) throw error;
        if (result.unreadable.length >= ZIP_LIMITS.corruptFiles) throw error;
        result.unreadable.push({ path: shown(found.path), error });
      });
    }
  }

  await visitTree(root, "");
  return result;
}
