// Defines the configuration as the jobs use it, after `codesign-audit.json` has been read and validated.
import type { Severity } from "./rule.js";
import type { Span } from "./source.js";

/** The value of a GN build argument. */
export type GnArgValue = string | number | boolean | readonly GnArgValue[];

/** An entry of `ignore`, which leaves matching findings out of the report. `archive` and `path` are globs. */
export interface Ignore {
  readonly rule: string;
  readonly archive?: string | undefined;
  readonly path?: string | undefined;
  readonly reason: string;
  readonly at?: Span | undefined;
}

/**
 * An entry of `signers`. It says who must have signed the code that the glob `path` matches, or what digest it must
 * have.
 */
export interface SignerPin {
  readonly path: string;
  readonly teamId?: string | undefined;
  readonly fingerprint?: string | undefined;
  /** The digest of the code's contents, in lower-case hex. Code with this digest needs no signature. */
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

/** The validated contents of `codesign-audit.json`, with defaults filled in. */
export interface Config {
  readonly rules: Readonly<Record<string, Severity | "off">>;
  readonly ignore: readonly Ignore[];
  readonly gnArgs: Readonly<Record<string, GnArgValue>>;
  /** Where each key of `gnArgs` is written. */
  readonly gnArgsAt?: Readonly<Record<string, Span>> | undefined;
  /** Maps the GN path of a prebuilt to the absolute path of the archive, folder or file that takes its place. */
  readonly mounts: Readonly<Record<string, string>>;
  /** The keys that a binary in `entitlements.txt` is signed with. The default is the keys of Flutter's signer. */
  readonly entitlements?: readonly string[] | undefined;
  readonly signers: readonly SignerPin[];
  /** The archives that are published without being signed. `archive` is a glob. */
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
