// Ctrl-C keeps its default, which ends even a synchronous job at once.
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
  // A reader such as `head` has seen enough, and the verdict stands.
  if (error.code !== "EPIPE") fail(new InputError(`cannot write the report: ${error.message}`));
});
// With stderr closed there is nowhere left to complain.
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});

async function main(): Promise<void> {
  await createProgram().parseAsync().catch(fail);
  // Exiting spares the teardown of the heap, but must wait until a slow reader has taken all from the pipes.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  // A failed write tells its callback first, and the handler above a moment later.
  setImmediate(() => process.exit());
}

void main();
