import { expect, test } from "vitest";
import { reportArchive } from "../../../src/model/reports/report.js";

test("an archive is reported with each binary under the list that the signer goes by", () => {
  const binary = (path) => ({ kind: "binary", path, type: "executable", architectures: ["arm64"] });
  const list = (name, ...texts) => ({ name, entries: texts.map((text) => ({ text })) });
  const entries = [
    binary("z"),
    binary("a"),
    { kind: "opaque", path: "sdk" },
    { kind: "file", path: "README" },
  ];
  const report = reportArchive({
    name: "a.zip",
    entries: new Map(entries.map((entry) => [entry.path, entry])),
    lists: [list("entitlements.txt", "a", "a"), list("unsigned_binaries.txt", "a")],
  });
  expect(report).toEqual({
    name: "a.zip",
    binaries: ["a", "z"],
    opaque: ["sdk"],
    lists: { "entitlements.txt": ["a"], "unsigned_binaries.txt": ["a"] },
    binaryDetails: [
      { path: "a", type: "executable", architectures: ["arm64"], list: "unsigned_binaries.txt" },
      { path: "z", type: "executable", architectures: ["arm64"] },
    ],
  });
});
