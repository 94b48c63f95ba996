import { cpSync } from "node:fs";
import { join } from "node:path";
import { change, engine, FIXTURES, HOST_BUILDER } from "./engine.js";
import { initRepository } from "./git.js";
import { thinHeader } from "./headers.js";
import { serve, setEnv } from "./server.js";
import { tempFolder } from "./temp.js";
import { zipOf } from "./zip.js";

/** Paths are from the GN root, as they are in findings. */
export const DEPS = "../../DEPS";
export const CACHE_LIST = "../../dev/bots/suite_runners/run_verify_binaries_codesigned_tests.dart";
export const CACHE_PAIRS = "../../packages/flutter_tools/lib/src/flutter_cache.dart";

export const [OLD_REVISION, NEW_REVISION] = ["1".repeat(40), "2".repeat(40)];
export const ROLL = { [DEPS]: [OLD_REVISION, NEW_REVISION] };
export const OLD_SDK = { "bin/dart": thinHeader(), "bin/utils/gen_snapshot": thinHeader(), version: "1" };
export const NEW_SDK = { ...OLD_SDK, "bin/dartvm": thinHeader() };
export const SDK_FOLDERS = ["x64", "arm64"].map((cpu) => `flutter/prebuilts/mac-${cpu}/dart-sdk`);

const ARM64_SDK = [
  '"targets": ["flutter/build/archives:artifacts", "flutter/shell/darwin:framework"]',
  '"targets": ["flutter/build/archives:artifacts", "flutter/build/archives:dart_sdk_archive", "flutter/shell/darwin:framework"]',
  '"out/ci/mac_debug_arm64/zip_archives/darwin-arm64/artifacts.zip"',
  '$&, "out/ci/mac_debug_arm64/zip_archives/dart-sdk-darwin-arm64.zip"',
];

/** The GN root of a copy of fixtures/engine inside fixtures/monorepo, with a Dart SDK for both CPUs. */
export function monorepo(changes = {}) {
  const root = engine({ [HOST_BUILDER]: ARM64_SDK }, { at: "engine/src" });
  cpSync(join(FIXTURES, "monorepo"), join(root, "../.."), { recursive: true });
  change(root, changes);
  return root;
}

/** The same, committed with the changes `before`, and then with the uncommitted changes `after`. */
export function changedMonorepo(after, before = {}) {
  const root = monorepo({ "../../.gitignore": "prebuilts/\n", ...before });
  initRepository(join(root, "../.."));
  change(root, after);
  return root;
}

/**
 * Serves a CIPD registry on loopback, with an empty cache, until the current test ends. `contentOf` gives the files or
 * the bytes of a package's zip, by name and version. Gives the requests so far, with the bytes sent for each.
 */
export async function registry(
  contentOf = (_, version) => (version.endsWith(NEW_REVISION) ? NEW_SDK : OLD_SDK),
  { ranges = true } = {},
) {
  const requests = [];
  const zips = [];
  const url = await serve(async (request, response) => {
    const logged = { url: request.url, bytes: 0 };
    requests.push(logged);
    const [, name, version] = /^\/flutter_infra_release\/cipd\/(.+)\/\+\/(.+)$/.exec(request.url) ?? [];
    const content = name && contentOf(name, decodeURIComponent(version));
    if (content) {
      const zip = Buffer.isBuffer(content)
        ? content
        : await zipOf({ ...content, ".cipdpkg/tool": thinHeader() });
      return response.writeHead(302, { location: `/store/${zips.push(zip) - 1}?signature=secret` }).end();
    }
    const zip = zips[/^\/store\/(\d+)/.exec(request.url)?.[1]];
    if (!zip) return response.writeHead(404).end();
    const [, first, last] = (ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range)) || [];
    const body = first ? zip.subarray(Number(first), Number(last) + 1) : zip;
    const range = first && {
      "content-range": `bytes ${first}-${Number(first) + body.length - 1}/${zip.length}`,
    };
    logged.bytes = body.length;
    response.writeHead(first ? 206 : 200, { "content-length": body.length, ...range }).end(body);
  });
  setEnv({ FLUTTER_STORAGE_BASE_URL: url, XDG_CACHE_HOME: tempFolder() });
  return requests;
}
