// Finds what stands where code is expected and was not verified as code, so that a swap cannot pass as a removal.
import { lstatSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { checksumMismatch } from "../../../rules/project/checksum-mismatch.js";
import { unpinnedCode } from "../../../rules/project/unpinned-code.js";
import { isFinderLitter } from "../../apple/bundle/find-code.js";
import type { SignerPin } from "../../model/config.js";
import type { Raised } from "../../model/rule.js";
import { marks } from "../../model/source.js";
import { hasCodeName } from "../../project/scan.js";
import { isWithin, realPath, relativePath } from "./paths.js";
import { plainPath } from "./pins.js";
import type { SourceFacts } from "./read-source.js";
import type { VerifyFacts } from "./read.js";
import type { Request } from "./request.js";

function wasSearchedAs(link: string, target: string, { searched }: SourceFacts): boolean {
  if (searched === undefined || !isWithin(realPath(searched), target)) return false;
  const path = relativePath(realPath(searched), target);
  // A folder is known as a bundle by its extension, so under another one it may not have been seen as code.
  return extname(link) === extname(target) && !path.startsWith(".git/") && !isFinderLitter(path);
}

/** Links that are named like code, and that lead to nothing that the run verified. */
export function linksToUnseenCode({ source, project }: SourceFacts, facts: VerifyFacts): string[] {
  return (project?.codeLinks ?? []).filter((link) => {
    const target = realPath(join(source.address, link));
    return (
      !facts.readings.some((reading) => wasSearchedAs(link, target, reading)) &&
      !facts.dependencies.some(({ hostPath }) => hostPath !== undefined && isWithin(hostPath, target))
    );
  });
}

/** What lies at the path of a pin that matches no code. A plain folder may only be waiting for an install. */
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

/** The fault of a pin that matches no code because something else has taken the code's place. */
export function replacedCode(
  pin: SignerPin,
  facts: VerifyFacts,
  { base, config }: Request,
): Raised | undefined {
  const path = plainPath(pin);
  const isGate = (config.rules[unpinnedCode.id] ?? "off") !== "off";
  if (path === undefined || (pin.sha256 === undefined && !isGate)) return undefined;
  const hostPath = resolve(base.folder, path);
  const what = describe(hostPath, pin);
  if (what === undefined) return undefined;
  // A pin for a part of a bundle, or for an archive whose code has nearer pins, is merely unused.
  const touchesCode = facts.dependencies.some(({ namesOf, signature }) => {
    const code = resolve(base.folder, namesOf(signature.path).own);
    return isWithin(code, hostPath) || isWithin(hostPath, code);
  });
  if (touchesCode) return undefined;
  return {
    rule: pin.sha256 === undefined ? unpinnedCode : checksumMismatch,
    path: pin.path,
    message: `${path} is pinned as code, but is now ${what}`,
    help: "restore it or, if the change is meant, run `codesign-audit pin --update`",
    marks: marks([pin.at, "pinned here"]),
  };
}
