#!/usr/bin/env node
import { loadBundle } from "./bundle.js";

loadBundle(new URL("command.cjs", import.meta.url), process.argv[2]).run();
