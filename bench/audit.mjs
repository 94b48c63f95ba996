// Measures `audit` on generated zips.
import { join } from "node:path";
import { codesignAudit, command } from "./support/measure.mjs";
import { codeLike, executable, writeZip } from "./support/zips.mjs";

/** Yields the files of an SDK: executables of the given sizes in MiB, and `smallFiles` files of up to 8 KiB. */
function* sdk(sizes, smallFiles = 0) {
  const names = sizes.map((_, index) => `bin/tool${index}`);
  yield ["entitlements.txt", Buffer.from(names.join("\n"))];
  for (const [index, name] of names.entries()) yield [name, executable(sizes[index], index)];
  const text = codeLike(1 << 20, 0);
  for (let index = 0; index < smallFiles; index++) {
    const start = (index * 7919) % (text.length - 8192);
    const name = `lib/package${Math.floor(index / 50)}/src/file${index}.dart`;
    yield [name, text.subarray(start, start + 200 + ((index * 131) % 7992))];
  }
}

const audit = (zip, label) => codesignAudit(["audit", zip], { label });

/** Returns a case that compares the audit of an input with the audit of an input a tenth of its size. */
function growth(name, filesAt) {
  return {
    name,
    must: 10,
    runs: 3,
    prepare: async (folder) => ({
      job: audit(await writeZip(join(folder, "whole.zip"), filesAt(10))),
      peer: audit(await writeZip(join(folder, "tenth.zip"), filesAt(1)), "a tenth of it"),
    }),
  };
}

export const cases = [
  {
    name: "audit-large-binaries",
    tools: ["unzip"],
    must: 0.4,
    aim: 0.35,
    async prepare(folder) {
      const zip = await writeZip(join(folder, "large.zip"), sdk([100, 80, 60, 40, 20]));
      return { job: audit(zip), peer: command("unzip", ["-tq", zip], { label: "unzip -tq" }) };
    },
  },
  {
    name: "audit-5000-files",
    tools: ["sh", "unzip", "file"],
    must: 0.05,
    aim: 0.02,
    runs: 1,
    async prepare(cwd) {
      const zip = await writeZip(join(cwd, "small.zip"), sdk([1], 5000));
      const script = 'unzip -qo small.zip -d out && find out -type f -exec file --mime-type -b {} ";"';
      return {
        job: audit(zip),
        peer: command("sh", ["-c", script], { cwd, label: "unzip, then file on each" }),
      };
    },
  },
  growth("audit-100000-files", (scale) => sdk([1], scale * 10_000)),
  growth("audit-500-mb", (scale) => sdk([scale * 30, scale * 20])),
  {
    name: "audit-2-gb-zip",
    long: true,
    async prepare(folder) {
      // The fastest level keeps the wait short. The zip takes 2 GB, and inflates to more than twice that.
      const files = sdk([1500, 1500, 1000, 600]);
      return { job: audit(await writeZip(join(folder, "huge.zip"), files, { compressionLevel: 1 })) };
    },
  },
];
