// Defines the flags of the commands that predict a checkout's zips.
import { InvalidArgumentError } from "commander";
import type { Command } from "commander";
import type { PredictionOptions } from "../jobs/shared/options.js";
import type { GnArgValue } from "../model/config.js";
import { repeatable } from "./flags.js";

export interface PredictionFlags {
  builder?: string[];
  gnArg?: Record<string, GnArgValue>;
  mount?: Record<string, string>;
  online?: boolean;
}

function isGnValue(value: unknown): value is GnArgValue {
  if (Array.isArray(value)) return value.every(isGnValue);
  return typeof value === "string" || typeof value === "boolean" || Number.isSafeInteger(value);
}

/** Parses `--gn-arg`. The value is written as in GN, but a string needs no quotes, because a shell removes them. */
function gnArg(given: string, earlier: Record<string, GnArgValue> = {}): Record<string, GnArgValue> {
  const [, name, text = ""] = /^\s*([A-Za-z_]\w*)\s*=\s*(.*?)\s*$/s.exec(given) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It must be NAME=VALUE.");
  if (!/^(true$|false$|-?\d+$|["[])/.test(text)) return { ...earlier, [name]: text };
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    value = undefined;
  }
  if (!isGnValue(value))
    throw new InvalidArgumentError('Its value must be like true, 3, text, "text" or ["a", "b"].');
  return { ...earlier, [name]: value };
}

function mount(given: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, path, source] = /^([^=]+)=(.+)$/s.exec(given) ?? [];
  if (path === undefined || source === undefined) throw new InvalidArgumentError("It must be GN_PATH=PATH.");
  return { ...earlier, [path]: source };
}

export function addPredictionFlags(command: Command): Command {
  return command
    .option(
      "--builder <name>",
      "use only this builder file, such as mac_host_engine (repeatable)",
      repeatable,
    )
    .option("--gn-arg <name=value>", "set a GN arg for every build (repeatable)", gnArg)
    .option(
      "--mount <gn-path=path>",
      "use an archive, folder or file in place of a prebuilt (repeatable)",
      mount,
    )
    .option("--online", "download the prebuilts that DEPS pins, and the files that a partial clone lacks");
}

export function predictionOptions({
  builder,
  gnArg: gnArgs,
  mount: mounts,
  online,
}: PredictionFlags): PredictionOptions {
  return { builders: builder, gnArgs, mounts, online };
}
