// Reads the signers that an Xcode project expects for its xcframeworks.
import { posix } from "node:path";
import { asDict, asList, asText } from "../../apple/plist/value.js";
import type { PlistDict } from "../../apple/plist/value.js";
import type { XcodePin } from "../../model/facts/project.js";
import type { ExpectedSigner } from "../../model/facts/signature-facts.js";
import type { SourceFile, Span } from "../../model/source.js";
import { MAX_PROJECT_NESTING } from "../limits.js";
import { errorAt, matchAt } from "../parsing.js";
import { parseProjectFile } from "./project-file.js";

export const XCODE_PIN_KEY = "expectedSignature";

/**
 * Parses a pin, and returns no fields for an unknown format. The name after the team id is ignored, because a
 * team can be renamed.
 */
function signerOf(pin: string): ExpectedSigner {
  const [, teamId] = /^AppleDeveloperProgram:([A-Z0-9]{10})(?::|$)/.exec(pin) ?? [];
  const [, fingerprint] = /^SelfSigned:([\da-f]{64})$/i.exec(pin.replace(/(?<=:.*):|\s/g, "")) ?? [];
  return { teamId, fingerprint: fingerprint?.toLowerCase() };
}

/** Returns the span of the first pin key after `from`, with its value. */
function pinSpan(file: SourceFile, from: number): Span {
  const start = Math.max(0, file.text.indexOf(XCODE_PIN_KEY, from));
  const written = matchAt(/\w+(?: ?= ?"[^"\r\n]*")?/y, file.text, start) ?? "";
  return { file, start, end: start + written.length };
}

/** Reads a project's pins. Throws an `InputError` with the line when the file is not an Xcode project. */
export function readXcodePins(file: SourceFile): XcodePin[] {
  const { root, offsets } = parseProjectFile(file);
  const objects = asDict(asDict(root)?.get("objects"));
  if (!objects) throw errorAt(file, 0, 'it has no "objects", so it is not an Xcode project');
  const objectAt = (id: string | undefined) => asDict(objects.get(id ?? ""));
  const project = objectAt(asText(asDict(root)?.get("rootObject")));
  const sourceRoot = asText(project?.get("projectDirPath")) ?? "";

  const groups = new Map<PlistDict | undefined, PlistDict>();
  for (const object of objects.values()) {
    const group = asDict(object);
    if (group) for (const child of asList(group.get("children"))) groups.set(objectAt(asText(child)), group);
  }

  /**
   * Resolves an object's path, which is relative to its enclosing group or to the location that its
   * `sourceTree` names.
   */
  function pathOf(object: PlistDict | undefined, depth = 0): string | undefined {
    if (!object) return sourceRoot;
    const tree = asText(object.get("sourceTree")) ?? "<group>";
    const path = asText(object.get("path")) ?? "";
    if (depth > MAX_PROJECT_NESTING || path.startsWith("/") || path.includes("$(")) return undefined;
    if (/^(SOURCE_ROOT|SRCROOT|PROJECT_DIR)$/.test(tree)) return posix.join(sourceRoot, path);
    const base = tree === "<group>" ? pathOf(groups.get(object), depth + 1) : undefined;
    return base === undefined ? undefined : posix.join(base, path);
  }

  const pins: XcodePin[] = [];
  for (const value of objects.values()) {
    const object = asDict(value);
    const pin = asText(object?.get(XCODE_PIN_KEY));
    if (!object || !pin) continue;
    // Objects come in file order, so when offsets are unknown each pin is searched for after the previous
    // pin.
    const at = pinSpan(file, offsets?.get(object) ?? pins.at(-1)?.at.end ?? 0);
    pins.push({ ...signerOf(pin), path: pathOf(object), at });
  }
  return pins;
}
