// Defines the flags that every command takes.
import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";

const FORMATS = ["text", "json", "sarif", "github"] as const;

export interface SharedFlags {
  format: (typeof FORMATS)[number];
  output?: string;
  config?: string;
  maxWarnings?: number;
}

function wholeNumber(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError("It must be a whole number, 0 or more.");
  return Number(value);
}

export function addSharedFlags(command: Command): void {
  command
    .optionsGroup("Shared options:")
    .addOption(new Option("--format <format>", "the format of the report").choices(FORMATS).default("text"))
    .option("--output <file>", "write the report to a file instead of stdout")
    .option("--config <file>", "the configuration file (default: the nearest codesign-audit.json)")
    .option("--max-warnings <n>", "exit 1 when there are more warnings than this", wholeNumber);
}

/** Collects the values of a flag that may be given several times. */
export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
