// These files are made from rules/ and the configuration's schema. `npm run docs` rewrites them.
import { readdirSync } from "node:fs";
import { toJsonSchema } from "@valibot/to-json-schema";
import { expect, test } from "vitest";
import { RULE_IDS, RULES } from "../../rules/index.js";
import { configSchema } from "../../src/config/schema.js";

const HINT = "out of date: run `npm run docs`";
const BANNER = "<!-- Made from rules/ by `npm run docs`. -->\n";

function namesIn(folder, extension) {
  const files = readdirSync(new URL(`../../${folder}`, import.meta.url)).filter((it) =>
    it.endsWith(extension),
  );
  return files.map((file) => file.slice(0, -extension.length)).sort();
}

test.each(RULES)("the page of $id is in step", async ({ id, severity, summary, page }) => {
  const text = `${BANNER}\n# ${id}\n\n${summary}\n\nDefault severity: ${severity}.\n\n${page.trim()}\n`;
  await expect(text, HINT).toMatchFileSnapshot(`../../docs/rules/${id}.md`);
});

test("the table of rules is in step", async () => {
  const rows = RULES.map(
    ({ id, severity, summary }) => `| [${id}](rules/${id}.md) | ${severity} | ${summary} |`,
  );
  const text = `${BANNER}
# Rules

\`codesign-audit rules\` prints this table, and \`codesign-audit rules ID\` a rule's page. The
[configuration](configuration.md) can change a severity or ignore a finding.

| Rule | Default | Fires when |
|---|---|---|
${rows.join("\n")}
`;
  await expect(text, HINT).toMatchFileSnapshot("../../docs/rules.md");
});

test("the JSON Schema is in step", async () => {
  const schema = { title: "codesign-audit.json", ...toJsonSchema(configSchema) };
  await expect(`${JSON.stringify(schema, null, 2)}\n`, HINT).toMatchFileSnapshot(
    "../../codesign-audit.schema.json",
  );
});

test("every rule's file is registered, and no page outlives its rule", () => {
  expect(RULE_IDS).toEqual(expect.arrayContaining(namesIn("rules", ".ts").filter((it) => it !== "index")));
  expect(RULE_IDS).toEqual(expect.arrayContaining(namesIn("docs/rules", ".md")));
});
