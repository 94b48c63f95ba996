// Defines the `verify` command.
import { Option } from "commander";
import type { Command } from "commander";
import type { VerifyOptions } from "../../jobs/verify/verify.js";
import { projectSummary } from "../../report/summaries/project.js";
import { signatureTree } from "../../report/summaries/signatures.js";
import type { SharedFlags } from "../flags.js";
import { runJob } from "../run.js";

export function codesignOption(): Option {
  return new Option("--codesign <when>", "when to also run Apple's codesign; auto runs it only on a Mac")
    .choices(["auto", "always", "never"])
    .default("auto");
}

export function addVerify(program: Command): void {
  program
    .command("verify")
    .description("verify the signatures of binaries, bundles and xcframeworks")
    .argument(
      "<path|url...>",
      "a binary, a bundle, an archive, a Package.swift, or a folder such as a project",
    )
    .option("--team-id <id>", "the Apple team that must have signed the code")
    .option(
      "--fingerprint <sha256>",
      "the certificate that must have signed the code, which may be self-signed",
    )
    .option("--checksum <sha256>", "the SHA-256 that the file must have, as SwiftPM pins it")
    .option("--notarizable", "also check what Apple's notary service requires of code")
    .option("--online", "check over OCSP whether each certificate is revoked")
    .addOption(codesignOption())
    .action(async (inputs: string[], flags: SharedFlags & VerifyOptions) => {
      const { verify } = await import("../../jobs/verify/verify.js");
      await runJob(
        flags,
        (options) => verify(inputs, { ...flags, ...options }),
        (report) => ({
          summary: report.dependencies ? projectSummary(report) : signatureTree(report.signatures),
        }),
      );
    });
}
