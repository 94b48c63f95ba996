import { existsSync, rmSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openCheckout } from "../../src/engine/checkout/checkout.js";
import { resolveEngineVersion } from "../../src/engine/checkout/version.js";
import { readBase } from "../../src/git/base.js";
import { lint } from "../../src/index.js";
import { engine, faults, NO_SHADERC_METADATA, SHADERC } from "../support/engine.js";
import { commitAll, git, initRepository } from "../support/git.js";
import { tempFolder, writeFiles } from "../support/temp.js";
import { hasTool } from "../support/tools.js";

const FILES = {
  DEPS: "deps",
  "engine/src/.gn": "",
  "engine/src/flutter/a/BUILD.gn": "a",
  "engine/src/flutter/b/BUILD.gn": "b",
  "engine/src/flutter/b/data": "some line\n".repeat(20),
  "engine/src/flutter/b/link": { link: "data" },
  "engine/src/flutter/c/BUILD.gn": "c",
};

function repository(files = FILES) {
  const top = tempFolder(files);
  initRepository(top);
  git(top, "config", "uploadpack.allowFilter", "true");
  return top;
}

/** A blobless clone that has only `folder` and the files above it on disk. */
function bloblessClone(origin, folder) {
  const clone = tempFolder();
  git(clone, "clone", "--filter=blob:none", "--sparse", pathToFileURL(origin).href, ".");
  git(clone, "sparse-checkout", "add", folder);
  return clone;
}

const missingBlobs = (top) =>
  git(top, "rev-list", "--objects", "--all", "--missing=print").match(/^\?/gm)?.length ?? 0;

describe.skipIf(!hasTool("git"))("a sparse checkout", () => {
  afterEach(() => vi.unstubAllEnvs());

  test("has the report of the whole checkout, and --fix names the file that it cannot edit", async () => {
    const top = join(engine(NO_SHADERC_METADATA, { at: "engine/src" }), "../..");
    initRepository(top);
    const whole = await lint(top, { fix: "dry-run" });
    expect(faults(whole)).toEqual(["unlisted-binary shaderc"]);
    git(top, "sparse-checkout", "set", "--sparse-index", "docs");
    expect(existsSync(join(top, "engine"))).toBe(false);
    expect(await lint(top, { fix: "dry-run" })).toEqual(whole);
    await expect(lint(top, { fix: true })).rejects.toThrow(
      `--fix cannot edit engine/src/${SHADERC}, which the sparse checkout leaves out`,
    );
  });

  test("takes a file from the disk before the index, and a deleted file as deleted", async () => {
    const top = repository();
    git(top, "sparse-checkout", "set", "--no-cone", "/engine/src/flutter/a/");
    rmSync(join(top, "engine/src/flutter/a/BUILD.gn"));
    writeFiles(top, { "engine/src/flutter/c/BUILD.gn": "edited" });
    const checkout = await openCheckout([join(top, "engine/src/flutter/a")]);
    const { root, tree } = checkout;
    expect(root).toBe(join(top, "engine/src"));
    expect(tree.list("flutter")).toEqual(["a", "b", "c"]);
    expect(tree.kind("flutter/a/BUILD.gn")).toBeUndefined();
    expect(["b", "c"].map((it) => String(tree.read(`flutter/${it}/BUILD.gn`)))).toEqual(["b", "edited"]);
    expect([tree.kind("flutter/b/link"), tree.readLink("flutter/b/link")]).toEqual(["link", "data"]);
    expect(String(checkout.top.tree.read("DEPS"))).toBe("deps");
  });

  test("may be a linked work tree, or the engine's repository inside a buildroot", async () => {
    const root = tempFolder({ ".gn": "" });
    git(repository({ "a/BUILD.gn": "a" }), "worktree", "add", join(root, "flutter"));
    git(join(root, "flutter"), "sparse-checkout", "set", "docs");
    expect(String((await openCheckout([root])).tree.read("flutter/a/BUILD.gn"))).toBe("a");
  });

  test("has the engine version that it leaves out", async () => {
    const top = repository({ ...FILES, "bin/internal/engine.version": "abc123\n" });
    git(top, "sparse-checkout", "set", "engine");
    expect((await resolveEngineVersion(join(top, "engine/src"))).hash).toBe("abc123");
  });

  test("needs no git once it is disabled", async () => {
    const top = repository();
    git(top, "sparse-checkout", "set", "docs");
    git(top, "sparse-checkout", "disable");
    vi.stubEnv("PATH", "");
    expect(String((await openCheckout([top])).tree.read("flutter/a/BUILD.gn"))).toBe("a");
  });

  test("of a blobless clone says what is missing, and fetches it only when online", async () => {
    const clone = bloblessClone(repository(), "engine/src/flutter/a");
    const { tree } = await openCheckout([clone]);
    expect(() => tree.read("flutter/b/BUILD.gn")).toThrow(
      /lacks engine\/src\/flutter\/b\/BUILD.gn .*, and 1 other file like it: pass --online.* add engine\/src\/flutter`/,
    );
    expect(missingBlobs(clone)).toBe(4);

    const online = await openCheckout([clone], { online: true });
    expect(String(online.tree.read("flutter/b/BUILD.gn"))).toBe("b");
    expect(missingBlobs(clone)).toBe(2);
    expect(String((await openCheckout([clone])).tree.read("flutter/c/BUILD.gn"))).toBe("c");
  });

  test("of a blobless clone finds what changed since the base without fetching", async () => {
    const origin = repository();
    git(origin, "mv", "engine/src/flutter/b/data", "engine/src/flutter/b/moved");
    rmSync(join(origin, "engine/src/flutter/b/link"));
    writeFiles(join(origin, "engine/src/flutter"), {
      "a/BUILD.gn": "new a",
      "c/BUILD.gn": "new c",
      "b/moved": `${"some line\n".repeat(20)}edited\n`,
    });
    commitAll(origin);
    const clone = bloblessClone(origin, "engine/src/flutter/a");
    const missing = missingBlobs(clone);
    const base = await readBase(await openCheckout([clone]), "HEAD~1");
    expect(base.changed).toEqual(
      ["a/BUILD.gn", "b/data", "b/link", "b/moved", "c/BUILD.gn"].map((it) => `flutter/${it}`),
    );
    expect(() => base.tree.read("flutter/a/BUILD.gn")).toThrow(/as it was at the base.*--online/);
    expect(missingBlobs(clone)).toBe(missing);

    const online = await readBase(await openCheckout([clone], { online: true }), "HEAD~1");
    expect(String(online.tree.read("flutter/a/BUILD.gn"))).toBe("a");
    expect([...online.renamed]).toEqual([["flutter/b/data", "flutter/b/moved"]]);
  });

  test("that git refuses to open gets git's own remedy, as --base does", async () => {
    const top = repository();
    const whole = await openCheckout([top]);
    git(top, "sparse-checkout", "set", "engine");
    vi.stubEnv("GIT_CONFIG_GLOBAL", devNull);
    vi.stubEnv("GIT_CONFIG_NOSYSTEM", "1");
    vi.stubEnv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1");
    const remedy = `call: git config --global --add safe.directory ${top}`;
    await expect(openCheckout([top])).rejects.toThrow(remedy);
    await expect(readBase(whole, "main")).rejects.toThrow(remedy);
  });
});
