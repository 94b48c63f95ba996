// Runs the command with the arguments given, and saves the bytecode of all that has run beside the bundle.
// A run starts from the bytecode that is there, and adds its own.
import { writeFileSync } from "node:fs";
import v8 from "node:v8";
import { loadBundle } from "../dist/bundle.js";

// V8 takes bytecode only under the flags that it was saved under, and the command loads it before it sets any.
v8.setFlagsFromString = () => {};
const { script, cache, run } = loadBundle(new URL("../dist/command.cjs", import.meta.url), process.argv[2]);
process.on("exit", () => writeFileSync(cache, script.createCachedData()));
run();
