// Verifies one bundle or binary, with all the code inside it.
import { InputError } from "../../model/errors.js";
import type { SealFault, Signature, UnpackingHazard } from "../../model/facts/signature.js";
import { baseName, childPath, walk } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { SLOT } from "../signature/components.js";
import type { Trust } from "../signature/signer.js";
import { reasonOf } from "../support/invalid-code.js";
import { MAX_BUNDLE_DEPTH } from "../support/limits.js";
import type { VerdictBudget } from "../support/verdict-budget.js";
import { verifyBundleSignature, verifyFile } from "./executable.js";
import type { BundleSignature } from "./executable.js";
import { findCode, identify } from "./find-code.js";
import type { Found } from "./find-code.js";
import { readBundle, versionsOf } from "./layout.js";
import type { Bundle } from "./layout.js";
import { checkSeal } from "./seal-check.js";
import type { SealedBundle } from "./seal-links.js";
import { parseSeal, weakSealFault } from "./seal.js";
import { attributeHazards } from "./unpacking-hazards.js";
import { withRootFaults } from "./unsealed-root.js";
import { coversSlot, missingSealFault, signatureOf, whyRejected } from "./verdict.js";
import type { CheckedCode } from "./verdict.js";
import { checkManifest } from "./xcframework.js";

export interface Scope {
  readonly tree: FileTree;
  /** Converts a path in the tree to the path that reports show. */
  readonly reportPath: (path: string) => string;
  readonly trust: Trust;
  /** The number of enclosing bundles. */
  readonly depth: number;
  /**
   * How often each bundle has been verified. Each enclosing bundle may list it once, so a count above the
   * depth limit means a crafted input.
   */
  readonly visits: Map<string, number>;
  readonly budget: VerdictBudget;
}

/**
 * The results that are collected inside a bundle. `nested` has report paths, and the other fields have paths
 * in the tree.
 */
interface BundleResults {
  readonly faults: string[];
  sealFaults: SealFault[];
  uncovered: string[];
  hazards: UnpackingHazard[];
  readonly nested: Signature[];
  readonly versions: CheckedCode[];
  /** The paths of all code that has been verified. */
  readonly done: Set<string | undefined>;
}

async function checkBinary(scope: Scope, path: string, outer?: SealedBundle): Promise<CheckedCode> {
  const { tree, reportPath } = scope;
  scope.budget.countCode();
  const file = await verifyFile(tree, path, scope.trust);
  const own = signatureOf(reportPath(path), file, outer !== undefined);
  const hazards = own.status === "unsigned" ? [] : attributeHazards(tree, path);
  const signature = { ...own, executable: reportPath(path), hazards: withReportPaths(scope, hazards) };
  scope.budget.countVerdict(signature);
  return { signature, slices: file.slices, info: new Map(), versions: [] };
}

function withReportPaths<T extends { readonly path: string }>({ reportPath }: Scope, all: readonly T[]): T[] {
  return all.map((it) => ({ ...it, path: reportPath(it.path) }));
}

/**
 * Verifies the bundle or binary at `path`. `outer` is the bundle that seals it as nested code, if there is
 * such a bundle.
 */
function checkPath(
  scope: Scope,
  path: string,
  outer?: SealedBundle,
  name = baseName(path),
): Promise<CheckedCode> {
  return scope.tree.kind(path) === "folder"
    ? checkBundle(scope, readBundle(scope.tree, path, name), outer)
    : checkBinary(scope, path, outer);
}

async function checkSealed(
  scope: Scope,
  sealed: SealedBundle,
  { slices, files }: BundleSignature,
  results: BundleResults,
): Promise<void> {
  const { tree } = scope;
  const { bundle, seal } = sealed;
  const weakness = weakSealFault(seal, bundle.form);
  if (weakness) results.faults.push(weakness);
  // The signature covers Info.plist directly, but an Info.plist in Resources is listed in the seal as well.
  const isInfoSignedSeparately =
    bundle.infoPath === childPath(bundle.content, "Info.plist") && slices.every(coversSlot(SLOT.infoPlist));
  const signedSeparately = [
    bundle.executable ?? bundle.infoPath,
    isInfoSignedSeparately ? bundle.infoPath : undefined,
    ...files.map((name) => childPath(bundle.content, name)),
  ];
  const { faults, uncovered, hazards, nested } = await checkSeal(tree, sealed, signedSeparately);
  results.sealFaults = withRootFaults(tree, bundle, faults);
  results.uncovered = uncovered;
  const alsoInspected = [bundle.form === "versioned" ? bundle.content : bundle.path, signedSeparately[0]];
  results.hazards = [
    ...alsoInspected.flatMap((path) => (path ? attributeHazards(tree, path) : [])),
    ...hazards,
  ];
  for (const { path, requirement } of nested) {
    const checked = await checkPath(scope, path, sealed);
    results.nested.push({ ...checked.signature, role: "nested" });
    results.done.add(path);
    const cause = whyRejected(checked, requirement);
    if (cause) results.sealFaults.push({ path, change: "modified", cause });
  }
}

