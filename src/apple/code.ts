// The verdict on one bundle or binary, with all the code inside it.
import { InputError } from "../model/errors.js";
import { worstStatus } from "../model/signature.js";
import type { SealFault, Signature } from "../model/signature.js";
import { baseName, childPath, walk } from "../tree/tree.js";
import type { FileTree } from "../tree/tree.js";
import type { Allowance } from "./allowance.js";
import type { CheckedFile } from "./binary.js";
import { rootFaults } from "./bundle-root.js";
import { readBundle, versionsOf } from "./bundle.js";
import type { Bundle } from "./bundle.js";
import { SLOT } from "./components.js";
import { verifyBundleSignature, verifyFile } from "./executable.js";
import type { BundleSignature } from "./executable.js";
import { findCode, identify } from "./find.js";
import type { Found } from "./find.js";
import { reasonOf } from "./invalid.js";
import { MAX_BUNDLE_DEPTH } from "./limits.js";
import type { PlistDict } from "./plist-value.js";
import { meetsRequirement } from "./requirement.js";
import { checkSeal } from "./seal-check.js";
import { parseSeal } from "./seal.js";
import type { Trust } from "./signer.js";
import type { CheckedSlice } from "./slice.js";
import { checkManifest } from "./xcframework.js";

export interface Scope {
  readonly tree: FileTree;
  /** From a path in the tree to the path in reports. */
  readonly shown: (path: string) => string;
  readonly trust: Trust;
  /** How many bundles lie around. */
  readonly depth: number;
  /** How often each bundle has been verified. Every bundle around it may name it, but more often is a trap. */
  readonly visits: Map<string, number>;
  readonly allowance: Allowance;
}

/** A verdict, with what a requirement can ask about. */
interface Checked {
  readonly signature: Signature;
  readonly slices: readonly CheckedSlice[];
  readonly info: PlistDict;
  /** A framework's other versions. What links to the framework names a version, so each could be the one that runs. */
  readonly versions: readonly Checked[];
}

/** What is found inside a bundle. Only `nested` has the paths of reports. */
interface Inside {
  readonly faults: string[];
  sealFaults: SealFault[];
  uncovered: string[];
  readonly nested: Signature[];
  readonly versions: Checked[];
  /** The paths of all code that has been verified. */
  readonly done: Set<string | undefined>;
}

const NOT_MACH_O =
  "it is signed in extended attributes, which Git and most archivers drop and only codesign reads";

const binds = (slot: number) => (slice: CheckedSlice) =>
  slice.directories.some(({ specialHashes }) => specialHashes.has(slot));

function signatureOf(path: string, { slices, faults }: CheckedFile): Signature {
  const facts = slices.map((slice) => slice.facts);
  const status = faults.length > 0 ? "invalid" : worstStatus(facts.map((slice) => slice.status));
  return {
    path,
    kind: "binary",
    status,
    slices: facts,
    faults,
    sealFaults: [],
    manifestFaults: [],
    uncovered: [],
    nested: [],
  };
}

async function checkBinary(scope: Scope, path: string): Promise<Checked> {
  scope.allowance.begin();
  const file = await verifyFile(scope.tree, path, scope.trust);
  const signature = { ...signatureOf(scope.shown(path), file), executable: scope.shown(path) };
  scope.allowance.keep(signature);
  return { signature, slices: file.slices, info: new Map(), versions: [] };
}

function checkPath(scope: Scope, path: string, name = baseName(path)): Promise<Checked> {
  return scope.tree.kind(path) === "folder"
    ? checkBundle(scope, readBundle(scope.tree, path, name))
    : checkBinary(scope, path);
}

/** Why nested code breaks the seal around it. */
function whyRejected(code: Checked, requirement: string): string | undefined {
  const { signature } = code;
  if (signature.status === "invalid") return "its own signature is invalid";
  if (signature.status === "unsigned") {
    return signature.kind === "binary" && !signature.slices[0]?.type
      ? NOT_MACH_O
      : "its signature was removed";
  }
  const met = [code, ...code.versions].every(({ slices, info }) =>
    slices.every((slice) => meetsRequirement(requirement, slice, info)),
  );
  return met
    ? undefined
    : `it was replaced or signed again, and does not meet the requirement ${requirement}`;
}

