// Finds links and files that stand where code is expected, so that replacing pinned code cannot pass as removing it.
import { lstatSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { checksumMismatch } from "../../../rules/project/checksum-mismatch.js";
import { unpinnedCode } from "../../../rules/project/unpinned-code.js";
import { isFinderMetadata } from "../../apple/bundle/find-code.js";
import { containsPath } from "../../io/host-path.js";
import type { SignerPin } from "../../model/config.js";
import type { RuleProblem } from "../../model/rule.js";
import { marks } from "../../model/source.js";
import { hasCodeName } from "../../project/scan.js";
import { realPath, relativePath } from "./paths.js";
import { plainPath } from "./pins.js";
import type { SourceFacts } from "./read-source.js";
import type { VerifyFacts } from "./read.js";
import type { Request } from "./request.js";

function wasSearchedAs(link: string, target: string, { searched }: SourceFacts): boolean {
  if (searched === undefined || !containsPath(realPath(searched), target)) return false;
  const path = relativePath(realPath(searched), target);
  // A folder is recognized as a bundle by its extension, so a target with another extension may not have been verified.
  return extname(link) === extname(target) && !path.startsWith(".git/") && !isFinderMetadata(path);
}

/** Returns the links that are named like code and whose targets the run did not verify. */
export function linksToUnseenCode({ source, project }: SourceFacts, facts: VerifyFacts): string[] {
  return (project?.codeLinks ?? []).filter((link) => {
    const target = realPath(join(source.address, link));
    return (
      !facts.bySource.some((sourceFacts) => wasSearchedAs(link, target, sourceFacts)) &&
      !facts.dependencies.some(({ hostPath }) => hostPath !== undefined && containsPath(hostPath, target))
    );
  });
}

/**
 * Describes what lies at the path of a pin that matches no code. Returns undefined for a plain folder, whose
 * dependencies may just not be installed yet.
 */
function describe(hostPath: string, pin: SignerPin): string | undefined {
  try {
    const stats = lstatSync(hostPath);
    if (stats.isSymbolicLink()) return "a link";
    if (stats.isFile()) return "a file that is not code";
    return pin.sha256 !== undefined || hasCodeName(hostPath) ? "a folder that is not a bundle" : undefined;
  } catch {
    return undefined;
  }
}

/** Returns a problem when a pin matches no code because something else has taken the code's place. */
export function replacedCode(
  pin: SignerPin,
  facts: VerifyFacts,
  { base, config }: Request,
): RuleProblem | undefined {
  const path = plainPath(pin);
  const requiresPins = (config.rules[unpinnedCode.id] ?? "off") !== "off";
  if (path === undefined || (pin.sha256 === undefined && !requiresPins)) return undefined;
  const hostPath = resolve(base.folder, path);
  const what = describe(hostPath, pin);
  if (what === undefined) return undefined;
  // A pin for a part of a bundle, or for an archive whose code has nearer pins, is only unused.
  const overlapsCode = facts.dependencies.some(({ namesOf, signature }) => {
    const code = resolve(base.folder, namesOf(signature.path).own);
    return containsPath(code, hostPath) || containsPath(hostPath, code);
  });
  if (overlapsCode) return undefined;
  return {
    rule: pin.sha256 === undefined ? unpinnedCode : checksumMismatch,
    path: pin.path,
    message: `${path} is pinned as code, but is now ${what}`,
    help: "restore it or, if the change is intended, run `codesign-audit pin --update`",
    marks: marks([pin.at, "pinned here"]),
  };
}
