// Defines the shape of codesign-audit.json. The published JSON Schema is generated from this file.
import * as v from "valibot";
import { RULE_IDS, RULES } from "../../rules/index.js";
import type { GnArgValue } from "../model/config.js";

function described<Schema extends v.GenericSchema>(description: string, schema: Schema) {
  return v.pipe(schema, v.description(description));
}

/** Returns the schema of a string that matches `pattern`. `expected` reads after "must be". */
function matching(pattern: RegExp, expected: string) {
  return v.pipe(v.string(), v.regex(pattern, expected));
}

const text = matching(/\S/, "a string that is not empty");
const reason = described("Why this is harmless.", text);
const severity = v.picklist(["error", "warning", "note", "off"]);

const gnValue: v.GenericSchema<GnArgValue> = v.union(
  [v.string(), v.pipe(v.number(), v.integer("a whole number")), v.boolean(), v.array(v.lazy(() => gnValue))],
  "a string, a whole number, true, false or a list of those",
);
const gnArgs = v.record(matching(/^[A-Za-z_]\w*$/, "a GN identifier"), gnValue);

const ignore = v.strictObject({
  rule: v.picklist(RULE_IDS),
  archive: v.optional(described("A glob for the archive's name.", text)),
  path: v.optional(described("A glob for the path inside the archive or the verified input.", text)),
  reason,
});

const signer = v.strictObject({
  path: described("A path or glob, from this file's folder, of code or of a folder that holds code.", text),
  teamId: v.optional(matching(/^[A-Z0-9]{10}$/, "ten capital letters and digits")),
  fingerprint: v.optional(
    matching(
      /^[0-9A-Fa-f]{2}([: ]?[0-9A-Fa-f]{2}){31}$/,
      "the certificate's SHA-256, as 64 hexadecimal digits",
    ),
  ),
  sha256: v.optional(
    described(
      "The digest of the code's contents, as `pin --accept-unsigned` records it.",
      matching(/^[0-9A-Fa-f]{64}$/, "a SHA-256, as 64 hexadecimal digits"),
    ),
  ),
});

const build = v.strictObject({
  name: text,
  gnArgs: v.optional(gnArgs),
  targets: v.optional(described("The labels of the targets to build.", v.array(text)), []),
});

export const configSchema = v.strictObject({
  $schema: v.optional(v.string()),
  version: v.optional(described("The version of this format.", v.literal(1))),
  rules: v.optional(
    described(
      "Severities that differ from the defaults, by rule id.",
      v.strictObject(
        Object.fromEntries(RULES.map((it) => [it.id, v.optional(described(it.summary, severity))])),
      ),
    ),
    {},
  ),
  ignore: v.optional(described("Findings to leave out.", v.array(ignore)), []),
  gnArgs: v.optional(described("GN args for every build.", gnArgs)),
  mounts: v.optional(
    described(
      "From the GN path of a prebuilt folder to a zip or folder with its contents, relative to this file.",
      v.record(text, text),
    ),
    {},
  ),
  entitlements: v.optional(
    described("The keys that a binary in entitlements.txt is signed with.", v.array(text)),
  ),
  signers: v.optional(described("Who must have signed what.", v.array(signer)), []),
  unsignedArchives: v.optional(
    described(
      "Archives that are published without being signed.",
      v.array(v.strictObject({ archive: described("A glob for the archive's name.", text), reason })),
    ),
    [],
  ),
  builds: v.optional(described("The builds of a GN project that has no builder files.", v.array(build)), []),
});
