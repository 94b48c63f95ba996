// Verifies one bundle or binary, with all the code inside it.
import { InputError } from "../../model/errors.js";
import type { SealFault, Signature, UnpackingHazard } from "../../model/facts/signature.js";
import { baseName, childPath, walk } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { SLOT } from "../signature/components.js";
import type { Trust } from "../signature/signer.js";
import { reasonOf } from "../support/invalid-code.js";
import { MAX_BUNDLE_DEPTH } from "../support/limits.js";
import type { Allowance } from "../support/verdict-budget.js";
import { verifyBundleSignature, verifyFile } from "./executable.js";
import type { BundleSignature } from "./executable.js";
import { findCode, identify } from "./find-code.js";
import type { Found } from "./find-code.js";
import { readBundle, versionsOf } from "./layout.js";
import type { Bundle } from "./layout.js";
import { withRootFaults } from "./unsealed-root.js";
import { checkSeal } from "./seal-check.js";
import type { SealedBundle } from "./seal-links.js";
import { parseSeal, weaknessOf } from "./seal.js";
import { attributeHazards } from "./unpacking-hazards.js";
import { binds, missingSealFault, signatureOf, whyRejected } from "./verdict.js";
import type { Checked } from "./verdict.js";
import { checkManifest } from "./xcframework.js";

export interface Scope {
  readonly tree: FileTree;
  /** Converts a path in the tree to the path that reports show. */
  readonly shown: (path: string) => string;
  readonly trust: Trust;
  /** The number of enclosing bundles. */
  readonly depth: number;
  /**
   * How often each bundle has been verified. Each enclosing bundle may list it once, so a count above the
   * depth limit means a crafted input.
   */
  readonly visits: Map<string, number>;
  readonly allowance: Allowance;
}

/**
 * The results that are collected inside a bundle. `nested` has report paths, and the other fields have paths
 * in the tree.
 */
interface Inside {
  readonly faults: string[];
  sealFaults: SealFault[];
  uncovered: string[];
  hazards: UnpackingHazard[];
  readonly nested: Signature[];
  readonly versions: Checked[];
  /** The paths of all code that has been verified. */
  readonly done: Set<string | undefined>;
}

async function checkBinary(scope: Scope, path: string, outer?: SealedBundle): Promise<Checked> {
  const { tree, shown } = scope;
  scope.allowance.begin();
  const file = await verifyFile(tree, path, scope.trust);
  const own = signatureOf(shown(path), file, outer !== undefined);
  const hazards = own.status === "unsigned" ? [] : attributeHazards(tree, path);
  const signature = { ...own, executable: shown(path), hazards: withShownPaths(scope, hazards) };
  scope.allowance.keep(signature);
  return { signature, slices: file.slices, info: new Map(), versions: [] };
}

function withShownPaths<T extends { readonly path: string }>({ shown }: Scope, all: readonly T[]): T[] {
  return all.map((it) => ({ ...it, path: shown(it.path) }));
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
): Promise<Checked> {
  return scope.tree.kind(path) === "folder"
    ? checkBundle(scope, readBundle(scope.tree, path, name), outer)
    : checkBinary(scope, path, outer);
}

