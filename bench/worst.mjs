// Measures the zips that take the most memory while staying within the limits. Reports are in JSON, the longest
// format.
import { join } from "node:path";
import { codesignAudit } from "./support/measure.mjs";
import { writeZip } from "./support/zips.mjs";

const HEADER = Buffer.from(Uint32Array.from([0xfeedfacf, 0x0100000c, 0, 2, 0, 0, 0, 0]).buffer);

/** Returns a fat header with two CPU types that no other file has, so that no two binaries share a string. */
function fatHeader(index) {
  const row = (cpu) => [0x7000000 + cpu, 0, 1 << 30, 0, 0];
  return Buffer.from(
    Uint32Array.from([0xcafebabe, 2, ...row(2 * index), ...row(2 * index + 1)]).buffer,
  ).swap32();
}

function worst(name, command, exitCode, files) {
  return {
    name,
    async prepare(folder) {
      const zip = await writeZip(join(folder, "worst.zip"), files(), { compress: false });
      return { job: codesignAudit([...command.split(" "), zip, "--format", "json"], { exitCode }) };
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
    ...names(100_000, 80).map((name, index) => [name, fatHeader(index)]),
    ...names(99_000, 79).map((name) => [name, Buffer.from("text")]),
  ]),
  worst("worst-signed-stage", "audit --stage signed", 1, () => [
    list(names(100_000, 40)),
    ...binaries(10_000, 80),
    ...names(189_000, 79).map((name) => [name, Buffer.from("text")]),
  ]),
  worst("worst-long-names", "audit", 1, () => [list(names(260, 16_000)), ...binaries(4000, 4000)]),
  worst("worst-unsigned-binaries", "verify", 1, () => binaries(10_000, 1200)),
];
