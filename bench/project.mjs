// Measures `verify .` on a project that `pin` has pinned. Set BENCH_PROJECT to a real project to measure that too.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codesignAudit, command } from "./support/measure.mjs";

const XCFRAMEWORK = join(
  import.meta.dirname,
  "../node_modules/react-native-background-fetch/ios/RNBackgroundFetch/TSBackgroundFetch.xcframework",
);
const DEPENDENCIES = 30;
const SOURCE_FILES_EACH = 50;

/** Extra certificates slow every start of Node, which would make the ratio look better than it is. */
const env = { NODE_EXTRA_CA_CERTS: undefined };

/** Writes pods with real signatures. Every fifth pod has its signature removed, and so is pinned by its digest. */
function writeProject(root) {
  for (let pod = 0; pod < DEPENDENCIES; pod++) {
    const xcframework = join(root, `Pods/Pod${pod}/Pod${pod}.xcframework`);
    cpSync(XCFRAMEWORK, xcframework, { recursive: true });
    if (pod % 5 === 0) rmSync(join(xcframework, "_CodeSignature"), { recursive: true });
    const sources = join(root, `Pods/Pod${pod}/Sources`);
    mkdirSync(sources);
    for (let file = 0; file < SOURCE_FILES_EACH; file++)
      writeFileSync(join(sources, `${file}.m`), "// A\n".repeat(400));
  }
}

/** The configuration goes in `folder`, so that a real project is left as it is. */
function pinned(cwd, folder) {
  const flags = ["--config", join(folder, "codesign-audit.json"), "--codesign", "never"];
  const pin = codesignAudit(["pin", ".", "--accept-unsigned", ...flags]);
  execFileSync(pin.file, pin.args, { cwd });
  return {
    job: codesignAudit(["verify", ".", "--max-warnings", "0", ...flags], { cwd, env }),
    peer: command(process.execPath, ["-e", "0"], { label: "node -e 0", env }),
  };
}

export const cases = [
  {
    name: "project-30-xcframeworks",
    must: 50,
    aim: 25,
    prepare(folder) {
      writeProject(folder);
      return pinned(folder, folder);
    },
  },
  {
    name: "project-checkout",
    must: 50,
    aim: 25,
    prepare(folder) {
      const root = process.env.BENCH_PROJECT;
      return root ? pinned(root, folder) : { skip: "set BENCH_PROJECT to an iOS or macOS project" };
    },
  },
];
