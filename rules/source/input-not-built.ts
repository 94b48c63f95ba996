// Reports a build output that a script reads or a zip packs, but that is not built.
import { posix } from "node:path";
import type { CheckoutFacts, UnbuiltInput, UnbuiltPackedFile } from "../../src/model/facts/checkout.js";
import type { Problem, Rule } from "../../src/model/rule.js";
import { marks } from "../../src/model/source.js";

export const inputNotBuilt: Rule<CheckoutFacts> = {
  id: "input-not-built",
  severity: "error",
  summary: "A generator reads, or a zip packs, a build's output that is provably not built.",
  page: `A generator script combines files from the out folders of its builder's builds. GN does not know what the script
reads, so renaming an output or dropping a target breaks the script only when the release is built.

\`\`\`diff
 "ninja": {
   "config": "ci/ios_release",
-  "targets": ["flutter/shell/ios:framework"]
+  "targets": ["flutter/shell/ios:framework", "flutter/lib/snapshot:compiler"]
 }
\`\`\`

Add the target that makes the file to the build, or correct the path in the script or its parameters. The rest of
the script is evaluated as if the file existed, so the other faults of its zip are reported too.

A zip made by GN must depend on what it packs. The rule fires when a packed \`generated_file\` is not among the zip's
deps, when a dep makes the file under another name, or when only a target that is not built makes it.

\`\`\`diff
 zip_bundle("tools") {
-  deps = [ "//tools/shaderc" ]
+  deps = [ ":entitlement_config", "//tools/shaderc" ]
   files = [ { source = "$target_gen_dir/entitlements.txt"  destination = "entitlements.txt" } ]
 }
\`\`\``,

  check: ({ unbuilt }) =>
    unbuilt.map((input) => ("script" in input ? readByScript(input) : packedByGn(input))),
};

function readByScript({ builder, script, path, readAt, taskAt, build, meant }: UnbuiltInput): Problem {
  const help = build
    ? `add the target that makes it to ${build.name}, or correct the path`
    : "add the build that owns this out folder to the builder, or correct the path";
  return {
    builder,
    path,
    subject: script,
    message: `${script} reads ${path}, which ${build ? `the build ${build.name} does not make` : `no build of ${builder} makes`}`,
    help: meant ? `did you mean ${meant}? If not, ${help}` : help,
    marks: marks(
      [readAt, "read here"],
      [taskAt, "run by this task"],
      [build?.targetsAt, "what the build makes"],
    ),
  };
}

function packedByGn({
  builder,
  archive,
  path,
  packedAt,
  zip,
  producer,
  instead,
}: UnbuiltPackedFile): Problem {
  // The message leaves out the out folder, so that it is the same for every build of the zip.
  const name = posix.basename(path);
  const made =
    instead &&
    (posix.basename(instead.path) === name
      ? `it in ${posix.dirname(instead.path)}`
      : posix.basename(instead.path));
  const help = producer
    ? `add "${producer.label}" to the deps of ${zip.label}`
    : instead
      ? `${instead.label} makes ${made}, which the zip does not pack: correct one of the two names`
      : `add a target that makes it to the deps of ${zip.label}, or correct the path`;
  return {
    builder,
    archive,
    path,
    message: `${archive ?? zip.label} packs ${name}, ${producer ? `but does not depend on ${producer.label}, which makes it` : "which none of its deps makes"}`,
    help,
    marks: marks(
      [packedAt, "packed here"],
      [producer?.at, "made here"],
      [instead?.at, "this makes a file of another name"],
    ),
  };
}
