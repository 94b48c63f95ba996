// Verifies all the code in a tree, and in every container there that can be opened. This is the entry point
// of the portable verifier.
import { LimitError, ZIP_LIMITS } from "../io/limits.js";
import { InputError } from "../model/errors.js";
import type { Unopened } from "../model/facts/container.js";
import type { Signature } from "../model/facts/signature.js";
import { FORMAT_NAMES, withoutArchiveSuffix } from "../tree/archive/formats.js";
import type { Format } from "../tree/archive/formats.js";
import { isArchiveTree } from "../tree/archive/listing.js";
import type { ArchiveTree } from "../tree/archive/listing.js";
import { baseName, childPath, walk } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import { findCode, isFinderMetadata } from "./bundle/find-code.js";
import type { Found } from "./bundle/find-code.js";
import { codeBundleAt } from "./bundle/layout.js";
import { verifyCode } from "./bundle/verify-code.js";
import { containerAt } from "./container/identify.js";
import { openContainer } from "./container/open.js";
import { checkTicket, ticketOfBundle } from "./container/ticket.js";
import type { Trust } from "./signature/signer.js";
import type { Place } from "./support/place.js";
import { VerdictBudget } from "./support/verdict-budget.js";
import { APPLE_ROOTS } from "./trust/roots.js";

export interface VerifyTreeOptions {
  /**
   * The name of the folder or archive. When the tree's root is itself a bundle, this name is the bundle's
   * `path`.
   */
  readonly name: string;
  /**
   * Returns the SHA-256 of each certificate that the user trusts for the code at a path, in addition to
   * Apple's roots.
   */
  readonly fingerprintsFor?: ((path: string) => readonly string[]) | undefined;
  readonly revocationOf?: Trust["revocationOf"];
  /**
   * When set, archives inside a bundle are opened too, as Apple's notary service does. Their code is reported
   * as `nested` in that bundle, or as `outermost` code.
   */
  readonly bundledArchives?: "nested" | "outermost" | undefined;
  /**
   * Is called with each archive before it is read, and may refuse the archive by throwing an `InputError`.
   */
  readonly onArchive?: ((archive: ArchiveTree, path: string) => void) | undefined;
  readonly onCode?: ((path: string) => void) | undefined;
  /**
   * Is called with each outermost signature while its tree is still open, and may return an extended
   * signature.
   */
  readonly review?: ((signature: Signature, place: Place) => Promise<Signature>) | undefined;
}

export interface TreeSignatures {
  /**
   * The signature of each outermost bundle, loose binary, package and disk image, including those in inner
   * archives.
   */
  readonly signatures: Signature[];
  /** The dSYMs, object files and static libraries that are outside any bundle. */
  readonly unsignable: string[];
  /** The files that are not code and are outside any bundle, so that no signature covers them. */
  readonly others: string[];
  /**
   * The code and inner archives that could not be read. The caller must report these along with the
   * signatures.
   */
  readonly unreadable: { path: string; error: InputError }[];
  /** The containers whose files were not searched. The caller must report these too. */
  readonly unopened: Unopened[];
}

/** A tree that is being searched. */
interface Search {
  readonly tree: FileTree;
  /** The report path of the archive that this tree came from. It is empty for the input itself. */
  readonly prefix: string;
  /** The report path of the outermost bundle or package that contains the tree, if there is one. */
  readonly holder?: string | undefined;
}

class TreeVerifier {
  readonly otherResults: Omit<TreeSignatures, "signatures"> = {
    unsignable: [],
    others: [],
    unreadable: [],
    unopened: [],
  };
  private readonly budget: VerdictBudget;
  private readonly now = new Date();

  constructor(private readonly options: VerifyTreeOptions) {
    this.budget = new VerdictBudget(options.name);
  }

  async search(search: Search): Promise<Signature[]> {
    const { tree } = search;
    const location = this.reportPath(search, "");
    const isArchive = isArchiveTree(tree);
    if (isArchive) this.options.onArchive?.(tree, location);
    // Foo.framework.zip may hold the framework's contents at its root, but more often holds Foo.framework.
    const bundle = codeBundleAt(tree, "", isArchive ? withoutArchiveSuffix(baseName(location)) : location);
    const isBundle = bundle && !(isArchive && bundle.infoPath === undefined && bundle.form === "xcframework");
    const signatures: Signature[] = [];
    const candidates = isBundle ? [{ kind: "bundle", path: "", bundle } as const] : findCode(tree, "");
    for await (const found of candidates) {
      try {
        for (const signature of await this.visit(search, found)) signatures.push(signature);
      } catch (error) {
        this.recordUnreadable(this.reportPath(search, found.path), error);
      }
    }
    return signatures;
  }

  /** Converts a path in the tree to the path that reports show. */
  private reportPath({ tree, prefix }: Search, path: string): string {
    if (path === "") return prefix || this.options.name;
    return childPath(prefix, isArchiveTree(tree) ? tree.internPath(path) : path);
  }

  private recordUnreadable(path: string, error: unknown): void {
    const { unreadable } = this.otherResults;
    if (!(error instanceof InputError) || this.budget.isExceeded) throw error;
    if (unreadable.length >= ZIP_LIMITS.corruptFiles) throw error;
    unreadable.push({ path, error });
  }

