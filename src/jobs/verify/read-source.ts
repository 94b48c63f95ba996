// Opens one source of `verify`, and gathers the facts about it that the rules need.
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { codeBundleAt } from "../../apple/bundle/layout.js";
import type { Place } from "../../apple/support/place.js";
import { verifyTree } from "../../apple/verify.js";
import type { TreeSignatures } from "../../apple/verify.js";
import { sha256Of } from "../../io/byte-source.js";
import { isUrl } from "../../io/url.js";
import { InputError } from "../../model/errors.js";
import type { TargetLayout } from "../../model/facts/project.js";
import type { ChecksumFacts } from "../../model/facts/signature-facts.js";
import type { Codesign, Signature } from "../../model/facts/signature.js";
import { fileAndLine } from "../../model/source.js";
import { contentDigest } from "../../project/digest.js";
import { withoutGitFolder } from "../../project/scan.js";
import { targetLayoutOf } from "../../project/swift/target-layout.js";
import { isArchive, openInput } from "../../tree/input.js";
import type { Input } from "../../tree/input.js";
import { fingerprintsOf } from "../shared/expected-signers.js";
import { someOf } from "../shared/signature-report.js";
import { nothingToVerify } from "../shared/unopened.js";
import { refuseAmbiguous } from "./ambiguous-archive.js";
import { asEnclosingBundle } from "./enclosing-bundle.js";
import { codeNamer, realPath, relativePath } from "./paths.js";
import type { CodeNames } from "./paths.js";
import type { Project } from "./read-project.js";
import type { Request } from "./request.js";
import type { Source } from "./sources.js";

/** An outermost bundle, binary, package or disk image. */
export interface Code {
  readonly signature: Signature;
  /** The names are computed on use, since keeping them for thousands of long paths would take much memory. */
  readonly namesOf: (path: string) => CodeNames;
  /** The path on the host, with its links resolved. It is unset for code in an archive or a download. */
  readonly hostPath: string | undefined;
  readonly digest: string | undefined;
  /**
   * Whether this bundle is the input itself. The paths of the files inside it then do not start with the bundle's path.
   */
  readonly isWholeInput: boolean;
}

/** The facts about one source. They are filled in step by step, so that the earlier facts survive an error. */
export interface SourceFacts {
  readonly source: Source;
  readonly code: Code[];
  isArchive?: boolean;
  /** The source's host path as `PinBase.locate` gives it. It is set once the whole source has been searched. */
  searched?: string | undefined;
  tree?: TreeSignatures;
  checksum?: ChecksumFacts;
  layout?: TargetLayout;
  /** The project is read only for a folder that is not itself a bundle. */
  project?: Project;
  error?: InputError;
}

async function withCodesign(input: Input, signature: Signature, place: Place, codesign: Codesign) {
  const apple = await import("../../apple/codesign/codesign.js");
  const onDisk = !isArchive(input) && place.tree === input.tree ? input.hostPath : undefined;
  const hostPath = onDisk !== undefined && input.kind === "folder" ? join(onDisk, place.path) : onDisk;
  return apple.withCodesign(signature, place, hostPath, codesign);
}

async function readCode(input: Input, request: Request, facts: SourceFacts): Promise<TreeSignatures> {
  const { base, pinsFor, signer, codesign } = request;
  const { target } = facts.source;
  // A download is pinned by its target's name, so that the pin still applies when a new version changes the URL.
  const alias = target && `${relativePath(base.folder, base.locate(target.manifest))}/${target.name}`;
  const namesOf = codeNamer(input, base, alias);
  const folder =
    input.kind === "folder" && input.hostPath !== undefined ? realPath(input.hostPath) : undefined;
  return verifyTree(input.tree, {
    name: input.name,
    fingerprintsFor: (path) => fingerprintsOf([signer, ...pinsFor(namesOf(path))]),
    revocationOf: request.revocationOf,
    bundledArchives: request.notarizable ? "nested" : undefined,
    onArchive: refuseAmbiguous,
    onCode: (path) => request.onProgress?.({ message: `verifying ${path}` }),
    async review(portable, place) {
      const signature = codesign ? await withCodesign(input, portable, place, codesign) : portable;
      const needsDigest =
        pinsFor(namesOf(signature.path)).some(({ sha256 }) => sha256) || request.wantsDigest?.(signature);
      const digest = needsDigest ? await contentDigest(place.tree, place.path) : undefined;
      const hostPath =
        folder !== undefined && place.tree === input.tree ? join(folder, place.path) : undefined;
      facts.code.push({ signature, namesOf, hostPath, digest, isWholeInput: place.prefix === "" });
      return signature;
    },
  });
}

