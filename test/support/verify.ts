import { join } from "node:path";
import { verifyTree } from "../../src/apple/verify.js";
import { verify } from "../../src/index.js";
import { memoryTree } from "../../src/tree/memory.js";
import { tempFolder } from "./temp.js";

/** The outermost signatures among files that are held in memory, with all that the report leaves out. */
export async function signaturesOf(files) {
  const { signatures, unreadable } = await verifyTree(memoryTree(files), { name: "input" });
  if (unreadable.length > 0) throw unreadable[0].error;
  return signatures;
}

/**
 * Verifies a new folder of `files`, or the `input` inside it, with the portable verifier alone. Beside the
 * report's fields it gives the first `signature`, and the findings' `rules` and `messages`.
 */
export async function verified(files, { input = "", ...options } = {}) {
  const report = await verify([join(tempFolder(files), input)], { codesign: "never", ...options });
  return {
    ...report,
    signature: report.signatures[0],
    rules: report.findings.map(({ rule }) => rule),
    messages: report.findings.map(({ message }) => message),
  };
}
