import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/model/errors.js";
import { folderTree } from "../../src/tree/folder.js";
import { memoryTree } from "../../src/tree/memory.js";
import { readIfPresent, resolve, walk } from "../../src/tree/tree.js";
import { tempFolder } from "../support/temp.js";

const files = {
  "b.txt": "hello",
  "a/inner.txt": "inner",
  "a/up": { link: "../b.txt" },
  alias: { link: "a" },
  loop: { link: "loop" },
  out: { link: "../secret" },
  absolute: { link: "/etc" },
};

describe.each([
  ["in memory", () => memoryTree(files)],
  ["on disk", () => folderTree(tempFolder(files))],
])("a tree %s", (_, make) => {
  test("walks files and links in name order", () => {
    expect(Array.from(walk(make()), ({ path }) => path).join(" ")).toBe(
      "a/inner.txt a/up absolute alias b.txt loop out",
    );
  });

  test("follows no link by itself", () => {
    const tree = make();
    expect(tree.kind("alias")).toBe("link");
    expect(tree.kind("alias/inner.txt")).toBeUndefined();
    expect(() => tree.read("a/up")).toThrow(InputError);
  });

  test("resolves links that stay inside", () => {
    expect(readIfPresent(make(), "alias/up")?.toString()).toBe("hello");
  });

  test.each(["loop", "out", "absolute", "../b.txt", "B.TXT"])("does not resolve %s", (path) => {
    expect(resolve(make(), path)).toBeUndefined();
  });

  test("reads ranges, cut at the end of the file", async () => {
    const source = await make().open("b.txt");
    expect([source.size, source.read(3, 10).toString(), source.read(9, 1).length]).toEqual([5, "lo", 0]);
    source.close();
  });
});

test("a pipe on disk is left out, so that no read blocks", () => {
  const root = tempFolder({});
  execFileSync("mkfifo", [join(root, "BUILD.gn")]);
  expect(folderTree(root).list("")).toEqual([]);
});
