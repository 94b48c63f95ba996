import { join, relative, sep } from "node:path";
import { checksumRules, signatureRules } from "../../rules/sets/signature.js";
import { verifyTree } from "../apple/verify.js";
import type { VerifyTreeOptions } from "../apple/verify.js";
import { loadConfig } from "../config/load.js";
import { openInput, sha256Of } from "../io/input.js";
import type { Input } from "../io/input.js";
import { withoutCredentials } from "../io/url.js";
import type { SignerPin } from "../model/config.js";
import { InputError } from "../model/errors.js";
import { createReport } from "../model/report.js";
import type { Failure, Report } from "../model/report.js";
import { runRules } from "../model/rule.js";
import type { Raised } from "../model/rule.js";
import type { Codesign } from "../model/signature.js";
import type { ExpectedSigner, SignatureFacts } from "../model/signature-facts.js";
import { childPath } from "../tree/tree.js";
import { bounded } from "./bounded.js";
import { toFindings } from "./findings.js";
import type { JobOptions } from "./options.js";
import { asEnclosingBundle, refuseAmbiguous } from "./verify-input.js";
import { reportSignature, signatureCaveats, someOf } from "./verify-report.js";
import { expectedSigners, fingerprintsOf, parseExpectedSigner, parseSha256 } from "./verify-signers.js";

export interface VerifyOptions extends JobOptions {
  /** The team that must have signed every outermost bundle and binary. */
  teamId?: string;
  /** The SHA-256 of the certificate that must have signed them. It is trusted even if it is not from Apple. */
  fingerprint?: string;
  /** The SHA-256 that the one input, a file, must have. */
  checksum?: string;
  /** Also check what Apple's notary service asks of code. */
  notarizable?: boolean;
  /** Ask each trusted certificate's OCSP responder whether it is revoked. */
  online?: boolean;
  /** Whether to run `codesign` too. By default `auto`: on a Mac. */
  codesign?: "auto" | "always" | "never";
}

interface Run {
  readonly options: VerifyOptions;
  readonly given: ExpectedSigner;
  readonly pins: readonly SignerPin[];
  readonly checksum: string | undefined;
  readonly revocationOf: VerifyTreeOptions["revocationOf"];
  readonly codesign: Codesign | undefined;
  readonly hasManyInputs: boolean;
}

/** What the inputs have given so far. */
interface Gathered {
  readonly code: (SignatureFacts & { readonly input: string })[];
  readonly raised: Raised[];
  readonly unsignable: string[];
  readonly others: string[];
  readonly failures: Failure[];
}

function checkChecksum(input: Input, expected: string): Raised[] {
  if (input.kind === "folder")
    throw new InputError(`cannot take the checksum of ${input.location}: it is a folder`);
  return runRules(checksumRules, { path: input.location, expected, actual: sha256Of(input.source) });
}

/** A pin may name code by its path inside the input, or by its path from the current folder. */
function pathsOf(input: Input, path: string): string[] {
  const location =
    input.hostPath === undefined ? input.location : relative(".", input.hostPath).replaceAll(sep, "/");
  const isInput = path === input.name && (input.kind === "file" || input.tree.kind(path) === undefined);
  return [path, isInput ? location : childPath(location, path)];
}

function reviewer(input: Input, codesign: Codesign): VerifyTreeOptions["review"] {
  return async (signature, place) => {
    const { withCodesign } = await import("../apple/codesign.js");
    const onDisk = input.kind !== "zip" && place.tree === input.tree ? input.hostPath : undefined;
    const hostPath = onDisk !== undefined && input.kind === "folder" ? join(onDisk, place.path) : onDisk;
    return withCodesign(signature, place, hostPath, codesign);
  };
}

