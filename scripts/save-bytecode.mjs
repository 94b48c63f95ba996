// Runs the command with the given arguments, and saves the bytecode of all the code that ran, beside the bundle. Each
// run starts from the bytecode that is already saved, and adds to it.
import { writeFileSync } from "node:fs";
import v8 from "node:v8";
import { loadBundle } from "../dist/bundle.js";

// V8 accepts bytecode only under the flags that it was saved with, and the command loads it before setting any flag.
v8.setFlagsFromString = () => {};
const { script, cache, run } = loadBundle(new URL("../dist/command.cjs", import.meta.url), process.argv[2]);
process.on("exit", () => writeFileSync(cache, script.createCachedData()));
run();
