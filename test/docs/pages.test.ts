// These tests check the pages that are not generated against the code and against each other.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import glob from "fast-glob";
import { expect, test } from "vitest";
import * as apple from "../../src/apple/support/limits.js";
import { createProgram } from "../../src/cli/program.js";
import { MAX_CONFIG_DEPTH } from "../../src/config/read.js";
import { MAX_DART_NESTING } from "../../src/engine/cache/dart-tokens.js";
import { MAX_DART_STEPS } from "../../src/engine/cache/sections.js";
import { MAX_FILES, MAX_FOLDER_DEPTH } from "../../src/engine/predict/generators/disk/effects.js";
import { GIT_TIMEOUT_MS } from "../../src/git/run.js";
import * as gn from "../../src/gn/limits.js";
import { MAX_RETRY_AFTER_MS } from "../../src/io/http-failure.js";
import { DOWNLOAD_LIMITS, MAX_FINDINGS_PER_RULE, ZIP_LIMITS } from "../../src/io/limits.js";
import { ARCHIVES_LISTED } from "../../src/jobs/shared/unopened.js";
import * as project from "../../src/project/limits.js";
import * as python from "../../src/python/limits.js";
import { MAX_BINARIES_SHOWN } from "../../src/report/summaries/archives.js";
import { MAX_READ_BYTES } from "../../src/tree/tree.js";
import { cli } from "../support/cli.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const read = (path) => readFileSync(join(ROOT, path), "utf8");
const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, s: 1000 };
const PAGES = glob.sync(["README.md", "docs/**/*.md"], { cwd: ROOT });

/** Returns the anchors that GitHub makes from the headings of a page. */
function anchorsOf(page) {
  return Array.from(read(page).matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test("the page of limits has the code's figures", () => {
  const rows = [...read("docs/limits.md").matchAll(/^\| ([^|]+) \| ([\d,]+) ?(\w*) \|/gm)].map(
    ([, what, figure, unit]) => [what, Number(figure.replaceAll(",", "")) * (UNITS[unit] ?? 1)],
  );
  const limits = {
    "Files, links": ZIP_LIMITS.entries,
    inflated: ZIP_LIMITS.inflatedBytes,
    verified: apple.MAX_CODE_VERIFIED,
    "script's size": python.MAX_SCRIPT_BYTES,
    Silence: DOWNLOAD_LIMITS.silenceMs,
    Attempts: DOWNLOAD_LIMITS.attempts,
    "All attempts": DOWNLOAD_LIMITS.totalMs,
    git: GIT_TIMEOUT_MS,
    "Mach-O files in": ZIP_LIMITS.binaries,
    Slices: ZIP_LIMITS.slices,
    Corrupt: ZIP_LIMITS.corruptFiles,
    "Inner archives": ZIP_LIMITS.innerZips,
    "archives inside": ZIP_LIMITS.depth,
    "each compressed byte": ZIP_LIMITS.ratio,
    "any ratio": ZIP_LIMITS.ratioFreeBytes,
    "tar header": ZIP_LIMITS.tarHeaderBytes,
    "table of contents": ZIP_LIMITS.packageTableBytes,
    "XML tags": ZIP_LIMITS.packageTableTags,
    "One name": ZIP_LIMITS.nameBytes,
    "All paths": ZIP_LIMITS.totalNameBytes,
    "lists together": ZIP_LIMITS.listBytes,
    "Lines in": ZIP_LIMITS.listLines,
    "a line of": ZIP_LIMITS.lineLength,
    verdicts: apple.MAX_VERDICT_BYTES,
    "Bundles inside": apple.MAX_BUNDLE_DEPTH,
    "read whole": MAX_READ_BYTES,
    configuration: MAX_CONFIG_DEPTH,
    pbxproj: project.MAX_PROJECT_NESTING,
    "Steps to evaluate": project.MAX_MANIFEST_STEPS,
    "string or list": project.MAX_MANIFEST_VALUE_LENGTH,
    "Binary targets": project.MAX_BINARY_TARGETS,
    signatures: apple.MAX_SIGNATURE_BYTES,
    Parts: apple.MAX_SIGNATURE_BLOBS,
    "load commands": apple.MAX_LOAD_COMMAND_BYTES,
    "A CMS message": apple.MAX_MESSAGE_BYTES,
    Certificates: apple.MAX_CERTIFICATES,
    "nesting in ASN.1": apple.MAX_SYNTAX_DEPTH,
    Elements: apple.MAX_DER_CHILDREN,
    Values: apple.MAX_PLIST_VALUES,
    "in a requirement": apple.MAX_REQUIREMENT_LENGTH,
    patterns: apple.MAX_PATTERN_LENGTH,
    "nesting in a GN": gn.MAX_NESTING,
    "template calls": gn.MAX_CALL_DEPTH,
    Work: gn.MAX_WORK,
    "GN string": gn.MAX_VALUE_SIZE,
    Toolchains: gn.MAX_TOOLCHAINS,
    "nesting in a script": python.MAX_SYNTAX_DEPTH,
    Steps: python.MAX_STEPS,
    Calls: python.MAX_CALL_DEPTH,
    "script's string": python.MAX_TEXT_LENGTH,
    "copies or packs": MAX_FILES,
    "of folders": MAX_FOLDER_DEPTH,
    "Dart file": MAX_DART_NESTING,
    "cache list": MAX_DART_STEPS,
    "download's size": DOWNLOAD_LIMITS.bytes,
    Redirects: DOWNLOAD_LIMITS.redirects,
    "Retry-After": MAX_RETRY_AFTER_MS,
    OCSP: apple.OCSP_TIMEOUT_MS,
    codesign: apple.CODESIGN_TIMEOUT_MS,
    Findings: MAX_FINDINGS_PER_RULE,
    "text summary": MAX_BINARIES_SHOWN,
    Unopened: ARCHIVES_LISTED,
    "changed file": apple.MAX_DIAGNOSED_BYTES,
  };
  expect(rows).toEqual(
    Object.entries(limits).map(([words, limit]) => [expect.stringContaining(words), limit]),
  );
});

test("the table of flags has every flag of every command, and no other", () => {
  const { commands } = createProgram();
  const rows = read("docs/commands.md").matchAll(/^\| `(--[\w-]+)[^|]*\| ([^|]+) \|/gm);
  const documented = [...rows].flatMap(([, flag, owners]) =>
    commands
      .filter((command) => owners === "all" || owners.includes(`\`${command.name()}\``))
      .map((command) => `${command.name()} ${flag}`),
  );
  const real = commands.flatMap((command) => command.options.map(({ long }) => `${command.name()} ${long}`));
  expect(documented).toContain("pin --update");
  expect(documented.sort()).toEqual(real.sort());
});