async function checkSealed(
  scope: Scope,
  sealed: SealedBundle,
  { slices, files }: BundleSignature,
  inside: Inside,
): Promise<void> {
  const { tree } = scope;
  const { bundle, seal } = sealed;
  const weakness = weaknessOf(seal, bundle.form);
  if (weakness) inside.faults.push(weakness);
  // The signature covers Info.plist directly, but an Info.plist in Resources is listed in the seal as well.
  const isInfoApart =
    bundle.infoPath === childPath(bundle.content, "Info.plist") && slices.every(binds(SLOT.infoPlist));
  const signedApart = [
    bundle.executable ?? bundle.infoPath,
    isInfoApart ? bundle.infoPath : undefined,
    ...files.map((name) => childPath(bundle.content, name)),
  ];
  const { faults, uncovered, hazards, nested } = await checkSeal(tree, sealed, signedApart);
  inside.sealFaults = withRootFaults(tree, bundle, faults);
  inside.uncovered = uncovered;
  const alsoInspected = [bundle.form === "versioned" ? bundle.content : bundle.path, signedApart[0]];
  inside.hazards = [
    ...alsoInspected.flatMap((path) => (path ? attributeHazards(tree, path) : [])),
    ...hazards,
  ];
  for (const { path, requirement } of nested) {
    const checked = await checkPath(scope, path, sealed);
    inside.nested.push({ ...checked.signature, role: "nested" });
    inside.done.add(path);
    const cause = whyRejected(checked, requirement);
    if (cause) inside.sealFaults.push({ path, change: "modified", cause });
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
  inside: Inside,
): Promise<void> {
  for (const version of versionsOf(scope.tree, bundle.path)) {
    const path = childPath(bundle.path, `Versions/${version}`);
    if (path === bundle.content || (!outer && walk(scope.tree, path).next().done)) continue;
    const checked = await checkPath(scope, path, outer, baseName(bundle.path));
    const { signature } = checked;
    inside.versions.push(checked);
    inside.nested.push({ ...signature, role: outer ? "nested" : "resource" });
    if (!outer) inside.uncovered.push(path);
    else if (signature.status === "invalid" || signature.status === "unsigned") {
      const cause = "a version that is not signed as the current one is";
      inside.sealFaults.push({ path, change: "added", cause, remedy: "delete it" });
    }
  }
}

async function checkLibraries(scope: Scope, bundle: Bundle, inside: Inside): Promise<string[]> {
  const explained = inside.sealFaults.filter(({ change, cause }) => change === "missing" || cause);
  const reported = new Set(explained.map(({ path }) => path));
  const { libraries, faults } = await checkManifest(scope.tree, bundle, reported);
  for (const path of libraries) {
    const isCode =
      scope.tree.kind(path) === "folder" || (await identify(scope.tree, path))?.kind === "binary";
    if (!isCode || inside.done.has(path)) continue;
    inside.nested.push({ ...(await checkPath(scope, path)).signature, role: "library" });
    inside.done.add(path);
  }
  return faults;
}

async function checkBundle(around: Scope, bundle: Bundle, outer?: SealedBundle): Promise<Checked> {
  const scope = { ...around, depth: around.depth + 1 };
  const { tree, shown } = scope;
  const visits = (scope.visits.get(bundle.path) ?? 0) + 1;
  scope.visits.set(bundle.path, visits);
  if (Math.max(scope.depth, visits) > MAX_BUNDLE_DEPTH) {
    throw new InputError(
      `${shown(bundle.path)} is past the limit of ${MAX_BUNDLE_DEPTH} bundles inside bundles`,
    );
  }
  scope.allowance.begin();
  const file = await verifyBundleSignature(tree, bundle, scope.trust);
  const own = signatureOf(shown(bundle.path), file, outer !== undefined);
  const inside: Inside = {
    faults: [...own.faults],
    sealFaults: [],
    uncovered: [],
    hazards: [],
    nested: [],
    versions: [],
    done: new Set([bundle.executable]),
  };
  if (bundle.infoFault) inside.faults.push(bundle.infoFault);

  const missingSeal = missingSealFault(file.slices);
  if (missingSeal) inside.faults.push(missingSeal);
  if (file.resources && file.slices.some(binds(SLOT.resources))) {
    try {
      await checkSealed(scope, { bundle, seal: parseSeal(file.resources), outer }, file, inside);
    } catch (error) {
      inside.faults.push(reasonOf(error));
    }
    if (bundle.form === "versioned") await checkOtherVersions(scope, bundle, outer, inside);
  }
  const manifestFaults = bundle.form === "xcframework" ? await checkLibraries(scope, bundle, inside) : [];
  for await (const found of findCode(tree, bundle.content, inside.done)) {
    const signature = await verifyCode(scope, found);
    if (signature) inside.nested.push({ ...signature, role: "resource" });
  }

  const signature: Signature = {
    ...own,
    kind: bundle.form === "xcframework" ? "xcframework" : "bundle",
    status: inside.faults.length + inside.sealFaults.length > 0 ? "invalid" : own.status,
    executable: bundle.executable === undefined ? undefined : shown(bundle.executable),
    faults: inside.faults,
    sealFaults: withShownPaths(scope, inside.sealFaults).map((fault) =>
      fault.files ? { ...fault, files: fault.files.map(shown) } : fault,
    ),
    manifestFaults,
    uncovered: inside.uncovered.map(shown),
    hazards: withShownPaths(scope, inside.hazards),
    neverSealed:
      own.status === "adhoc" &&
      missingSeal !== undefined &&
      inside.faults.length === 1 &&
      inside.sealFaults.length === 0,
    nested: inside.nested,
  };
  scope.allowance.keep(signature);
  return { signature, slices: file.slices, info: bundle.info, versions: inside.versions };
}

/** Verifies a bundle or binary. Returns undefined for a file that cannot be signed. */
export async function verifyCode(scope: Scope, found: Found): Promise<Signature | undefined> {
  if (found.kind === "bundle") return (await checkBundle(scope, found.bundle)).signature;
  return found.kind === "binary" ? (await checkBinary(scope, found.path)).signature : undefined;
}
