// Writes a plan into the text of the configuration.
import { appendItems, remove, setProperty } from "../../config/edit.js";
import type { SignerPin } from "../../model/config.js";
import type { PinChange } from "../../model/reports/project.js";
import type { Plan } from "./plan.js";
import type { Settings } from "./settings.js";

const DEMANDS = ["teamId", "fingerprint", "sha256"] as const;

/** Each entry takes one line, so that a change of signer is one line of a diff. */
function oneLine(entry: Readonly<Record<string, string | undefined>>): string {
  const present = Object.entries(entry).filter(([, value]) => value !== undefined);
  return `{ ${present.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`).join(", ")} }`;
}

function withReplaced(text: string, index: number, pin: PinChange): string {
  return DEMANDS.reduce((edited, key) => {
    const path = ["signers", index, key];
    return pin[key] === undefined
      ? remove(edited, path)
      : setProperty(edited, path, JSON.stringify(pin[key]));
  }, text);
}

/** `signers` are those that `text` has. */
export function withPins(text: string, signers: readonly SignerPin[], { existing, added }: Plan): string {
  // Going from the last to the first keeps the indexes valid while items are removed.
  const edited = signers.reduceRight((result, signer, index) => {
    const pin = existing.get(signer);
    if (pin?.change === "dropped") return remove(result, ["signers", index]);
    return pin?.change === "replaced" ? withReplaced(result, index, pin) : result;
  }, text);
  return appendItems(
    edited,
    ["signers"],
    added.map(({ path, teamId, fingerprint, sha256 }) => oneLine({ path, teamId, fingerprint, sha256 })),
  );
}

export function withSettings(text: string, { rules, ignores }: Settings): string {
  const withRules = Object.entries(rules).reduce(
    (edited, [id, severity]) => setProperty(edited, ["rules", id], JSON.stringify(severity)),
    text,
  );
  return appendItems(withRules, ["ignore"], ignores.map(oneLine));
}
