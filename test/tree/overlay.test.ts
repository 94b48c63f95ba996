import { expect, test } from "vitest";
import { memoryTree } from "../../src/tree/memory.js";
import { overlayTree } from "../../src/tree/overlay.js";
import { walk } from "../../src/tree/tree.js";

const overlay = (files, changes) => overlayTree(memoryTree(files), new Map(Object.entries(changes)));
const paths = (tree) => [...walk(tree)].map(({ path }) => path);

test("files are changed, added and removed, and the rest shows through", async () => {
  const tree = overlay(
    { "a/kept": "kept", "a/changed": "old", "a/removed": "" },
    { "a/changed": "newer", "a/removed": undefined, "b/added": () => Buffer.from("lazy"), c: { link: "a" } },
  );
  expect(paths(tree)).toEqual(["a/changed", "a/kept", "b/added", "c"]);
  expect([tree.read("a/kept"), tree.head("a/changed", 3), tree.read("b/added")].join()).toBe("kept,new,lazy");
  expect([tree.size("a/changed"), (await tree.open("a/changed")).size, tree.readLink("c")]).toEqual([
    5,
    5,
    "a",
  ]);
  expect(() => tree.read("a/removed")).toThrow("no such file");
});

test("a folder goes with its last file", () => {
  const tree = overlay({ "a/b/c": "", d: "" }, { "a/b/c": undefined });
  expect([tree.kind("a"), tree.list("")]).toEqual([undefined, ["d"]]);
});

test("a file can take a folder's place, and a folder a file's", () => {
  const tree = overlay({ "a/b": "", c: "" }, { a: "", c: undefined, "c/d": "" });
  expect([paths(tree), tree.kind("a/b"), tree.list("a")]).toEqual([["a", "c/d"], undefined, []]);
});