test("every link between pages leads to a file, and to a heading if it names one", () => {
  const links = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g), ([, to, anchor]) => ({
      page,
      file: to ? join(dirname(page), to) : page,
      anchor,
    })),
  );
  const isBroken = ({ file, anchor }) =>
    !existsSync(join(ROOT, file)) || (anchor !== "" && !anchorsOf(file).includes(anchor));
  expect(links).toContainEqual(
    expect.objectContaining({ file: join("docs", "commands.md"), anchor: "flags" }),
  );
  expect(links.filter(isBroken)).toEqual([]);
});

test("the README links to every page", () => {
  const pages = glob.sync("docs/*.md", { cwd: ROOT });
  expect(pages).toContain("docs/limits.md");
  expect(pages.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

test("the README shows what its lint prints", async () => {
  const [shown] = /^error\[[^]*?(?=^```)/m.exec(read("README.md"));
  expect((await cli(["lint", "fixtures/faulty"], { cwd: ROOT })).stdout).toContain(shown);
});

test("the layout in the architecture names the folders that are on disk", () => {
  const [, layout] = /^## Layout\n\n```\n([^]*?)```/m.exec(read("docs/architecture.md"));
  const shown = new Set(Array.from(layout.matchAll(/([a-z]+)\//g), ([, name]) => name));
  const namesOf = (patterns) =>
    glob.sync(patterns, { cwd: ROOT, onlyDirectories: true }).map((path) => basename(path));
  const upper = namesOf(["{rules,src,fixtures}/*", "src/*/*", "src/engine/predict/*"]);
  expect(new Set([...upper, "rules", "src", "test", "fixtures"])).toEqual(shown);
});
