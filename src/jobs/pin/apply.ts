// Applies a plan to the text of the configuration, without saving it.
import { appendItems, remove, setProperty } from "../../config/edit.js";
import type { SignerPin } from "../../model/config.js";
import type { PinChange } from "../../model/reports/project.js";
import { matchPins, readFacts } from "../verify/read.js";
import type { VerifyFacts } from "../verify/read.js";
import type { Request } from "../verify/request.js";
import type { PinInput } from "./input.js";
import type { Plan } from "./plan.js";
import { strictSettings } from "./settings.js";
import type { Settings } from "./settings.js";

/** The new text of the configuration, what was changed in it, and the facts that `verify` would find with it. */
export interface ConfigEdit extends Settings {
  readonly text: string;
  readonly pins: PinChange[];
  readonly request: Request;
  readonly facts: VerifyFacts;
}

const PIN_KEYS = ["teamId", "fingerprint", "sha256"] as const;

/** Each entry takes one line, so that a change of signer is one line of a diff. */
function oneLine(entry: Readonly<Record<string, string | undefined>>): string {
  const present = Object.entries(entry).filter(([, value]) => value !== undefined);
  return `{ ${present.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`).join(", ")} }`;
}

function withReplaced(text: string, index: number, pin: PinChange): string {
  return PIN_KEYS.reduce((edited, key) => {
    const path = ["signers", index, key];
    return pin[key] === undefined
      ? remove(edited, path)
      : setProperty(edited, path, JSON.stringify(pin[key]));
  }, text);
}

/** `signers` must be the pins of `text`, in the same order. */
function withPins(text: string, signers: readonly SignerPin[], { existing, added }: Plan): string {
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

function withSettings(text: string, { rules, ignores }: Settings): string {
  const withRules = Object.entries(rules).reduce(
    (edited, [id, severity]) => setProperty(edited, ["rules", id], JSON.stringify(severity)),
    text,
  );
  return appendItems(withRules, ["ignore"], ignores.map(oneLine));
}

export async function applyPlan(plan: Plan, input: PinInput, { bySource }: VerifyFacts): Promise<ConfigEdit> {
  const { file, sources, requestWith } = input;
  const pins = [...plan.added, ...plan.existing.values()];
  const pinnedText = withPins(file.text, input.request.config.signers, plan);
  const pinnedRequest = await requestWith(pinnedText);
  // A pinned certificate is trusted, which changes the status of the code that it signed, so the code is read again.
  const pinnedFacts = pins.some(({ change, fingerprint }) => change !== "kept" && fingerprint)
    ? await readFacts(sources, pinnedRequest)
    : matchPins(sources, bySource, pinnedRequest);

  const settings = strictSettings(pinnedFacts, pinnedRequest);
  const text = withSettings(pinnedText, settings);
  const request = await requestWith(text);
  return { ...settings, text, pins, request, facts: matchPins(sources, pinnedFacts.bySource, request) };
}