/**
 * Verifies a framework's other versions, which no seal covers. A Mac verifies them only when the framework is
 * nested code.
 */
async function checkOtherVersions(
  scope: Scope,
  bundle: Bundle,
  outer: SealedBundle | undefined,
  results: BundleResults,
): Promise<void> {
  for (const version of versionsOf(scope.tree, bundle.path)) {
    const path = childPath(bundle.path, `Versions/${version}`);
    if (path === bundle.content || (!outer && walk(scope.tree, path).next().done)) continue;
    const checked = await checkPath(scope, path, outer, baseName(bundle.path));
    const { signature } = checked;
    results.versions.push(checked);
    results.nested.push({ ...signature, role: outer ? "nested" : "resource" });
    if (!outer) results.uncovered.push(path);
    else if (signature.status === "invalid" || signature.status === "unsigned") {
      const cause = "a version that is not signed as the current one is";
      results.sealFaults.push({ path, change: "added", cause, remedy: "delete it" });
    }
  }
}

async function checkLibraries(scope: Scope, bundle: Bundle, results: BundleResults): Promise<string[]> {
  const explained = results.sealFaults.filter(({ change, cause }) => change === "missing" || cause);
  const reported = new Set(explained.map(({ path }) => path));
  const { libraries, faults } = await checkManifest(scope.tree, bundle, reported);
  for (const path of libraries) {
    const isCode =
      scope.tree.kind(path) === "folder" || (await identify(scope.tree, path))?.kind === "binary";
    if (!isCode || results.done.has(path)) continue;
    results.nested.push({ ...(await checkPath(scope, path)).signature, role: "library" });
    results.done.add(path);
  }
  return faults;
}

async function checkBundle(outerScope: Scope, bundle: Bundle, outer?: SealedBundle): Promise<CheckedCode> {
  const scope = { ...outerScope, depth: outerScope.depth + 1 };
  const { tree, reportPath } = scope;
  const visits = (scope.visits.get(bundle.path) ?? 0) + 1;
  scope.visits.set(bundle.path, visits);
  if (Math.max(scope.depth, visits) > MAX_BUNDLE_DEPTH) {
    throw new InputError(
      `${reportPath(bundle.path)} is past the limit of ${MAX_BUNDLE_DEPTH} bundles inside bundles`,
    );
  }
  scope.budget.countCode();
  const file = await verifyBundleSignature(tree, bundle, scope.trust);
  const own = signatureOf(reportPath(bundle.path), file, outer !== undefined);
  const results: BundleResults = {
    faults: [...own.faults],
    sealFaults: [],
    uncovered: [],
    hazards: [],
    nested: [],
    versions: [],
    done: new Set([bundle.executable]),
  };
  if (bundle.infoFault) results.faults.push(bundle.infoFault);

  const missingSeal = missingSealFault(file.slices);
  if (missingSeal) results.faults.push(missingSeal);
  if (file.resources && file.slices.some(coversSlot(SLOT.resources))) {
    try {
      await checkSealed(scope, { bundle, seal: parseSeal(file.resources), outer }, file, results);
    } catch (error) {
      results.faults.push(reasonOf(error));
    }
    if (bundle.form === "versioned") await checkOtherVersions(scope, bundle, outer, results);
  }
  const manifestFaults = bundle.form === "xcframework" ? await checkLibraries(scope, bundle, results) : [];
  for await (const found of findCode(tree, bundle.content, results.done)) {
    const signature = await verifyCode(scope, found);
    if (signature) results.nested.push({ ...signature, role: "resource" });
  }

  const signature: Signature = {
    ...own,
    kind: bundle.form === "xcframework" ? "xcframework" : "bundle",
    status: results.faults.length + results.sealFaults.length > 0 ? "invalid" : own.status,
    executable: bundle.executable === undefined ? undefined : reportPath(bundle.executable),
    faults: results.faults,
    sealFaults: withReportPaths(scope, results.sealFaults).map((fault) =>
      fault.files ? { ...fault, files: fault.files.map(reportPath) } : fault,
    ),
    manifestFaults,
    uncovered: results.uncovered.map(reportPath),
    hazards: withReportPaths(scope, results.hazards),
    neverSealed:
      own.status === "adhoc" &&
      missingSeal !== undefined &&
      results.faults.length === 1 &&
      results.sealFaults.length === 0,
    nested: results.nested,
  };
  scope.budget.countVerdict(signature);
  return { signature, slices: file.slices, info: bundle.info, versions: results.versions };
}

/** Verifies a bundle or binary. Returns undefined for a file that cannot be signed. */
export async function verifyCode(scope: Scope, found: Found): Promise<Signature | undefined> {
  if (found.kind === "bundle") return (await checkBundle(scope, found.bundle)).signature;
  return found.kind === "binary" ? (await checkBinary(scope, found.path)).signature : undefined;
}