/** Reads the checksum of the file and, for a binary target, its layout. */
function readChecksumAndLayout(input: Input, request: Request, facts: SourceFacts): void {
  const { target, location: path } = facts.source;
  const expected = target ? target.checksum?.value.toLowerCase() : request.checksum;
  if (expected !== undefined) {
    if (input.kind === "folder") throw new InputError(`cannot take the checksum of ${path}: it is a folder`);
    facts.checksum = { path, expected, actual: sha256Of(input.source), at: target?.checksum?.at };
  }
  if (!target) return;
  if (input.name.endsWith(".artifactbundleindex")) facts.layout = { kind: "artifact-bundle" };
  else
    facts.layout =
      input.kind === "folder" || input.kind === "zip" ? targetLayoutOf(input.tree) : { kind: "not-a-zip" };
}

/** Returns the end of the error message for a folder without code, which names the pins and targets left unchecked. */
function leftUnchecked(project: Project | undefined): string {
  const pins =
    project?.xcodePins.map(({ hostPath }) => `Xcode's pin for ${relativePath(".", hostPath)}`) ?? [];
  const caveats = [...new Set(pins), ...(project?.caveats ?? [])];
  return caveats.length > 0 ? `; not checked: ${someOf(caveats)}` : "";
}

async function readInput(given: Input, request: Request, facts: SourceFacts): Promise<void> {
  readChecksumAndLayout(given, request, facts);
  const whole = asEnclosingBundle(given);
  const isProject =
    whole.kind === "folder" && !facts.source.target && !codeBundleAt(whole.tree, "", whole.name);
  const input = isProject ? { ...whole, tree: withoutGitFolder(whole.tree) } : whole;
  facts.isArchive = isArchive(input);
  const tree = (facts.tree = await readCode(input, request, facts));
  if (input.tree !== whole.tree) tree.others.push(".git");
  if (isProject) {
    const { readProject } = await import("./read-project.js");
    const bundles = new Set(tree.signatures.map(({ path }) => path));
    facts.project = await readProject(input.tree, facts.source.address, bundles, request.configFile);
  }
  // A binary target without code is not refused here. `package-layout` reports a missing xcframework, and an artifact
  // bundle may hold no code for a Mac.
  if (tree.signatures.length + tree.unreadable.length === 0 && !facts.source.target) {
    throw new InputError(nothingToVerify(input, tree).message + leftUnchecked(facts.project));
  }
  facts.searched = input.hostPath === undefined ? undefined : request.base.locate(input.hostPath);
}

/** Returns the layout of a local binary target whose path is absolute or absent, and which is therefore not opened. */
function pathFault({ address, target }: Source): TargetLayout | undefined {
  if (!target || target.checksum) return undefined;
  if (posix.isAbsolute(target.location)) return { kind: "absolute-path" };
  return existsSync(address) ? undefined : { kind: "absent" };
}

export async function readSource(source: Source, request: Request): Promise<SourceFacts> {
  const { address, location, target } = source;
  const layout = pathFault(source);
  if (layout) return { source, code: [], layout };
  const facts: SourceFacts = { source, code: [] };
  const onBytes = (done: number, total?: number) =>
    request.onProgress?.({ message: `downloading ${location}`, done, total });
  let input: Input | undefined;
  try {
    if (target?.checksum && !isUrl(address)) throw new InputError(`${location} is not an http or https URL`);
    // The user's token must not be sent to a server that a manifest names.
    input = await openInput(address, { onBytes, userUrl: target ? undefined : address });
    await readInput(input, request, facts);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // If an input was refused before all its code was verified, none of its code is reported.
    if (!facts.tree) facts.code.length = 0;
    facts.error = target ? new InputError(`${fileAndLine(target.at)}: ${error.message}`) : error;
  } finally {
    input?.close();
  }
  return facts;
}
