// Explains why a GN build does not make a zip that its builder publishes.
import { labelText } from "../../../gn/index.js";
import type { Build, Label, Project, Target } from "../../../gn/index.js";
import { SourceError } from "../../../model/errors.js";
import type { Unknown } from "../../../model/source.js";
import { nearest } from "../../../model/text.js";
import { baseName } from "../../../tree/tree.js";
import type { JsonString } from "../../builders/builder-file.js";
import { textOf } from "../files/span-text.js";
import { COMPILED_TYPES } from "../files/target-types.js";
import { failedGuard, guardedNodes } from "./conditions.js";

export interface UnproducedZip {
  readonly project: Project;
  readonly build: Build;
  /** The zip's path from the GN root. */
  readonly path: string;
  /** The names that are given to ninja and match no target. */
  readonly unknownNames: readonly JsonString[];
  readonly reached: readonly Target[];
  /** Returns whether building a target would make the zip. */
  readonly makes: (target: Target) => boolean;
}

export function whyUnproduced(zip: UnproducedZip): Unknown | undefined {
  return unknownName(zip) ?? conditionalDep(zip) ?? unbuiltTarget(zip);
}

/**
 * Blames a ninja name that matches no target. Of several, it picks the name whose declaration best matches the
 * zip's name.
 */
function unknownName(zip: UnproducedZip): Unknown | undefined {
  const { build, unknownNames, path } = zip;
  const causes = unknownNames.flatMap(({ text, at }) => {
    const label = build.label(text);
    const declared = label && undeclared(zip, label);
    if (declared) return declared;
    const siblings = label ? targetsIn(build, label.dir) : [];
    const meant =
      label &&
      nearest(
        label.name,
        siblings.map((it) => it.label.name),
      );
    const target = siblings.find((it) => it.label.name === meant) ?? siblings.find(zip.makes);
    const remedy = target ? `did you mean ${ninjaName(target)}?` : "correct the name, or declare the target";
    return { cause: { reason: `the build names ${text}, which is no target`, at, remedy }, text: "" };
  });
  const name = baseName(path);
  const sharedWords = ({ text }: { text: string }) =>
    name.split(/\W/).filter((word) => word !== "" && text.includes(word)).length;
  return causes.toSorted((a, b) => sharedWords(b) - sharedWords(a))[0]?.cause;
}

/** Returns the condition that keeps a build file from declaring a target, and the text of that declaration. */
function undeclared(
  { project, build }: UnproducedZip,
  label: Label,
): { cause: Unknown; text: string } | undefined {
  const parsed = project.parsed(`${label.dir.replace(/\/$/, "")}/BUILD.gn`);
  for (const { node, guards } of parsed && !(parsed instanceof SourceError)
    ? guardedNodes(parsed.root)
    : []) {
    const [name] = node.kind === "call" && node.block ? node.args : [];
    const declaresLabel = name?.kind === "literal" && name.value.value === label.name;
    const cause = declaresLabel && failedGuard(build, guards, `${labelText(label)} is not declared`);
    if (cause) return { cause, text: textOf(node) };
  }
  return undefined;
}

/** Blames a condition that leaves out a dep which would lead to the zip. */
function conditionalDep(zip: UnproducedZip): Unknown | undefined {
  const { build, reached, path, makes } = zip;
  for (const { type, label: from, calls, deps } of reached) {
    const block = COMPILED_TYPES.has(type) ? undefined : calls[0]?.block;
    for (const { node, guards } of block ? guardedNodes(block) : []) {
      const text = node.kind === "literal" && guards.length > 0 ? node.value.value : undefined;
      const label =
        typeof text === "string" && /^(\/\/|:)/.test(text) ? build.label(text, from.dir) : undefined;
      if (!label || deps.some(({ at }) => at.file === node.file && at.start === node.start)) continue;
      const found = build.target(label);
      const leadsToZip =
        found.kind === "found" ? makes(found.target) : undeclared(zip, label)?.text.includes(baseName(path));
      const cause =
        leadsToZip && failedGuard(build, guards, `${labelText(from)} does not depend on ${labelText(label)}`);
      if (cause) return cause;
    }
  }
  return undefined;
}

/**
 * Blames the build's list of targets, when a build file that is in use has an unreached target that makes the zip.
 */
function unbuiltTarget({ build, reached, makes }: UnproducedZip): Unknown | undefined {
  const folders = new Set(
    reached.filter(({ type }) => !COMPILED_TYPES.has(type)).map(({ label }) => label.dir),
  );
  const target = [...folders]
    .flatMap((dir) => targetsIn(build, dir))
    .find((it) => it.type === "action" && /\.zip|zip_/.test(textOf(it.calls[0] ?? it.at)) && makes(it));
  return (
    target && {
      reason: `${labelText(target.label)} makes it, and the build's targets do not lead there`,
      at: target.at,
      remedy: `add ${ninjaName(target)} to the build's targets, or stop publishing the zip`,
    }
  );
}

export function targetsIn(build: Build, dir: string): readonly Target[] {
  const file = build.targetsIn(dir);
  return file.kind === "found" ? file.targets : [];
}

function ninjaName({ label }: Target): string {
  return labelText(label).slice("//".length);
}
