import type { Severity } from "./rule.js";
import type { Span } from "./source.js";

export type GnArgValue = string | number | boolean | readonly GnArgValue[];

/** `archive` and `path` are globs. */
export interface Ignore {
  readonly rule: string;
  readonly archive?: string | undefined;
  readonly path?: string | undefined;
  readonly reason: string;
  readonly at?: Span | undefined;
}

/** Who must have signed the code at `path`, a glob, or what its contents must be. */
export interface SignerPin {
  readonly path: string;
  readonly teamId?: string | undefined;
  readonly fingerprint?: string | undefined;
  /** The digest of the code's contents, in lower-case hex. Code that has it needs no signature. */
  readonly sha256?: string | undefined;
  readonly at?: Span | undefined;
}

/** A build of a GN project that has no builder files. */
export interface ConfiguredBuild {
  readonly name: string;
  readonly gnArgs: Readonly<Record<string, GnArgValue>>;
  readonly targets: readonly string[];
  readonly at?: Span | undefined;
}

/** `codesign-audit.json`, checked, with defaults filled in. */
export interface Config {
  readonly rules: Readonly<Record<string, Severity | "off">>;
  readonly ignore: readonly Ignore[];
  readonly gnArgs: Readonly<Record<string, GnArgValue>>;
  /** Where each key of `gnArgs` is written. */
  readonly gnArgsAt?: Readonly<Record<string, Span>> | undefined;
  /** From a GN path to the absolute path of a zip or folder. */
  readonly mounts: Readonly<Record<string, string>>;
  /** The keys that a binary in `entitlements.txt` is signed with. Unset: those of Flutter's signer. */
  readonly entitlements?: readonly string[] | undefined;
  readonly signers: readonly SignerPin[];
  /** Archives, by glob, that are published without being signed. */
  readonly unsignedArchives: readonly {
    readonly archive: string;
    readonly reason: string;
    readonly at?: Span | undefined;
  }[];
  readonly builds: readonly ConfiguredBuild[];
}

export const DEFAULT_CONFIG: Config = {
  rules: {},
  ignore: [],
  gnArgs: {},
  mounts: {},
  signers: [],
  unsignedArchives: [],
  builds: [],
};
