// Assembles the command-line program from its commands.
import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { addAudit } from "./commands/audit.js";
import { addExplain } from "./commands/explain.js";
import { addLint } from "./commands/lint.js";
import { addPin } from "./commands/pin.js";
import { addRelease } from "./commands/release.js";
import { addRules } from "./commands/rules.js";
import { addVerify } from "./commands/verify.js";
import { addSharedFlags } from "./flags.js";
import { printError } from "./terminal.js";
import { tuneForShortJob, tuneForSmallHeap } from "./tuning.js";

export function createProgram(): Command {
  const program = new Command("codesign-audit")
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride()
    // Commander puts "Did you mean" on a second line, but an error here is always one line.
    .configureOutput({
      outputError: (text) =>
        printError(
          text
            .replace(/^error: /, "")
            .trim()
            .replace("\n(", " ("),
        ),
    });

  addLint(program);
  addExplain(program);
  addAudit(program);
  addVerify(program);
  addPin(program);
  addRelease(program);
  addRules(program);

  program.commands.forEach(addSharedFlags);
  program.hook("preAction", async (_, command) => {
    if (command.name() === "lint" || command.name() === "explain") await tuneForShortJob();
    else tuneForSmallHeap();
  });
  return program;
}
