import { Option } from "commander";
import type { Command } from "commander";
import type { VerifyOptions } from "../../jobs/verify.js";
import { signatureTree } from "../../report/signatures.js";
import type { SharedFlags } from "../flags.js";
import { runJob } from "../run.js";

export function addVerify(program: Command): void {
  program
    .command("verify")
    .description("verify the signatures of binaries, bundles and xcframeworks")
    .argument("<path|url...>", "a binary, a bundle, a zip, or a folder that holds any of them")
    .option("--team-id <id>", "the team that must have signed")
    .option("--fingerprint <sha256>", "the certificate that must have signed; trusts a self-signed one")
    .option("--checksum <sha256>", "the SHA-256 that the file must have, as SwiftPM pins it")
    .option("--notarizable", "also check what Apple's notary service asks of code")
    .option("--online", "ask OCSP whether each certificate is revoked")
    .addOption(
      new Option("--codesign <when>", "also run codesign; auto does on a Mac")
        .choices(["auto", "always", "never"])
        .default("auto"),
    )
    .action(async (inputs: string[], flags: SharedFlags & VerifyOptions) => {
      const { verify } = await import("../../jobs/verify.js");
      await runJob(
        flags,
        (options) => verify(inputs, { ...flags, ...options }),
        (report) => ({ summary: signatureTree(report.signatures) }),
      );
    });
}
