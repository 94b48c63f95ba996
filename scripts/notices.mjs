// Collects the licences of the packages whose code is shipped in dist/.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** A package without a licence file may have its notice in a comment at the top of its main file. */
function licenceOf(folder, { name, main = "index.js" }) {
  const read = (file) => readFileSync(join(folder, file), "utf8").trim();
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const text = files.length > 0 ? files.map(read).join("\n\n") : /^\/\*![^]*?\*\//.exec(read(main))?.[0];
  if (!text) throw new Error(`${name} has no licence to ship with its code`);
  return text;
}

/** Returns the licences of the packages that `files` come from. */
export function notices(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const sections = [...folders].map((folder) => {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return `${manifest.name} ${manifest.version} (${manifest.license})\n\n${licenceOf(folder, manifest)}\n`;
  });
  return [...new Set(sections)].sort().join(`\n${"-".repeat(80)}\n\n`);
}