async function checkSealed(
  scope: Scope,
  bundle: Bundle,
  resources: Buffer,
  { slices, files }: BundleSignature,
  inside: Inside,
): Promise<void> {
  // An Info.plist in Resources is sealed as well.
  const isInfoApart =
    bundle.infoPath === childPath(bundle.content, "Info.plist") && slices.every(binds(SLOT.infoPlist));
  const signedApart = [
    bundle.executable ?? bundle.infoPath,
    isInfoApart ? bundle.infoPath : undefined,
    ...files.map((name) => childPath(bundle.content, name)),
  ];
  const { faults, uncovered, nested } = await checkSeal(
    scope.tree,
    bundle,
    parseSeal(resources),
    signedApart,
  );
  inside.sealFaults = [...rootFaults(scope.tree, bundle), ...faults];
  inside.uncovered = uncovered;
  for (const { path, requirement } of nested) {
    const checked = await checkPath(scope, path);
    inside.nested.push({ ...checked.signature, role: "nested" });
    inside.done.add(path);
    const cause = whyRejected(checked, requirement);
    if (cause) inside.sealFaults.push({ path, change: "modified", cause });
  }
}

function signersOf({ slices }: Pick<Signature, "slices">): string {
  const signers = slices.map(
    ({ status, signer }) => signer?.teamId ?? signer?.certificates[0]?.fingerprint ?? status,
  );
  return [...new Set(signers)].sort().join();
}

/** No seal covers a framework's other versions, so each must have its own, from the same signer. */
async function checkOtherVersions(
  scope: Scope,
  bundle: Bundle,
  own: Signature,
  inside: Inside,
): Promise<void> {
  for (const version of versionsOf(scope.tree, bundle.path)) {
    const path = childPath(bundle.path, `Versions/${version}`);
    if (path === bundle.content || walk(scope.tree, path).next().done) continue;
    const checked = await checkPath(scope, path, baseName(bundle.path));
    const { signature } = checked;
    inside.versions.push(checked);
    inside.nested.push({ ...signature, role: "nested" });
    inside.done.add(path);
    if (signature.status === "invalid" || signersOf(signature) !== signersOf(own)) {
      inside.sealFaults.push({
        path,
        change: "added",
        cause: "a version that is not signed as the current one is",
      });
    }
  }
}

async function checkLibraries(scope: Scope, bundle: Bundle, inside: Inside): Promise<string[]> {
  const { libraries, faults } = await checkManifest(scope.tree, bundle);
  for (const path of libraries) {
    const isCode =
      scope.tree.kind(path) === "folder" || (await identify(scope.tree, path))?.kind === "binary";
    if (!isCode || inside.done.has(path)) continue;
    inside.nested.push({ ...(await checkPath(scope, path)).signature, role: "library" });
    inside.done.add(path);
  }
  return faults;
}

async function checkBundle(outer: Scope, bundle: Bundle): Promise<Checked> {
  const scope = { ...outer, depth: outer.depth + 1 };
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
  const own = signatureOf(shown(bundle.path), file);
  const inside: Inside = {
    faults: [...own.faults],
    sealFaults: [],
    uncovered: [],
    nested: [],
    versions: [],
    done: new Set([bundle.executable]),
  };
  if (bundle.infoFault) inside.faults.push(bundle.infoFault);

  if (file.slices.some((slice) => slice.facts.signer && !binds(SLOT.resources)(slice))) {
    inside.faults.push("only its executable is signed: the signature seals no resources");
  }
  if (file.resources && file.slices.some(binds(SLOT.resources))) {
    await checkSealed(scope, bundle, file.resources, file, inside).catch((error) =>
      inside.faults.push(reasonOf(error)),
    );
    if (bundle.form === "versioned") await checkOtherVersions(scope, bundle, own, inside);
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
    sealFaults: inside.sealFaults.map((fault) => ({ ...fault, path: shown(fault.path) })),
    manifestFaults,
    uncovered: inside.uncovered.map(shown),
    nested: inside.nested,
  };
  scope.allowance.keep(signature);
  return { signature, slices: file.slices, info: bundle.info, versions: inside.versions };
}

/** Undefined for what cannot be signed. */
export async function verifyCode(scope: Scope, found: Found): Promise<Signature | undefined> {
  if (found.kind === "bundle") return (await checkBundle(scope, found.bundle)).signature;
  return found.kind === "binary" ? (await checkBinary(scope, found.path)).signature : undefined;
}
