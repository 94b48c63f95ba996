import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { spool, withTempFolder } from "../../src/io/temp.js";
import { setEnv } from "../support/server.js";
import { tempFolder } from "../support/temp.js";

describe.skipIf(process.platform === "win32")("temporary files", () => {
  it("have no name even while they are in use", async () => {
    const TMPDIR = tempFolder();
    setEnv({ TMPDIR });
    const source = await spool(async (write) => ["a", "b"].forEach((text) => write(Buffer.from(text))));
    expect([source.read(0, 9).toString(), readdirSync(TMPDIR)]).toEqual(["ab", []]);
    source.close();
  });

  it("name the folder that cannot be written", async () => {
    setEnv({ TMPDIR: join(tempFolder(), "absent") });
    await expect(spool(async () => {})).rejects.toThrow(/cannot write a temporary file in .*absent/);
  });

  it("lie in a private folder that goes after a failure", async () => {
    const TMPDIR = tempFolder();
    setEnv({ TMPDIR });
    const failing = withTempFolder(async (folder) => {
      writeFileSync(join(folder, "a"), "");
      throw new Error((statSync(folder).mode & 0o777).toString(8));
    });
    await expect(failing).rejects.toThrow("700");
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it("go on Ctrl-C", async () => {
    const [TMPDIR, outfile] = [tempFolder(), join(tempFolder(), "waits.cjs")];
    const contents = `import { withTempFolder } from "../../src/io/temp.ts";
      withTempFolder(() => new Promise(() => setInterval(console.log, 10)));`;
    buildSync({
      stdin: { contents, resolveDir: import.meta.dirname },
      bundle: true,
      platform: "node",
      outfile,
    });
    const child = spawn(process.execPath, [outfile], { env: { ...process.env, TMPDIR } });
    await once(child.stdout, "data");
    expect(readdirSync(TMPDIR)).toHaveLength(1);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readdirSync(TMPDIR)).toEqual([]);
  });
});
