// Measures `verify` on large binaries and bundles.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { codesignAudit, command } from "./support/measure.mjs";

/** Loads the tests' builders of signed code, which must be compiled first because they are TypeScript. */
export async function loadBuilders(folder) {
  const outfile = join(folder, "builders.mjs");
  const contents = ["authority", "signed"].map((name) => `export * from "./${name}.ts";`).join("\n");
  const stdin = { contents, resolveDir: join(import.meta.dirname, "../test/support") };
  await build({ stdin, outfile, bundle: true, format: "esm", platform: "node" });
  return import(pathToFileURL(outfile));
}

/** Makes signed code, and the jobs that verify it. */
async function signer(folder) {
  const { testAuthority, machO, framework } = await loadBuilders(folder);
  const { developer, fingerprint } = testAuthority();
  const identity = developer();
  const verify = (path, label) =>
    codesignAudit(["verify", path, "--fingerprint", fingerprint, "--codesign", "never"], { label });

  return {
    /** The binary is signed in pages of 4 KiB, the smaller and slower of the two sizes in use. */
    binary(megabytes, label) {
      const path = join(folder, `tool-${megabytes}`);
      writeFileSync(path, machO({ identity, size: megabytes * 1e6 }));
      return { path, job: verify(path, label) };
    },
    bundle(count, label) {
      const path = join(folder, `${count}/Foo.framework`);
      const headers = Array.from({ length: count }, (_, n) => [
        `Headers/${Math.floor(n / 100)}/header${n}.h`,
        `// ${n}\n`.repeat(200),
      ]);
      for (const [name, bytes] of Object.entries(
        framework("Foo", { identity, files: Object.fromEntries(headers) }),
      )) {
        mkdirSync(join(path, name, ".."), { recursive: true });
        writeFileSync(join(path, name), bytes);
      }
      return { path, job: verify(path, label) };
    },
  };
}

/** Returns a case that compares the job on an input with the same job on an input a tenth of its size. */
function growth(name, kind, size) {
  return {
    name,
    must: 10,
    runs: 3,
    async prepare(folder) {
      const make = (await signer(folder))[kind];
      return { job: make(size).job, peer: make(size / 10, "a tenth of it").job };
    },
  };
}

export const cases = [
  {
    name: "verify-200-mb",
    tools: ["openssl"],
    must: 1.6,
    aim: 1.3,
    runs: 9,
    async prepare(folder) {
      const { path, job } = (await signer(folder)).binary(200);
      return { job, peer: command("openssl", ["dgst", "-sha256", path], { label: "openssl dgst -sha256" }) };
    },
  },
  growth("verify-2-gb", "binary", 2000),
  growth("verify-50000-files", "bundle", 50_000),
];
