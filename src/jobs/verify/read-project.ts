// Reads what a folder says about its dependencies: Xcode's pins, its manifests and its links.
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { CONFIG_NAME } from "../../config/load.js";
import { containsPath } from "../../io/host-path.js";
import { InputError } from "../../model/errors.js";
import type { XcodePin } from "../../model/facts/project.js";
import { fileAndLine } from "../../model/source.js";
import type { SourceFile } from "../../model/source.js";
import { decodeText } from "../../model/text.js";
import { findProjectFiles, isInstalled } from "../../project/scan.js";
import { readXcodePins, XCODE_PIN_KEY } from "../../project/xcode/pins.js";
import { readIfPresent } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { someOf } from "../shared/signature-report.js";
import { realPath, relativePath } from "./paths.js";

export interface Project {
  /** Xcode's pins. `hostPath` is the path of the pinned code on the host, with its links resolved. */
  readonly xcodePins: (XcodePin & { readonly hostPath: string })[];
  /** The links that lead out of the folder, by their paths in the folder. */
  readonly outsideLinks: string[];
  /** The links that are named like code and whose targets exist, by their paths in the folder. */
  readonly codeLinks: string[];
  /** The clauses to report after "not checked:". */
  readonly caveats: string[];
  /** One message for each project file that may hold pins and cannot be read. */
  readonly errors: string[];
}

function addXcodePins(file: SourceFile, project: Project): void {
  for (const pin of readXcodePins(file)) {
    const isKnownForm = pin.teamId !== undefined || pin.fingerprint !== undefined;
    if (isKnownForm && pin.path !== undefined) {
      project.xcodePins.push({ ...pin, hostPath: realPath(resolve(dirname(file.path), "..", pin.path)) });
    } else {
      const reason = isKnownForm
        ? "whose path depends on the machine or the build"
        : "whose form is not known";
      project.caveats.push(`Xcode's pin at ${fileAndLine(pin.at)}, ${reason}`);
    }
  }
}

async function noteRemoteTargets(file: SourceFile, project: Project): Promise<void> {
  const { readBinaryTargets } = await import("../../project/swift/binary-targets.js");
  const { targets, unfollowed } = readBinaryTargets(file);
  const names = [
    ...targets.filter(({ checksum }) => checksum).map(({ name }) => name),
    ...unfollowed.map(({ name, at }) => name ?? `the one at ${fileAndLine(at)}`),
  ];
  if (names.length === 0) return;
  project.caveats.push(
    `the downloads of binary targets (\`verify ${file.path}\` checks them): ${someOf(names)}`,
  );
}

/** `bundles` are the paths of the folder's outermost code. `configFile` is the configuration in use. */
export async function readProject(
  tree: FileTree,
  folder: string,
  bundles: ReadonlySet<string>,
  configFile: string | undefined,
): Promise<Project> {
  const { xcodeProjects, manifests, unresolvedLinks, codeLinks } = findProjectFiles(tree, bundles);
  const root = realPath(folder);
  const leadsOutside = (link: string) => existsSync(link) && !containsPath(root, realPath(link));
  const outsideLinks = unresolvedLinks.filter((path) => leadsOutside(join(folder, path)));
  const project: Project = {
    xcodePins: [],
    outsideLinks,
    codeLinks: codeLinks.filter((path) => existsSync(join(folder, path))),
    caveats: [],
    errors: [],
  };

  for (const path of [...xcodeProjects, ...manifests]) {
    const bytes = readIfPresent(tree, path);
    if (!bytes) continue;
    const file = { path: relativePath(".", join(folder, path)), text: decodeText(bytes).text };
    const isXcode = path.endsWith(".pbxproj");
    // Installed packages ship templates of these files, which may not parse, so they are read only if they mention pins
    // or binary targets.
    if (isInstalled(path) && !file.text.includes(isXcode ? XCODE_PIN_KEY : "binaryTarget")) continue;
    try {
      if (isXcode) addXcodePins(file, project);
      else await noteRemoteTargets(file, project);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (isXcode) project.errors.push(error.message);
      else project.caveats.push(`the binary targets of a manifest that cannot be read: ${error.message}`);
    }
  }

  const ownConfig = join(folder, CONFIG_NAME);
  if (tree.kind(CONFIG_NAME) && (configFile === undefined || realPath(configFile) !== realPath(ownConfig))) {
    const path = relativePath(".", ownConfig);
    project.caveats.push(`the pins in ${path}, which is not the configuration in use (see --config)`);
  }
  return project;
}
