import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openLooseProject, openProject, outputText } from "../../src/gn/index.js";
import { InputError } from "../../src/model/errors.js";
import { folderTree } from "../../src/tree/folder.js";
import { memoryTree } from "../../src/tree/memory.js";
import { fuzzing } from "../support/fuzz.js";
import { tempFolder, writeFiles } from "../support/temp.js";
import { hasTool } from "../support/tools.js";
import { FLAGS, FOLDERS, randomProject } from "./programs.js";
import { buildOf, filesOf, lookUp, MAC, OUT, plain, realGnOfEach, run, snippetFiles } from "./support.js";

describe("files as people save them", () => {
  const TEXT = '# é\nif (true) {\n  write_file("$root_out_dir/x", "字 é")\n}\ngroup("a") {\n}\n';
  const ACCEPTED = {
    "plain UTF-8": TEXT,
    CRLF: TEXT.replaceAll("\n", "\r\n"),
    "no last newline": TEXT.trimEnd(),
    "a Latin-1 comment": Buffer.concat([Buffer.from("# caf\xe9\t\n", "latin1"), Buffer.from(TEXT)]),
  };
  const REFUSED = [
    ["starts with a byte-order mark", `\uFEFF${TEXT}`],
    ["is saved as UTF-16", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
    ["is saved as UTF-16", Buffer.from(TEXT, "utf16le").swap16()],
    ["does not allow a tab", TEXT.replace("  ", "\t")],
    ["a no-break space", TEXT.replace("  ", "\u00A0")],
    ["curly quotes", TEXT.replace('"a"', "“a”")],
    ["a merge conflict", `<<<<<<< HEAD\n${TEXT}`],
  ];

  test.each(Object.entries(ACCEPTED))("%s", (_, text) => {
    const build = buildOf({ "dossier é/BUILD.gn": text });
    expect(lookUp(build, "//dossier é:a").kind).toBe("found");
    expect(plain(build.writtenFile(`${OUT}/x`).value)).toBe("字 é");
  });

  test.each(REFUSED)("the message says: %s", (message, text) => {
    expect(lookUp(buildOf({ "BUILD.gn": text }), "//:a").error.message).toContain(message);
  });

  test.skipIf(!hasTool("gn"))("real gn accepts and refuses the same", () => {
    const accepted = (texts) => {
      const results = realGnOfEach(
        texts.map((text) => ({ root: tempFolder(filesOf({ "BUILD.gn": text })) })),
      );
      return texts.filter((_, index) => !results[index].error);
    };
    expect(accepted(Object.values(ACCEPTED))).toEqual(Object.values(ACCEPTED));
    expect(accepted(REFUSED.map(([, text]) => text))).toEqual([]);
  });
});

test("an import cycle is an error that lists the imports in the cycle", () => {
  const { error } = run('import("//one.gni")', {
    "one.gni": 'import("two.gni")',
    "two.gni": 'import("one.gni")',
  });
  expect(error.message).toBe("//one.gni imports itself, through a cycle of imports");
  expect([error.at, ...error.callStack].map(({ file }) => file.path)).toEqual([
    "two.gni",
    "one.gni",
    "a/b/BUILD.gn",
  ]);
});

describe("nothing outside the tree is read", () => {
  const WAYS = [
    "//../outside",
    "../../../outside",
    "..\\..\\..\\outside",
    "HOST/outside",
    "//relative",
    "//absolute",
    "//loop",
  ];

  function valueThrough(way, code) {
    const host = tempFolder({ "outside/x.gni": 'x = "leaked"', "outside/BUILD.gn": 'group("g") {}' });
    const path = way.replace("HOST", host);
    const links = {
      relative: { link: "../outside" },
      absolute: { link: join(host, "outside") },
      loop: { link: "loop" },
    };
    writeFiles(join(host, "src"), filesOf(snippetFiles(code.replace("PATH", path), links)));
    const build = openProject(folderTree(join(host, "src"))).build(MAC);
    lookUp(build, "//a/b:end");
    return [plain(build.writtenFile(`${OUT}/x`).value), build.target(build.label(`${path}:g`, "//a/b")).kind];
  }

  test.each(WAYS)("through %s", (way) => {
    for (const code of [
      'import("PATH/x.gni")',
      'x = read_file("PATH/x.gni", "string")',
      'x = path_exists("PATH/x.gni")',
      'x = expand_directory("PATH", true)',
    ]) {
      expect(valueThrough(way, code), code).toEqual(["?", "unknown"]);
    }
  });

  test("a link inside the tree is followed", () => {
    expect(
      plain(run('import("//link/x.gni")', { link: { link: "real" }, "real/x.gni": "x = 1" }).value),
    ).toBe(1);
  });
});

describe("any input gives a result or our own error", () => {
  /** Queries everything in a build that has an unknown arg. Only a limit may cause an exception. */
  function exhaust(files, open = openProject) {
    const build = open(memoryTree(files)).build({
      ...MAC,
      overrides: { [FLAGS[0]]: { unknown: { reason: "" } } },
    });
    try {
      const roots = ["", ...FOLDERS].flatMap((folder) => build.targetsIn(`//${folder}`).targets ?? []);
      for (const target of build.closure(roots).visited.keys()) {
        build.outputs(target);
        if (target.type !== "generated_file") continue;
        const { value, conversion } = build.generated(target);
        outputText(value, conversion);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  test("any bytes", { timeout: 0 }, () => {
    const pieces = fc.constantFrom(
      ...'x = + - ( ) [ ] { } , . ! " \\ $ ${ $0x # \n 1 if else && \uFFFF \0'.split(" "),
      " ",
    );
    const text = fc.array(pieces, { maxLength: 30 }).map((all) => Buffer.from(all.join("")));
    const property = fc.property(
      fc.oneof(
        text,
        fc.uint8Array().map((bytes) => Buffer.from(bytes)),
      ),
      (bytes) => {
        for (const how of ["json", "value", "scope", "list lines"]) {
          expect(() =>
            exhaust(filesOf({ "BUILD.gn": `x = read_file("f", "${how}")`, f: bytes })),
          ).not.toThrow();
        }
        expect(() => exhaust(filesOf({ "BUILD.gn": bytes }))).not.toThrow();
      },
    );
    fc.assert(property, fuzzing(500));
  });

  test("a program with some of its words and strings swapped", { timeout: 0 }, () => {
    const odd = [
      "[]",
      "{}",
      '""',
      "0",
      "-1",
      "flag_a",
      "nothing",
      '"\uFFFF"',
      '"//"',
      '"("',
      "[ [ flag_a ] ]",
      "invoker",
    ];
    const swap = fc.tuple(fc.nat(), fc.oneof(fc.nat(), fc.constantFrom(...odd)));
    const swaps = fc.array(swap, { minLength: 1, maxLength: 4 });
    const property = fc.property(
      fc.noBias(fc.nat()),
      fc.nat(),
      fc.noBias(swaps),
      fc.boolean(),
      (seed, which, edits, loose) => {
        const files = randomProject(seed);
        const path = Object.keys(files)[which % Object.keys(files).length];
        const parts = files[path].split(/("(?:[^"\\]|\\.)*"|\w+)/);
        const place = (number) => 1 + 2 * (number % (parts.length >> 1));
        for (const [at, by] of edits) parts[place(at)] = typeof by === "string" ? by : parts[place(by)];
        const damaged = { ...files, [path]: parts.join("") };
        expect(() => exhaust(damaged, loose ? openLooseProject : openProject)).not.toThrow();
      },
    );
    fc.assert(property, fuzzing(500));
  });
});
