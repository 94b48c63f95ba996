// Decides which pins to add, replace and drop.
import { isAbsolute } from "node:path";
import { hasExpectedSigner } from "../../../rules/signature/unexpected-signer.js";
import { escapeGlob, hasWildcard } from "../../config/glob.js";
import type { SignerPin } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import { lacksSigner } from "../../model/facts/signature.js";
import type { Signature } from "../../model/facts/signature.js";
import { addTo } from "../../model/groups.js";
import type { PinChange } from "../../model/reports/project.js";
import { namesSigner } from "../shared/expected-signers.js";
import { namesExactly } from "../verify/pins.js";
import type { Dependency, VerifyFacts } from "../verify/read.js";

type PinValues = Pick<PinChange, "teamId" | "fingerprint" | "sha256" | "signer">;

export interface Plan {
  /** The change to each pin of the configuration that applies to this run. */
  readonly existing: ReadonlyMap<SignerPin, PinChange>;
  readonly added: readonly PinChange[];
}

/**
 * Returns the team, or else the certificate, that signed every slice. Returns undefined when there is no such signer.
 */
function signerOf({ slices }: Signature): PinValues | undefined {
  const [first, ...others] = slices.map(({ signer }): PinValues | undefined => {
    const [leaf] = signer?.certificates ?? [];
    const teamId = signer?.trust.by === "apple" ? signer.teamId : undefined;
    return leaf && { ...(teamId ? { teamId } : { fingerprint: leaf.fingerprint }), signer: leaf.name };
  });
  return others.every((it) => isSame(it, first)) ? first : undefined;
}

function isSame(a: PinValues | undefined, b: PinValues | undefined): boolean {
  return a?.teamId === b?.teamId && a?.fingerprint === b?.fingerprint && a?.sha256 === b?.sha256;
}

/** Whether the code has no single signer, so that only a digest can pin it. */
export function needsDigest(signature: Signature): boolean {
  return signerOf(signature) === undefined;
}

/** Returns the values of a new pin for the code, or undefined when the code must not be pinned in its current state. */
function newPinValues(dependency: Dependency, acceptUnsigned: boolean): PinValues | undefined {
  const { signature, digest, xcodePins, sourceFacts } = dependency;
  const isInvalid = signature.status === "invalid" && !lacksSigner(signature);
  const breaksOtherPin =
    sourceFacts.checksum?.actual !== sourceFacts.checksum?.expected ||
    !xcodePins.every((pin) => hasExpectedSigner(signature, pin));
  if (isInvalid || breaksOtherPin) return undefined;
  return signerOf(signature) ?? (acceptUnsigned ? { sha256: digest } : undefined);
}

function isSatisfied(pin: SignerPin, { signature, digest }: Dependency): boolean {
  return hasExpectedSigner(signature, pin) && (pin.sha256 === undefined || pin.sha256 === digest);
}

function valuesOf({ teamId, fingerprint, sha256 }: SignerPin): PinValues {
  return { teamId, fingerprint, sha256 };
}

export function planPins(facts: VerifyFacts, update: boolean, acceptUnsigned: boolean): Plan {
  const covered = new Map<SignerPin, Dependency[]>();
  const unpinned: Dependency[] = [];
  for (const dependency of facts.dependencies) {
    if (dependency.pins.length === 0) unpinned.push(dependency);
    for (const pin of dependency.pins) addTo(covered, pin, dependency);
  }

  const existing = new Map<SignerPin, PinChange>();
  for (const [pin, dependencies] of covered) {
    existing.set(pin, { change: "kept", path: pin.path, ...valuesOf(pin) });
    const failing = dependencies.filter((it) => !isSatisfied(pin, it));
    if (!update || failing.length === 0) continue;
    const isNamed = ({ namesOf, signature }: Dependency) => namesExactly(pin, namesOf(signature.path));
    // If the user gave a pin both a signer and a digest, its replacement has both too.
    const keepsDigest = pin.sha256 !== undefined && namesSigner(pin);
    const [values, ...others] = dependencies.map((it) => {
      const wanted = newPinValues(it, acceptUnsigned);
      return wanted && keepsDigest ? { ...wanted, sha256: it.digest } : wanted;
    });
    // A pin for a glob or a folder is replaced only if the run saw all of its code, and all of that code has the same
    // new signer.
    const isForAll = facts.covers(pin) && !values?.sha256;
    const mayChange = isForAll || dependencies.every(isNamed);
    if (values && mayChange && others.every((it) => isSame(it, values))) {
      existing.set(pin, { change: "replaced", path: pin.path, ...values, previous: valuesOf(pin) });
    } else if (!hasWildcard(pin.path)) {
      unpinned.push(...failing.filter((it) => !isNamed(it)));
    }
  }
  if (update)
    for (const pin of facts.unmatchedPins.filter(facts.covers))
      existing.set(pin, { change: "dropped", path: pin.path, ...valuesOf(pin) });

  // The new pins are keyed by path because two inputs, such as a folder and its manifest, may hold the same code.
  const added = new Map<string, PinChange>();
  for (const dependency of unpinned) {
    const values = newPinValues(dependency, acceptUnsigned);
    const path = escapeGlob(dependency.namesOf(dependency.signature.path).own.normalize());
    if (isAbsolute(path))
      throw new InputError(`cannot pin ${path}: it is on another drive than the configuration`);
    if (values) added.set(path, { change: "added", path, ...values });
  }
  return { existing, added: [...added.values()] };
}