async function verifyInput(input: Input, run: Run, gathered: Gathered): Promise<void> {
  const { location } = input;
  const expectedFor = (path: string) => expectedSigners(pathsOf(input, path), run.given, run.pins);
  const { signatures, unsignable, others, unreadable } = await verifyTree(input.tree, {
    name: input.name,
    fingerprintsFor: (path) => fingerprintsOf(expectedFor(path)),
    revocationOf: run.revocationOf,
    onZip: refuseAmbiguous,
    onCode: (path) => run.options.onProgress?.({ message: `verifying ${path}` }),
    review: run.codesign && reviewer(input, run.codesign),
  });
  if (signatures.length + unreadable.length === 0) {
    const reason =
      unsignable.length > 0
        ? "dSYMs, object files and static libraries carry no signature"
        : "found no bundle or Mach-O file";
    throw new InputError(`nothing to verify in ${location}: ${reason}`);
  }
  const archive = input.kind === "zip" || run.hasManyInputs ? location : undefined;
  const code = signatures.map((signature) => ({
    input: location,
    signature,
    archive,
    expectedSigners: expectedFor(signature.path),
    notarizable: run.options.notarizable ?? false,
  }));
  gathered.code.push(...code);
  for (const rule of signatureRules) gathered.raised.push(...bounded(rule, code, location, { archive }));
  for (const path of unsignable) gathered.unsignable.push(path);
  for (const path of others) gathered.others.push(path);
  for (const { error } of unreadable) gathered.failures.push({ input: location, message: error.message });
}

async function gather(inputs: readonly string[], run: Run): Promise<Gathered> {
  const gathered: Gathered = { code: [], raised: [], unsignable: [], others: [], failures: [] };
  for (const given of inputs) {
    const location = withoutCredentials(given);
    const onBytes = (done: number, total?: number) =>
      run.options.onProgress?.({ message: `downloading ${location}`, done, total });
    let input: Input | undefined;
    try {
      input = await openInput(given, { onBytes });
      if (run.checksum !== undefined) gathered.raised.push(...checkChecksum(input, run.checksum));
      await verifyInput(asEnclosingBundle(input), run, gathered);
    } catch (error) {
      if (!(error instanceof InputError) || (!run.hasManyInputs && gathered.raised.length === 0)) throw error;
      gathered.failures.push({ input: location, message: error.message });
    } finally {
      input?.close();
    }
  }
  return gathered;
}

function caveatsOf({ code, unsignable, others }: Gathered, pins: readonly SignerPin[]): string[] {
  const caveats = signatureCaveats(code.map(({ signature }) => signature));
  const unpinned = code.filter((it) => it.signature.status === "valid" && it.expectedSigners.length === 0);
  const applied = new Set(code.flatMap((it) => it.expectedSigners));
  const idle = pins.filter((pin) => !applied.has(pin)).map(({ path }) => path);
  if (unpinned.length > 0) {
    const paths = someOf(unpinned.map(({ signature }) => signature.path));
    caveats.unshift(`whether the signer of ${paths} is the one you expect (pass --team-id)`);
  }
  if (idle.length > 0) caveats.push(`signer pins that match nothing here: ${someOf(idle)}`);
  if (unsignable.length > 0) caveats.push(`files that cannot carry a signature: ${someOf(unsignable)}`);
  if (others.length > 0) caveats.push(`other files that lie outside any bundle: ${someOf(others)}`);
  return caveats;
}

/** `verify`, on a host whose codesign is `available`. */
export async function verifyOn(
  available: Codesign | undefined,
  inputs: readonly string[],
  options: VerifyOptions = {},
): Promise<Report> {
  if (inputs.length === 0) throw new InputError("nothing to verify: give a path or a URL");
  if (options.checksum !== undefined && inputs.length > 1)
    throw new InputError("a checksum is for one input only");
  if (!["auto", "always", "never", undefined].includes(options.codesign))
    throw new InputError("codesign must be auto, always or never");
  if (options.codesign === "always" && !available)
    throw new InputError("cannot run codesign: it needs a Mac");
  const config = await loadConfig(options.config);
  const gathered = await gather(inputs, {
    options,
    given: parseExpectedSigner(options),
    pins: config.signers,
    checksum: options.checksum === undefined ? undefined : parseSha256("checksum", options.checksum),
    revocationOf: options.online ? (await import("../apple/ocsp.js")).revocationChecker() : undefined,
    codesign: options.codesign === "never" ? undefined : available,
    hasManyInputs: inputs.length > 1,
  });
  return createReport({
    findings: toFindings(gathered.raised, config, { rules: [...signatureRules, ...checksumRules] }),
    signatures: gathered.code.map(({ signature, input }) => reportSignature(signature, input)),
    notChecked: caveatsOf(gathered, config.signers),
    failures: gathered.failures,
  });
}

/** Verifies every outermost bundle and loose binary in each binary, bundle, folder, zip or URL. */
export function verify(inputs: string | readonly string[], options: VerifyOptions = {}): Promise<Report> {
  return verifyOn(
    process.platform === "darwin" ? { executable: "/usr/bin/codesign" } : undefined,
    [...new Set([inputs].flat())],
    options,
  );
}
