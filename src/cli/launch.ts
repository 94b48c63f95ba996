#!/usr/bin/env node
import { loadBundle } from "./bundle.js";

loadBundle(new URL("command.js", import.meta.url)).run();
