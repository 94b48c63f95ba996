// What a generator task is given on its command line.
import { str } from "../../../python/values/str.js";
import type { Str } from "../../../python/values/str.js";
import type { Task } from "../../builders/builder-file.js";
import { isWithin, onDisk } from "./disk/disk.js";

export const OUT = onDisk("out");

export function argumentsOf({ parameters }: Task): Str[] {
  return parameters.map(({ text, at }) => str(text, at));
}

/** The paths below `out/` among a task's parameters. */
export function pathsGiven({ parameters }: Task): string[] {
  return parameters
    .map(({ text }) => onDisk(text.replace(/^--[^=]*=/, "")))
    .filter((path) => isWithin(path, OUT) && path !== OUT);
}
