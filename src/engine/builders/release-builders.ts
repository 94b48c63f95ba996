// Reads from flutter/.ci.yaml which builders take part in a release. CI_YAML.md in flutter/cocoon gives its format.
import * as v from "valibot";
import { parse } from "yaml";
import { InputError, messageOf } from "../../model/errors.js";
import type { Stage } from "../../model/reports/audit.js";
import { decodeText } from "../../model/text.js";
import { readIfPresent } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";

export interface ReleasedBuilder {
  /** The file's name below `flutter/ci/builders`. */
  readonly file: string;
  /** Why the builder may not have run, as a clause such as "it runs only on master". Is undefined when it must run. */
  readonly restriction?: string | undefined;
}

const CI_FILE = "flutter/.ci.yaml";

const Target = v.object({
  bringup: v.optional(v.string()),
  enabled_branches: v.optional(v.array(v.string())),
  properties: v.object({ release_build: v.literal("true"), config_name: v.string() }),
});
const CiFile = v.object({ targets: v.array(v.unknown()) });

const isTrunk = (branch: string) => branch === "master" || branch === "main";

/** Says why a target may not run at a stage. Trunk builds are published unsigned, and release branches signed. */
function restrictionOf({ bringup, enabled_branches: branches }: v.InferOutput<typeof Target>, stage: Stage) {
  if (bringup === "true") return "it is marked bringup";
  const runs = !branches?.length || branches.some((branch) => isTrunk(branch) === (stage === "unsigned"));
  return runs ? undefined : `it runs only on ${branches.join(", ")}`;
}

function readTargets(bytes: Buffer): unknown[] {
  try {
    // With this schema every scalar is a string, quoted or not.
    const options = { schema: "failsafe", merge: true, logLevel: "error" } as const;
    const file: unknown = parse(decodeText(bytes).text, options);
    return v.is(CiFile, file) ? file.targets : [];
  } catch (error) {
    throw new InputError(`cannot read ${CI_FILE}: ${messageOf(error).replace(/:?\n.*/s, "")}`);
  }
}

export function releasedBuilders(tree: FileTree, stage: Stage): ReleasedBuilder[] {
  const bytes = readIfPresent(tree, CI_FILE);
  if (!bytes) throw new InputError(`cannot tell which builders are released: the checkout has no ${CI_FILE}`);
  const released = readTargets(bytes).filter((target) => v.is(Target, target));
  if (released.length === 0) throw new InputError(`no target of ${CI_FILE} has release_build: "true"`);
  const builders = new Map<string, ReleasedBuilder>();
  for (const target of released) {
    const file = `${target.properties.config_name}.json`;
    // When several targets run one builder, a target without a restriction takes precedence.
    const isRequired = builders.has(file) && builders.get(file)?.restriction === undefined;
    if (!isRequired) builders.set(file, { file, restriction: restrictionOf(target, stage) });
  }
  return [...builders.values()];
}
