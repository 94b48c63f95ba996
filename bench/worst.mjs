// The zips within the limits that take the most memory. Each is reported in JSON, the longest format.
import { join } from "node:path";
import { codesignAudit } from "./support/measure.mjs";
import { writeZip } from "./support/zips.mjs";

const HEADER = Buffer.from(Uint32Array.from([0xfeedfacf, 0x0100000c, 0, 2, 0, 0, 0, 0]).buffer);

function worst(name, command, exitCode, files) {
  return {
    name,
    runs: 1,
    async prepare(folder) {
      const zip = await writeZip(join(folder, "worst.zip"), files(), { compress: false });
      return { job: codesignAudit([command, zip, "--format", "json"], { exitCode }) };
    },
  };
}

const names = (count, length) =>
  Array.from({ length: count }, (_, index) => `${index % 500}/${index}`.padEnd(length, "x"));
const binaries = (count, length) => names(count, length).map((name) => [name, HEADER]);
const list = (lines) => ["entitlements.txt", Buffer.from(lines.join("\n"))];

export const cases = [
  worst("worst-most-entries", "audit", 1, () => [
    list(names(100_000, 40)),
    ...binaries(100_000, 80),
    ...names(99_000, 79).map((name) => [name, Buffer.from("text")]),
  ]),
  worst("worst-long-names", "audit", 1, () => [list(names(260, 16_000)), ...binaries(4000, 4000)]),
  worst("worst-unsigned-binaries", "verify", 1, () => binaries(10_000, 1600)),
];
