// These tests check the files that are generated from rules/ and the configuration's schema.
// `npm run docs` rewrites those files.
import { parse } from "node:path";
import { fileURLToPath } from "node:url";
import { toJsonSchema } from "@valibot/to-json-schema";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { RULE_IDS, RULES } from "../../rules/index.js";
import { configSchema } from "../../src/config/schema.js";

const HINT = "out of date: run `npm run docs`";
const BANNER = "<!-- Made from rules/ by `npm run docs`. -->\n";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

function namesOf(pattern) {
  const names = glob
    .sync(pattern, { cwd: ROOT, ignore: ["rules/{sets,support}/*"] })
    .map((file) => parse(file).name);
  return names.sort();
}

test.each(RULES)("the page of $id is up to date", async ({ id, severity, summary, page }) => {
  const text = `${BANNER}\n# ${id}\n\n${summary}\n\nDefault severity: ${severity}.\n\n${page.trim()}\n`;
  await expect(text, HINT).toMatchFileSnapshot(`../../docs/rules/${id}.md`);
});

test("the table of rules is up to date", async () => {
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

test("the JSON Schema is up to date", async () => {
  const schema = { title: "codesign-audit.json", ...toJsonSchema(configSchema) };
  await expect(`${JSON.stringify(schema, null, 2)}\n`, HINT).toMatchFileSnapshot(
    "../../codesign-audit.schema.json",
  );
});

test("every rule's file is registered, and every page has a rule", () => {
  expect(namesOf("rules/*/*.ts")).toEqual(RULE_IDS.toSorted());
  expect(namesOf("docs/rules/*.md")).toEqual(RULE_IDS.toSorted());
});
