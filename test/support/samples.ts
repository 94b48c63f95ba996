// Code that Apple's own tools signed, from two dev dependencies.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { folderTree } from "../../src/tree/folder.js";
import { walk } from "../../src/tree/tree.js";

const installed = (path) => fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));

export const BINARY = {
  path: installed("term-size/vendor/macos/term-size"),
  teamId: "HX7739G8FX",
  read: () => readFileSync(BINARY.path),
};

export const XCFRAMEWORK = {
  path: installed("react-native-background-fetch/ios/RNBackgroundFetch/TSBackgroundFetch.xcframework"),
  teamId: "32A636YFGZ",
  /** Its files, from its root. */
  read() {
    const tree = folderTree(XCFRAMEWORK.path);
    return Object.fromEntries(Array.from(walk(tree), ({ path }) => [path, tree.read(path)]));
  },
};
