// Runs the command, and turns any error into one line and an exit code. There is no handler for Ctrl-C, because the
// default action ends even a synchronous job at once.
import { CommanderError } from "commander";
import { InputError, messageOf } from "../model/errors.js";
import { createProgram } from "./program.js";
import { EXIT } from "./run.js";
import { printError } from "./terminal.js";

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.passed : EXIT.failed;
    return;
  }
  process.exitCode = EXIT.failed;
  if (error instanceof InputError) printError(error.message);
  else if (process.env["CODESIGN_AUDIT_DEBUG"]) console.error(error);
  else printError(`unexpected failure: ${messageOf(error)} (CODESIGN_AUDIT_DEBUG=1 shows where)`);
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // EPIPE means that a reader such as `head` has read enough, which must not change the exit code.
  if (error.code !== "EPIPE") fail(new InputError(`cannot write the report: ${error.message}`));
});
// If stderr is closed, there is nowhere to report the error.
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});

async function main(): Promise<void> {
  await createProgram().parseAsync().catch(fail);
  // Exiting explicitly skips the teardown of the heap, but must wait until a slow reader has drained the pipes.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  // A failed write calls its callback before the error handler above, so that handler needs one more turn to run.
  setImmediate(() => process.exit());
}

void main();
