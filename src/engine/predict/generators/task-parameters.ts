// Reads a generator task's command line.
import { str } from "../../../python/values/str.js";
import type { Str } from "../../../python/values/str.js";
import type { Task } from "../../builders/builder-file.js";
import { isWithin, onDisk, OUT } from "./disk/disk.js";

export function argumentsOf({ parameters }: Task): Str[] {
  return parameters.map(({ text, at }) => str(text, at));
}

/** Returns the absolute paths below `out/` among a task's parameters. */
export function pathsGiven({ parameters }: Task): string[] {
  return parameters
    .map(({ text }) => onDisk(text.replace(/^--[^=]*=/, "")))
    .filter((path) => isWithin(path, OUT) && path !== OUT);
}
