import { chmodSync, existsSync, readFileSync, renameSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openCheckout } from "../../src/engine/checkout/checkout.js";
import { readBase } from "../../src/git/base.js";
import { walk } from "../../src/tree/tree.js";
import { commitAll, git, initRepository } from "../support/git.js";
import { tempFolder, writeFiles } from "../support/temp.js";
import { hasTool } from "../support/tools.js";

const baseOf = async (root, ref = "main") => readBase(await openCheckout([root]), ref);

function contents(tree) {
  const files = [...walk(tree)].filter(({ path }) => !/(^|\/)\.git(\/|ignore)/.test(path));
  return Object.fromEntries(
    files.map(({ path, kind }) => [
      path,
      kind === "link" ? { link: tree.readLink(path) } : String(tree.read(path)),
    ]),
  );
}

function repository(files, ...flags) {
  const root = tempFolder(files);
  initRepository(root, ...flags);
  return root;
}

describe.skipIf(!hasTool("git"))("the merge base", () => {
  afterEach(() => vi.unstubAllEnvs());

  test("undoes committed, staged, unstaged and untracked changes below the GN root of a monorepo", async () => {
    const files = {
      committed: "1",
      staged: "2",
      "un stagéd": "3",
      "gone/file": "4",
      link: { link: "staged" },
    };
    const top = tempFolder({ outside: "", ".gitignore": "out" });
    const root = join(top, "engine", "src");
    writeFiles(root, files);
    const commit = initRepository(top);
    git(top, "checkout", "-b", "topic");
    writeFiles(root, { committed: "x", "../../outside": "x" });
    commitAll(top);
    git(top, "checkout", "main");
    writeFiles(root, { later: "main moved on" });
    commitAll(top);
    git(top, "checkout", "topic");
    writeFiles(root, { staged: "x" });
    git(top, "add", ".");
    for (const name of ["gone", "link"]) rmSync(join(root, name), { recursive: true });
    const shared = { "out/ignored": "5", "third_party/dart/BUILD.gn": "6", "nested/file": "7" };
    writeFiles(root, { "un stagéd": "x", "new/untracked": "x", link: "x", ...shared });
    initRepository(join(root, "nested"));

    const index = readFileSync(join(top, ".git", "index"));
    const base = await baseOf(root);
    expect(base.commit).toBe(commit);
    expect(contents(base.tree)).toEqual({ ...files, ...shared });
    expect(base.changed).toEqual(["committed", "gone/file", "link", "new/untracked", "staged", "un stagéd"]);
    expect(readFileSync(join(top, ".git", "index"))).toEqual(index);
  });

  test("holds the files above the GN root that a lint reads", async () => {
    const top = repository({ DEPS: "old", "README.md": "old", "engine/src/.gn": "" });
    writeFiles(top, { DEPS: "new", "README.md": "new" });
    const checkout = await openCheckout([join(top, "DEPS")]);
    expect(checkout.files).toEqual(["../../DEPS"]);
    const base = await readBase(checkout, "main");
    expect(base.changed).toEqual(["../../DEPS"]);
    expect([checkout, base].map((it) => String(it.top.tree.read("DEPS")))).toEqual(["new", "old"]);
  });

  test("is that of flutter/ when it is a repository inside the buildroot's, even in a commit hook", async () => {
    const root = repository({ ".gn": "", ".gitignore": "flutter", "flutter/BUILD.gn": "old" });
    initRepository(join(root, "flutter"));
    writeFiles(root, { ".gn": "new", "flutter/BUILD.gn": "new" });
    vi.stubEnv("GIT_DIR", join(root, ".git"));
    vi.stubEnv("GIT_INDEX_FILE", ".git/absent");
    const base = await baseOf(root);
    expect(base.changed).toEqual(["flutter/BUILD.gn"]);
    expect(contents(base.tree)).toEqual({ ".gn": "new", "flutter/BUILD.gn": "old" });
  });

  test.each(["sha1", "sha256"])(
    "a file that was only touched or unstaged has not changed (%s)",
    async (hash) => {
      const root = repository({ touched: "a", unstaged: "b" }, `--object-format=${hash}`);
      utimesSync(join(root, "touched"), 1, 1);
      git(root, "rm", "--cached", "unstaged");
      expect((await baseOf(root)).changed).toEqual([]);
    },
  );

  test("knows renames, staged or not", async () => {
    const files = { a: "some line\n".repeat(20), b: "other" };
    const root = repository(files);
    git(root, "mv", "a", "c");
    writeFiles(root, { c: `${files.a}edited\n` });
    renameSync(join(root, "b"), join(root, "d"));
    const base = await baseOf(root);
    expect(Object.fromEntries(base.renamed)).toEqual({ a: "c", b: "d" });
    expect(contents(base.tree)).toEqual(files);
  });

  test("a shallow clone is told a command that fetches it", async () => {
    const origin = repository({ a: "old" });
    git(origin, "checkout", "-b", "topic");
    writeFiles(origin, { a: "new" });
    commitAll(origin);
    const clone = tempFolder();
    git(clone, "clone", "--depth=1", pathToFileURL(origin).href, ".");
    const { message } = await baseOf(clone, "origin/main").catch((error) => error);
    const [, command] = /shallow clone lacks .* run `git (.*)`/.exec(message);
    git(clone, ...command.replaceAll("'", "").split(" "));
    expect((await baseOf(clone, "origin/main")).changed).toEqual(["a"]);
  });

  test("says why there is none", async () => {
    const root = repository({ ".gitignore": "ignored", "ignored/.gn": "" });
    await expect(baseOf(root, "--output=x")).rejects.toThrow('needs a branch or commit, not "--output=x"');
    await expect(baseOf(root, "mian")).rejects.toThrow("mian names no commit");
    await expect(baseOf(join(root, "ignored"))).rejects.toThrow("nothing to compare with");
    await expect(baseOf(tempFolder())).rejects.toThrow("needs a git repository");
    git(root, "checkout", "--orphan", "other");
    await expect(baseOf(root)).rejects.toThrow("at least one commit");
    writeFiles(root, { other: "" });
    commitAll(root);
    await expect(baseOf(root)).rejects.toThrow("no commit in common");
  });

  describe("runs no program that the repository's configuration names", () => {
    function tripwire() {
      const folder = tempFolder({ program: '#!/bin/sh\ntouch "$(dirname "$0")/ran"\nexit 1\n' });
      chmodSync(join(folder, "program"), 0o755);
      return { program: join(folder, "program"), ran: () => existsSync(join(folder, "ran")) };
    }

    test.each(["core.fsmonitor", "diff.external", "diff.x.textconv", "filter.x.clean", "filter.x.process"])(
      "%s",
      async (key) => {
        const { program, ran } = tripwire();
        const root = repository({ ".gitattributes": "* filter=x diff=x", a: "old", b: "same" });
        git(root, "config", key, program);
        git(root, "config", "filter.x.required", String(key.startsWith("filter")));
        writeFiles(root, { a: "new" });
        // An index older than its files makes git compare their contents.
        utimesSync(join(root, ".git", "index"), 1, 1);
        expect(String((await baseOf(root)).tree.read("a"))).toBe("old");
        expect(ran()).toBe(false);
      },
    );

    test("the remote of a partial clone", async () => {
      const { program, ran } = tripwire();
      const origin = repository({ a: "old" });
      writeFiles(origin, { a: "new" });
      commitAll(origin);
      git(origin, "config", "uploadpack.allowFilter", "true");
      const clone = tempFolder();
      git(clone, "clone", "--filter=blob:none", pathToFileURL(origin).href, ".");
      git(clone, "config", "remote.origin.uploadpack", program);
      const { tree } = await baseOf(clone, "HEAD~1");
      expect(() => tree.read("a")).toThrow("partial clone");
      expect(ran()).toBe(false);
    });
  });
});
