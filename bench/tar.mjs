// Measures `verify` on compressed tar archives.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codesignAudit, command } from "./support/measure.mjs";
import { codeLike } from "./support/zips.mjs";
import { loadBuilders } from "./verify.mjs";

/**
 * Packs a signed framework with 5,000 headers, and signed tools of the given sizes in MB. Returns the job that
 * verifies the archive.
 */
async function packSdk(folder, archive, sizes, compressor) {
  const { testAuthority, framework, machO, under } = await loadBuilders(folder);
  const { developer, fingerprint } = testAuthority();
  const identity = developer();
  const root = join(folder, "sdk");
  function write(path, bytes) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), bytes);
  }

  const fill = codeLike(1 << 20, 0);
  const headers = Array.from({ length: 5000 }, (_, n) => [
    `Headers/${Math.floor(n / 100)}/header${n}.h`,
    fill.subarray(n * 200, n * 200 + 4000),
  ]);
  const kit = framework("Kit", { identity, files: Object.fromEntries(headers) });
  for (const [path, bytes] of Object.entries(under("Kit.framework", kit))) write(path, bytes);
  for (const [n, size] of sizes.entries()) write(`bin/tool${n}`, machO({ identity, size: size * 1e6, fill }));
  execFileSync("tar", ["--use-compress-program", compressor, "-cf", archive, "-C", root, "."]);
  rmSync(root, { recursive: true });
  return codesignAudit(["verify", archive, "--fingerprint", fingerprint, "--codesign", "never"]);
}

export const cases = [
  {
    name: "verify-tar-gz",
    tools: ["tar", "gzip"],
    must: 1.5,
    aim: 1,
    runs: 3,
    async prepare(folder) {
      const archive = join(folder, "sdk.tar.gz");
      const job = await packSdk(folder, archive, [200, 120, 80, 60, 20], "gzip -6");
      return { job, peer: command("tar", ["-tf", archive], { label: "tar -t" }) };
    },
  },
  {
    name: "verify-tar-xz",
    tools: ["tar", "xz"],
    long: true,
    async prepare(folder) {
      // The largest dictionary that is read takes the most memory. The fast match finder keeps the wait short.
      const compressor = "xz --lzma2=dict=64MiB,mf=hc3,mode=fast";
      return { job: await packSdk(folder, join(folder, "sdk.tar.xz"), [400, 200], compressor) };
    },
  },
];
