import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { resolveEngineVersion } from "../../../src/engine/checkout/version.js";
import { commitAll, git, initRepository } from "../../support/git.js";
import { setEnv } from "../../support/server.js";
import { tempFolder, writeFiles } from "../../support/temp.js";

const VERSION_FILE = "bin/internal/engine.version";
const versionOf = (root, given) => resolveEngineVersion(join(root, "engine/src"), given);

function contentHash(cwd, commit) {
  const paths = "DEPS engine bin/internal/release-candidate-branch.version";
  const script = `git ls-tree ${commit} -- ${paths} | git hash-object --stdin`;
  return execFileSync("sh", ["-c", script], {
    cwd,
    env: { PATH: process.env.PATH },
    encoding: "utf8",
  }).trim();
}

/** A clone of a monorepo, one change to the engine ahead of `origin/main`. */
function clone(...flags) {
  const origin = tempFolder({ DEPS: "deps", "engine/src/.gn": "", "README.md": "" });
  initRepository(origin);
  const base = commitAll(origin);
  const root = tempFolder();
  git(root, "clone", "--quiet", ...flags, pathToFileURL(origin).href, ".");
  writeFiles(root, { "engine/src/BUILD.gn": "", "bin/internal/release-candidate-branch.version": "1" });
  commitAll(root);
  const hashes = { head: contentHash(root, "HEAD"), base: contentHash(root, base) };
  expect(hashes.head).not.toBe(hashes.base);
  return { root, ...hashes };
}

describe("the engine version", () => {
  it.each([
    "main",
    "master",
    "stable",
    "beta",
    "flutter-3.40-candidate.0",
    "gh-readonly-queue/master/pr-1-a",
  ])("is the content hash of HEAD on %s", async (branch) => {
    const { root, head } = clone();
    git(root, "checkout", "--quiet", "-B", branch);
    expect(await versionOf(root)).toEqual({ hash: head, source: "the content hash of HEAD" });
  });

  it("is that of the merge base on a feature branch, with upstream before origin", async () => {
    const { root, head, base } = clone();
    git(root, "checkout", "--quiet", "-b", "feature");
    expect(await versionOf(root)).toEqual({ hash: base, source: expect.stringContaining("origin/main") });
    git(root, "remote", "add", "upstream", root);
    expect(await versionOf(root)).toEqual({ hash: head, source: "the content hash of HEAD" });
    git(root, "update-ref", "refs/remotes/upstream/master", "HEAD~");
    expect(await versionOf(root)).toEqual({ hash: base, source: expect.stringContaining("upstream/master") });
  });

  it("is that of HEAD in a shallow clone", async () => {
    const { root, head } = clone("--depth=1");
    git(root, "checkout", "--quiet", "-b", "feature");
    expect((await versionOf(root)).hash).toBe(head);
  });

  it("is that of the merge base on a detached HEAD, except on LUCI", async () => {
    const { root, head, base } = clone();
    git(root, "checkout", "--quiet", "--detach");
    expect((await versionOf(root)).hash).toBe(base);
    setEnv({ LUCI_CONTEXT: "context.json" });
    expect((await versionOf(root)).hash).toBe(head);
  });

  it("comes from --engine, then the environment, then engine.version if git tracks it", async () => {
    const { root, head } = clone();
    writeFiles(root, { [VERSION_FILE]: "\uFEFFpinned\r\n" });
    expect((await versionOf(root)).hash).toBe(head);
    commitAll(root);
    expect(await versionOf(root)).toEqual({ hash: "pinned", source: VERSION_FILE });
    setEnv({ FLUTTER_PREBUILT_ENGINE_VERSION: "prebuilt" });
    expect(await versionOf(root)).toEqual({ hash: "prebuilt", source: "FLUTTER_PREBUILT_ENGINE_VERSION" });
    expect(await versionOf(root, "given")).toEqual({ hash: "given", source: "--engine" });
  });

  it("is the commit, where the engine has a repository of its own", async () => {
    const root = tempFolder({ "engine/src/.gn": "", "engine/src/flutter/DEPS": "" });
    const commit = initRepository(join(root, "engine/src/flutter"));
    expect((await versionOf(root)).hash).toBe(commit);
  });

  it("is asked for outside a repository, and must be one name", async () => {
    const root = tempFolder({ "engine/src/.gn": "" });
    await expect(versionOf(root)).rejects.toThrow("pass --engine HASH");
    for (const given of ["", "..", "a/b"])
      await expect(versionOf(root, given)).rejects.toThrow("an engine hash");
  });
});
