// The zips of fixtures/engine, written down from its build files and not from our prediction, and a bucket for them.
import { ENTITLEMENTS, identity } from "./audit.js";
import { serve, setEnv } from "./server.js";
import { fat, framework, machO, under, xcframework } from "./signed.js";
import { zipOf } from "./zip.js";

export const HASH = "0123456789abcdef0123456789abcdef01234567";
export const FOLDER = `/flutter_infra_release/flutter/${HASH}/`;

const BOTH = ["arm64", "x86_64"];
const lines = (...entries) => entries.map((entry) => `${entry}\n`).join("");

/** The files of each zip by its published name, as the builders upload them or as the signer returns them. */
export async function fixtureFiles(stage) {
  const signing = stage === "signed" ? { identity } : {};
  const lists = (files) => (stage === "signed" ? {} : files);
  const binary = (options, ...architectures) => {
    const slices = architectures.map((architecture) => machO({ ...options, architecture }));
    return slices.length > 1 ? fat(...slices) : slices[0];
  };
  const tool = (...architectures) => binary({ ...signing, entitlements: ENTITLEMENTS }, ...architectures);

  const debug = (cpu) => ({
    gen_snapshot: tool(cpu),
    tester: tool(cpu),
    shaderc: tool(cpu),
    "libshapes.dylib": binary({ ...signing, type: "dylib" }, cpu),
    "plugins/outline.bundle": binary({ ...signing, type: "bundle" }, cpu),
    "shader_include/color.glsl": "text",
    "core_snapshot.bin": "data",
    ...lists({
      "entitlements.txt": lines("gen_snapshot", "tester", "shaderc"),
      "without_entitlements.txt": lines("plugins/outline.bundle", "libshapes.dylib"),
    }),
  });

  const slices = ["ios-arm64", "ios-arm64_x86_64-simulator"];
  const dwarf = "ios-arm64/dSYMs/Kit.framework.dSYM/Contents/Resources/DWARF/Kit";
  const ios = (hasDsym) => {
    const frameworks = {
      [slices[0]]: framework("Kit", signing),
      [slices[1]]: framework("Kit", { ...signing, architectures: BOTH }),
    };
    const files = hasDsym ? { [dwarf]: machO({ type: "dsym" }) } : {};
    return {
      gen_snapshot_arm64: tool(...BOTH),
      ...under("Kit.xcframework", xcframework("Kit", frameworks, { ...signing, files })),
      ...lists({
        "entitlements.txt": lines("gen_snapshot_arm64"),
        "without_entitlements.txt": lines(...slices.map((it) => `Kit.xcframework/${it}/Kit.framework/Kit`)),
        "unsigned_binaries.txt": hasDsym ? lines(`Kit.xcframework/${dwarf}`) : "",
      }),
    };
  };

  return {
    "android-arm64-release/darwin-x64.zip": {
      gen_snapshot: tool(...BOTH),
      "libruntime.so": "\x7fELF",
      ...lists({ "entitlements.txt": lines("gen_snapshot") }),
    },
    "dart-sdk-darwin-x64.zip": {
      "dart-sdk/bin/dart": tool("x86_64"),
      "dart-sdk/bin/utils/gen_snapshot": tool("x86_64"),
      "dart-sdk/version": "3",
      ...lists({ "entitlements.txt": lines("dart-sdk/bin/dart", "dart-sdk/bin/utils/gen_snapshot") }),
    },
    "darwin-arm64/artifacts.zip": debug("arm64"),
    "darwin-x64-ddm/artifacts.zip": debug("x86_64"),
    "darwin-x64-release/artifacts.zip": {
      gen_snapshot: tool("x86_64"),
      ...lists({ "entitlements.txt": lines("gen_snapshot") }),
    },
    "darwin-x64/KitMacOS.dSYM.zip": {
      "Contents/Resources/DWARF/KitMacOS": binary({ type: "dsym" }, ...BOTH),
    },
    "darwin-x64/KitMacOS.framework.zip": {
      "KitMacOS.framework.zip": await zipOf({
        ...framework("KitMacOS", { ...signing, versioned: true, architectures: BOTH }),
        ...lists({ "without_entitlements.txt": lines("Versions/A/KitMacOS") }),
      }),
      ...lists({
        "entitlements.txt": "",
        "without_entitlements.txt": lines("KitMacOS.framework.zip/Versions/A/KitMacOS"),
      }),
    },
    "darwin-x64/artifacts.zip": debug("x86_64"),
    "darwin-x64/subset.zip": {
      "bin/subset": binary(signing, "x86_64"),
      ...lists({ "without_entitlements.txt": lines("bin/subset") }),
    },
    "ios-release/artifacts.zip": ios(true),
    "ios/artifacts.zip": ios(false),
  };
}

/** The files and the zips of each stage, which are made once because signing and packing them is slow. */
const unchanged = {};

async function packStage(stage) {
  const files = await fixtureFiles(stage);
  const zips = {};
  for (const name of Object.keys(files)) zips[name] = await zipOf(files[name]);
  return { files, zips };
}

/** The bytes of each zip. `changes` has files to add, by zip; `null` removes a file. */
export async function fixtureZips(stage, changes = {}) {
  unchanged[stage] ??= await packStage(stage);
  const zips = { ...unchanged[stage].zips };
  for (const [name, added] of Object.entries(changes)) {
    const files = Object.entries({ ...unchanged[stage].files[name], ...added });
    zips[name] = await zipOf(Object.fromEntries(files.filter(([, file]) => file !== null)));
  }
  return zips;
}

/**
 * Serves zips below `folder` on loopback, as the storage bucket of this test and of the commands that it starts.
 * A function in place of a zip's bytes answers for it, and is told how often it was asked before.
 */
export async function serveBucket(zips, folder = FOLDER) {
  const requests = [];
  const url = await serve((request, response) => {
    const earlier = requests.filter((it) => it === request.url).length;
    requests.push(request.url);
    const zip = request.url.startsWith(folder) ? zips[request.url.slice(folder.length)] : undefined;
    if (typeof zip === "function") zip(response, earlier);
    else response.writeHead(zip ? 200 : 404).end(zip);
  });
  setEnv({ FLUTTER_STORAGE_BASE_URL: url });
  return { url, requests };
}
