// Groups the faults of a bundle's seals by their cause, so that each cause is reported once.
import type { SealFault, Signature } from "../../src/model/facts/signature.js";
import { ancestry, isWithin, parentPath } from "../../src/tree/tree.js";
import { faultsOf, withSealedCode } from "./signature.js";

/** Faults that share a known cause, or a single fault. */
export interface SealFaultGroup {
  /** The bundle whose seal the faults break, or the outermost bundle when they break several seals. */
  readonly bundle: Signature;
  readonly faults: readonly [SealFault, ...SealFault[]];
  /** A signature's fault that has the same cause. When it is set, `invalid-signature` reports the whole group. */
  readonly signatureFault: { readonly signature: Signature; readonly fault: string } | undefined;
}

/** Returns the seal's faults without those for invalid nested code, which is reported by its own faults. */
function ownFaults({ sealFaults, nested }: Signature): SealFault[] {
  const invalid = nested.filter(({ role, status }) => role === "nested" && status === "invalid");
  const paths = new Set(invalid.map(({ path }) => path));
  return sealFaults.filter(({ path }) => !paths.has(path));
}

export function sealFaultGroups(outermost: Signature): SealFaultGroup[] {
  const signatures = withSealedCode(outermost);
  const groups = new Map<string | SealFault, { bundle: Signature; faults: [SealFault, ...SealFault[]] }>();
  for (const bundle of signatures) {
    for (const fault of ownFaults(bundle)) {
      const key = fault.cause === undefined ? fault : `${fault.change} ${fault.cause} ${fault.remedy}`;
      const group = groups.get(key);
      if (!group) groups.set(key, { bundle, faults: [fault] });
      else group.faults.push(fault);
      if (group && group.bundle !== bundle) group.bundle = outermost;
    }
  }
  // A signature's fault ends with its cause, in brackets.
  const byCause = new Map(
    signatures.toReversed().flatMap((signature) =>
      faultsOf(signature).flatMap((fault) => {
        const [, cause] = /was signed \((.*)\)$/.exec(fault) ?? [];
        return cause === undefined ? [] : [[cause, { signature, fault }] as const];
      }),
    ),
  );
  return Array.from(groups.values(), (group) => ({
    ...group,
    signatureFault: byCause.get(group.faults[0].cause ?? ""),
  }));
}

/**
 * Returns the `broken-seal` faults that one finding merges, so that an ignore can name each. They are the files of
 * `faults` and any nested code at or above `path` or those files, since invalid code breaks the seal around it.
 * `nested` holds the paths of all nested code.
 */
export function brokenSeals(
  nested: ReadonlySet<string>,
  faults: readonly SealFault[],
  path = "",
): { rule: string; path: string }[] {
  const files = faults.flatMap((fault) => fault.files ?? fault.path);
  const around = [path, ...files].flatMap(ancestry).filter((it) => nested.has(it));
  return Array.from(new Set([...files, ...around]), (it) => ({ rule: "broken-seal", path: it }));
}

export function nestedCodePaths(outermost: Signature): Set<string> {
  return new Set(
    withSealedCode(outermost)
      .slice(1)
      .map(({ path }) => path),
  );
}

/** Returns the deepest folder that holds all the files. */
export function commonFolder(files: readonly { readonly path: string }[]): string {
  let folder = parentPath(files[0]?.path ?? "");
  for (const { path } of files) while (!isWithin(path, folder)) folder = parentPath(folder);
  return folder;
}

/** Returns one note for each file. The text report shows only the first few. */
export function fileNotes(files: readonly { readonly path: string }[], bundle: Signature): string[] {
  const prefix = `${bundle.path}/`;
  return files.map(({ path }) => `file: ${path.startsWith(prefix) ? path.slice(prefix.length) : path}`);
}
