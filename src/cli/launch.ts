#!/usr/bin/env node
// Starts the command by loading and running the bundle, whose entry point is main.ts.
import { loadBundle } from "./bundle.js";

loadBundle(new URL("command.cjs", import.meta.url), process.argv[2]).run();
