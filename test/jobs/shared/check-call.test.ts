import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { audit, explain, InputError, lint, release, verify } from "../../../src/index.js";
import { engine, SHADERC } from "../../support/engine.js";
import { BINARY } from "../../support/samples.js";

const library = { audit, explain, lint, release, verify };

async function refusal(call) {
  const error = await call.then(
    () => undefined,
    (it) => it,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe("a function of the library", () => {
  it.each([
    ["lint", { fix: "dryrun" }, 'fix of lint must be true, false or "dry-run", not "dryrun"'],
    ["lint", { builders: "mac" }, "builders of lint must be a list of strings"],
    ["lint", { gnArgs: { a: {} } }, "gnArgs of lint must be an object whose values are"],
    ["lint", { mounts: new Map() }, "mounts of lint must be an object"],
    ["lint", { online: "false" }, "online of lint must be true or false"],
    ["explain", { checkout: 1 }, "checkout of explain must be a string, not 1"],
    ["audit", { stage: "Signed" }, 'stage of audit must be "unsigned" or "signed"'],
    ["audit", { onProgress: true }, "onProgress of audit must be a function"],
    ["verify", { teamId: null }, "teamId of verify must be a string, not null"],
    ["verify", { codesign: false }, 'codesign of verify must be "auto", "always" or "never"'],
    ["release", { keep: true }, "keep of release must be a string"],
  ])("refuses a wrong value: %s with %j", async (job, options, message) => {
    expect(await refusal(library[job]("absent", options))).toContain(`the option ${message}`);
  });

  it.each([
    ["verify", "teamID", "teamId"],
    ["verify", "team-id", "teamId"],
    ["verify", "team", "teamId"],
    ["verify", "notarisable", "notarizable"],
    ["lint", "builder", "builders"],
    ["lint", "dryRun", "fix"],
    ["lint", "fixDryRun", "fix"],
    ["explain", "onLine", "online"],
    ["audit", "list", "lists"],
    ["release", "confg", "config"],
  ])("refuses a near miss: %s with %s", async (job, key, meant) => {
    const message = await refusal(library[job]("absent", { [key]: "x" }));
    expect(message).toBe(`${job} has no option "${key}": did you mean ${meant}?`);
  });

  it.each([
    ["lint", [{ fix: true }], "the first argument of lint must be a string or a list of strings"],
    ["audit", [], "the first argument of audit must be"],
    ["verify", [["a", 1]], "the first argument of verify must be"],
    ["release", [".", "abc"], "the options of release must be an object"],
  ])("refuses wrong arguments: %s(...%j)", async (job, args, message) => {
    expect(await refusal(library[job](...args))).toContain(message);
  });

  it("writes nothing when it refuses", async () => {
    const root = engine();
    const file = join(root, SHADERC);
    const text = readFileSync(file, "utf8").replace('entitlement_file_path = [ "shaderc" ]', "");
    writeFileSync(file, text);
    await refusal(lint(root, { fix: "dryrun" }));
    expect(readFileSync(file, "utf8")).toBe(text);
  });

  it("ignores other keys, those of other functions too, and takes undefined for an option left out", async () => {
    const extra = { format: "json", verbose: true, checkout: ".", teamId: undefined, onProgress: null };
    const { signatures } = await verify(BINARY.path, { codesign: "never", ...extra });
    expect(signatures[0].teamId).toBe(BINARY.teamId);
  });
});
