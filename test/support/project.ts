// Small projects: folders of xcframeworks, with the files in which Xcode and SwiftPM pin them.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pin, verify } from "../../src/index.js";
import { framework, under, xcframework } from "./signed.js";
import { tempFolder, writeFiles } from "./temp.js";

/** The files of an xcframework at `path`. With no `identity` it is unsigned. */
export function sdk(path, identity, header = "int a;") {
  const ios = framework("A", { identity, files: { "Headers/A.h": header } });
  return under(path, xcframework("A", { ios }, { identity }));
}

/** A project.pbxproj whose one file reference, on line 6, has a pin. Its group is in the project's main group. */
export function xcodeProject(
  expected,
  { reference = "path = A.xcframework;", group = "path = Vendor;" } = {},
) {
  return `// !$*UTF8*$!
{
\tobjects = {
\t\tP1 = {isa = PBXProject; mainGroup = G1; projectDirPath = ""; };
\t\tG1 = {isa = PBXGroup; children = (G2 /* Vendor */, ); sourceTree = "<group>"; };
\t\tF1 /* A */ = {isa = PBXFileReference; expectedSignature = "${expected}"; ${reference} };
\t\tG2 = {isa = PBXGroup; children = (F1, ); ${group} };
\t};
\trootObject = P1;
}
`;
}

/** A Package.swift whose targets start on line 5, one on each line. */
export function manifest(...targets) {
  return `// swift-tools-version:5.9
import PackageDescription

let package = Package(name: "P", targets: [
${targets.map((it) => `  ${it},`).join("\n")}
])
`;
}

/** A new folder of `files`, and the library's jobs with the configuration at its root. */
export function project(files, configPath = "codesign-audit.json") {
  const root = tempFolder(files);
  const config = join(root, configPath);
  const run =
    (job) =>
    async ({ input = "", ...options } = {}) => {
      const report = await job(join(root, input), { config, codesign: "never", ...options });
      return { ...report, faults: report.findings.map(({ rule, path = "" }) => `${rule} ${path}`.trim()) };
    };
  return {
    root,
    pin: run(pin),
    verify: run(verify),
    config: () => readFileSync(config, "utf8"),
    /** Removes what is at `path`, and writes `added` from the root. */
    replace(path, added = {}) {
      rmSync(join(root, path), { recursive: true, force: true });
      writeFiles(root, added);
    },
  };
}

/** A project whose configuration has these `signers` and any other `settings`. */
export function pinnedProject(files, signers = [], settings = {}) {
  return project({ ...files, "codesign-audit.json": JSON.stringify({ signers, ...settings }) });
}
