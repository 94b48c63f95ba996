// These tests check that a result computed with unknown args holds for every value that the args may have.
import fc from "fast-check";
import { expect, test } from "vitest";
import { labelText, mayEqual } from "../../../src/gn/index.js";
import { fuzzing } from "../../support/fuzz.js";
import { FLAGS, FOLDERS, randomProject } from "../programs.js";
import { buildOf, plain } from "../support.js";

const UNKNOWN = { unknown: { reason: "it is a test" } };

const standsForAny = (value) => value.kind === "unknown" && value.pattern === undefined;

function covers(vague, exact) {
  if (standsForAny(vague)) return true;
  if (vague.kind === "unknown") return exact.kind === "string" && mayEqual(vague, exact.value);
  if (vague.kind !== exact.kind) return false;
  if (vague.kind === "list") return coversItems(vague.items, exact.items);
  if (vague.kind !== "scope") return vague.value === exact.value;
  return [...new Set([...vague.members.keys(), ...exact.members.keys()])].every((name) => {
    const [ours, real] = [vague.members.get(name), exact.members.get(name)];
    return ours && real ? covers(ours, real) : ours?.maybe;
  });
}

function coversItems(vague, exact) {
  return (
    exact.every((real) => vague.some((item) => covers(item, real))) &&
    vague.every((item) => item.maybe || standsForAny(item) || exact.some((real) => covers(item, real)))
  );
}

const list = (items) => ({ kind: "list", items });
const labelValue = (label, maybe) => ({ kind: "string", value: labelText(label, true), maybe });

/** Returns every result of a build as values by name, or undefined when the build has an error. */
function factsOf(files, overrides) {
  const build = buildOf(files, { overrides });
  const found = FOLDERS.map((folder) => build.targetsIn(`//${folder}`));
  if (found.some(({ error }) => error)) return undefined;
  const targets = found.flatMap((it) => it.targets);
  if (build.closure(targets).errors.length > 0) return undefined;
  const facts = new Map([["targets", list(targets.map(({ label, maybe }) => labelValue(label, maybe)))]]);
  for (const target of targets) {
    const name = labelText(target.label);
    facts.set(`deps of ${name}`, list(target.deps.map(({ label, maybe }) => labelValue(label, maybe))));
    facts.set(`outputs of ${target.type} ${name}`, list(build.outputs(target).map(({ path }) => path)));
    if (target.type !== "generated_file") continue;
    const { value, errors } = build.generated(target);
    if (errors.length > 0) return undefined;
    facts.set(`contents of ${name}`, value);
  }
  for (const path of build.written()) facts.set(path, build.writtenFile(path).value);
  return facts;
}

test("unknown args hide no target, invent no error and claim nothing false", { timeout: 0 }, () => {
  let compared = 0;
  const setting = fc.record({ value: fc.boolean(), hidden: fc.boolean() });
  const settings = fc.tuple(...FLAGS.map(() => setting));
  const property = fc.property(fc.noShrink(fc.noBias(fc.nat())), settings, (seed, flags) => {
    const files = randomProject(seed);
    const args = (give) => Object.fromEntries(flags.map((flag, index) => [FLAGS[index], give(flag)]));
    const exact = factsOf(
      files,
      args(({ value }) => value),
    );
    if (!exact) return;
    const vague = factsOf(
      files,
      args(({ value, hidden }) => (hidden ? UNKNOWN : value)),
    );
    expect(vague).toBeDefined();
    for (const [name, real] of exact) {
      // A target whose type differs between branches has the outputs of one branch, and is marked as
      // conditional.
      const ours = vague.get(name) ?? real;
      expect(covers(ours, real), JSON.stringify([name, plain(ours), plain(real)])).toBe(true);
    }
    compared++;
  });
  fc.assert(property, fuzzing(300));
  expect(compared).toBeGreaterThan(fuzzing(300).numRuns / 2);
});
