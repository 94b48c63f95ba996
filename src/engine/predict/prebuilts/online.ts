// Supplies a prediction with the prebuilts that its zips pack, from their registry.
import type { Entry } from "../../../model/facts/archive.js";
import type { HostCpu } from "../../../model/facts/cache-list.js";
import { count } from "../../../model/text.js";
import type { FileTree } from "../../../tree/tree.js";
import { readBuilder } from "../../builders/builder-file.js";
import type { CipdPackage } from "../../checkout/deps-file.js";
import type { CheckoutFiles } from "../files/checkout-files.js";
import { isUnchecked } from "./packed.js";
import type { PackedPrebuilt } from "./packed.js";
import { listPackage } from "./registry.js";
import type { OnDownload } from "./registry.js";

/** CIPD's names for the CPUs of a Mac. */
const CIPD_CPUS: Readonly<Record<HostCpu, string>> = { x64: "amd64", arm64: "arm64" };

/**
 * Returns a pin's packages. A name may depend on the machine that syncs it, so it is expanded for the host of each
 * builder that packs the prebuilt.
 */
function packagesOf({ pin, users }: PackedPrebuilt, tree: FileTree): CipdPackage[] {
  function hostsOf(builder: string | undefined): HostCpu[] {
    const builds = builder?.endsWith(".json") ? readBuilder(tree, builder)?.builds : undefined;
    return builds?.filter(({ onMac }) => onMac).map(({ hostCpu }) => hostCpu) ?? ["arm64"];
  }
  return pin.packages.flatMap((cipd) => {
    if (!cipd.name.includes("${")) return cipd;
    const hosts = new Set(users.flatMap(({ builder }) => hostsOf(builder)));
    const names = new Set(Array.from(hosts, (host) => nameOn(host, cipd.name)));
    return [...names].flatMap((name) => (name === undefined ? [] : { ...cipd, name }));
  });
}

/**
 * Fills in `${platform}`, `${os}` and `${arch}`. Returns undefined when a form such as `${os=linux}` excludes the host.
 */
function nameOn(host: HostCpu, template: string): string | undefined {
  const values: Record<string, string> = {
    os: "mac",
    arch: CIPD_CPUS[host],
    platform: `mac-${CIPD_CPUS[host]}`,
  };
  let isForHost = true;
  const name = template.replace(
    /\$\{(os|arch|platform)(?:=([^}]*))?\}/g,
    (_, key: string, allowed?: string) => {
      const value = values[key] ?? "";
      if (allowed !== undefined && !allowed.split(",").includes(value)) isForHost = false;
      return value;
    },
  );
  return isForHost ? name : undefined;
}

/** Reads each package once in a job, however many predictions need it. */
export class Registry {
  private readonly listings = new Map<string, Entry[]>();

  constructor(private readonly onDownload: OnDownload | undefined) {}

  /**
   * Gives `sources` the contents of the unchecked prebuilts. Returns one list for each supplied prebuilt, which says
   * what was not checked in it. Throws `InputError`.
   */
  async supply(
    prebuilts: readonly PackedPrebuilt[],
    tree: FileTree,
    sources: CheckoutFiles,
  ): Promise<string[][]> {
    const notChecked: string[][] = [];
    for (const prebuilt of prebuilts.filter(isUnchecked)) {
      const packages = packagesOf(prebuilt, tree);
      if (packages.length === 0) continue;
      const listings: Entry[][] = [];
      for (const cipd of packages) listings.push(await this.list(cipd));
      const entries = listings.flat();
      const { folder } = prebuilt.pin;
      sources.supply(folder, entries);
      const skipped = entries.filter((entry) => entry.kind === "file" && entry.presumed).length;
      const caveat = `the first bytes of ${count(skipped, "file")} in //${folder} whose names say that they are data`;
      notChecked.push(skipped > 0 ? [caveat] : []);
    }
    return notChecked;
  }

  private async list(cipd: CipdPackage): Promise<Entry[]> {
    const key = JSON.stringify([cipd.name, cipd.version]);
    const entries = this.listings.get(key) ?? (await listPackage(cipd, this.onDownload));
    this.listings.set(key, entries);
    return entries;
  }
}