  private trustFor({ holder }: Search, path: string): Trust {
    const { fingerprintsFor, revocationOf } = this.options;
    const fingerprints = fingerprintsFor?.(holder ?? path) ?? [];
    return { roots: APPLE_ROOTS, now: this.now, revocationOf, fingerprints };
  }

  private async reviewed(search: Search, file: string, signature: Signature): Promise<Signature> {
    if (search.holder !== undefined || !this.options.review) return signature;
    const prefix = file === "" ? search.prefix : signature.path;
    return this.options.review(signature, { tree: search.tree, path: file, prefix });
  }

  private async visit(search: Search, found: Found): Promise<Signature[]> {
    const { tree, prefix, holder } = search;
    const path = this.reportPath(search, found.path);
    if (found.kind === "other") {
      if (isFinderMetadata(found.path)) return [];
      const format = await containerAt(tree, found.path, prefix === "" && path === this.options.name);
      if (format) return this.enter(search, found.path, format);
      if (holder === undefined) this.otherResults.others.push(path);
      return [];
    }
    this.options.onCode?.(path);
    const trust = this.trustFor(search, path);
    const reportPath = (inner: string) => this.reportPath(search, inner);
    const code = await verifyCode(
      { tree, reportPath, trust, depth: 0, visits: new Map(), budget: this.budget },
      found,
    );
    if (!code) {
      if (holder === undefined) this.otherResults.unsignable.push(path);
      return [];
    }
    if (found.kind !== "bundle") return [await this.reviewed(search, found.path, code)];

    const ticket = ticketOfBundle(tree, found.bundle);
    const stapled = { ...code, ...(ticket && checkTicket(ticket, code, trust.roots)) };
    if (this.options.bundledArchives === "outermost" && holder === undefined) {
      return [
        await this.reviewed(search, found.path, stapled),
        ...(await this.enterBundled(search, found.path)),
      ];
    }
    const inside = await this.enterBundled({ ...search, holder: holder ?? path }, found.path);
    return [await this.reviewed(search, found.path, withInside(stapled, inside))];
  }

  /** Verifies the code in the containers inside a bundle, and records each container that is not opened. */
  private async enterBundled(search: Search, bundle: string): Promise<Signature[]> {
    const signatures: Signature[] = [];
    for (const file of walk(search.tree, bundle)) {
      if (file.kind !== "file" || isFinderMetadata(file.path)) continue;
      const path = this.reportPath(search, file.path);
      let format: Format | undefined;
      try {
        format = await containerAt(search.tree, file.path, false);
        if (!format) continue;
        if (!this.options.bundledArchives) {
          this.otherResults.unopened.push({ path, format: FORMAT_NAMES[format], why: "bundled" });
          continue;
        }
        for (const signature of await this.enter(search, file.path, format)) signatures.push(signature);
      } catch (error) {
        // An app may contain a damaged or encrypted archive on purpose, and the app's seal covers those
        // bytes.
        const isTolerated =
          search.holder !== undefined && error instanceof InputError && !(error instanceof LimitError);
        if (format && isTolerated && !this.budget.isExceeded) {
          const reason = error.message.replace(/^cannot (read|verify) .*?: /, "");
          this.otherResults.unopened.push({
            path,
            format: FORMAT_NAMES[format],
            why: "unreadable",
            error: reason,
          });
        } else this.recordUnreadable(path, error);
      }
    }
    return signatures;
  }

  /** Returns the signature of a package or disk image, or the signatures of the code inside an archive. */
  private async enter(search: Search, file: string, format: Format): Promise<Signature[]> {
    const path = this.reportPath(search, file);
    const isSigned = format === "package" || format === "disk-image";
    if (isSigned) {
      this.options.onCode?.(path);
      this.budget.countCode();
    }
    const holder = search.holder ?? (isSigned ? path : undefined);
    const { signature, inside, unopened } = await openContainer(
      { tree: search.tree, file, path, format, trust: this.trustFor(search, path) },
      (tree) => this.search({ tree, prefix: path, holder }),
      (error) => this.recordUnreadable(path, error),
    );
    if (unopened) this.otherResults.unopened.push({ path, format: FORMAT_NAMES[format], why: unopened });
    if (!signature) return inside;
    this.budget.countVerdict(signature);
    const payload = inside.map((code) => ({ ...code, inPayload: true }));
    return [await this.reviewed(search, file, withInside(signature, payload))];
  }
}

/**
 * Adds the code found in containers as resources, because the enclosing bundle or package seals a container
 * as plain bytes.
 */
function withInside(signature: Signature, inside: readonly Signature[]): Signature {
  return {
    ...signature,
    nested: [...signature.nested, ...inside.map((code) => ({ ...code, role: "resource" as const }))],
  };
}

export async function verifyTree(root: FileTree, options: VerifyTreeOptions): Promise<TreeSignatures> {
  const verifier = new TreeVerifier(options);
  return { signatures: await verifier.search({ tree: root, prefix: "" }), ...verifier.otherResults };
}
