import { createHash } from "node:crypto";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { sha256Of } from "../../src/io/byte-source.js";
import { openInput } from "../../src/tree/input.js";
import { serve } from "../support/server.js";
import { tempFolder } from "../support/temp.js";
import { zipOf } from "../support/zip.js";

describe("opening an input", () => {
  it.each([
    ["folder", "folder"],
    ["zip", "download"],
    ["file", "folder/a"],
  ])("gives a %s as a tree", async (kind, name) => {
    const root = tempFolder({ "folder/a": "text", download: await zipOf({ a: "text" }) });
    const input = await openInput(join(root, name));
    expect([input.kind, input.tree.list(""), input.tree.read("a").toString()]).toEqual([kind, ["a"], "text"]);
    input.close();
  });

  it("downloads a URL", async () => {
    const zip = await zipOf({ a: "text" });
    const input = await openInput(`${await serve((_request, response) => response.end(zip))}/x/a.zip?v=1`);
    expect(input).toMatchObject({ kind: "zip", name: "a.zip", hostPath: undefined });
    expect(sha256Of(input.source)).toBe(createHash("sha256").update(zip).digest("hex"));
    input.close();
  });

  it("refuses a .zip that is something else, and a path to nothing", async () => {
    const root = tempFolder({ "a.zip": "<html>Sign in</html>" });
    await expect(openInput(join(root, "a.zip"))).rejects.toThrow("it is an HTML page");
    await expect(openInput(join(root, "b.zip"))).rejects.toThrow("no such file");
  });
});
