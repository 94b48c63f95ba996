import { join } from "node:path";
import { verify } from "../../src/index.js";
import { tempFolder } from "./temp.js";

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
