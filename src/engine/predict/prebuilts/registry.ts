// Lists the files of CIPD packages, from the registry that the flutter tool uses or from the cache.
import { readContents } from "../../../archive/contents.js";
import { readCached, writeCached } from "../../../io/cache.js";
import { openRemoteFile } from "../../../io/remote-file.js";
import { withoutCredentials } from "../../../io/url.js";
import { InputError } from "../../../model/errors.js";
import type { Entry } from "../../../model/facts/archive.js";
import { fileAndLine } from "../../../model/source.js";
import { memoryTree } from "../../../tree/memory.js";
import { cipdBaseUrl, storageOverride } from "../../builders/storage.js";
import type { CipdPackage } from "../../checkout/deps-file.js";
import { sampleZip } from "./remote-zip.js";

export type OnDownload = (progress: { message: string; done?: number; total?: number }) => void;

/** Change this when the format of the stored entries changes, so that older cache files are ignored. */
const CACHE_FORMAT = "cipd-entries-1";
/** A tag or an instance id always names the same zip, but a ref such as `latest` moves. */
const FIXED_VERSION = /:|^[\w-]{40,}$/;
const REF_MAX_AGE_MS = 24 * 60 * 60_000;
const PACKAGE_NAME = /^[\w.-]+(\/[\w.-]+)*$/;
const VERSION = /^[ -~]{1,400}$/;
/** This folder holds the registry's own files, which a sync does not unpack. */
const MANIFEST_FOLDER = ".cipdpkg/";

/** DEPS is untrusted, so a name or version must not lead to another host or out of the registry's path. */
function packageUrl({ name, version, at }: CipdPackage): string {
  const escapesPath = `${name}/${version}`.split(/[/\\]/).some((part) => /^\.{0,2}$/.test(part));
  if (escapesPath || !PACKAGE_NAME.test(name) || !VERSION.test(version)) {
    const shown = JSON.stringify(`${name} ${version}`.slice(0, 200));
    throw new InputError(
      `cannot read the package at ${fileAndLine(at)}: ${shown} is not a valid CIPD package and version`,
    );
  }
  return `${cipdBaseUrl()}/${name}/+/${encodeURIComponent(version).replace(/%3A|%40/g, decodeURIComponent)}`;
}

async function download(url: string, name: string, onDownload: OnDownload | undefined): Promise<Entry[]> {
  const { openHttp } = await import("../../../io/download.js");
  const http = openHttp({ userUrl: storageOverride() });
  const message = `reading ${name}`;
  onDownload?.({ message });
  const shown = `${name} (${withoutCredentials(url)})`;
  try {
    const file = await openRemoteFile(http, url, shown, (done, total) =>
      onDownload?.({ message, done, total }),
    );
    const isContent = (path: string) => !path.startsWith(MANIFEST_FOLDER);
    const { files, skipped } = await sampleZip(file, shown, isContent).finally(() => file.close());
    if (files.size + skipped.length === 0) throw new InputError(`cannot read ${shown}: it holds no file`);
    const unsafe = [...files.keys(), ...skipped].find((path) => /(^|\/)\.{0,2}(\/|$)/.test(path));
    if (unsafe !== undefined)
      throw new InputError(`cannot read ${shown}: its entry ${unsafe} has an unsafe name`);
    const { entries } = await readContents(memoryTree(Object.fromEntries(files)), {
      location: shown,
      quick: true,
    });
    return [...entries.values(), ...skipped.map((path): Entry => ({ kind: "file", path, presumed: true }))];
  } finally {
    await http.close();
  }
}

/** Returns a package's files. A file that was classified by its name alone is `presumed`. Throws `InputError`. */
export async function listPackage(cipd: CipdPackage, onDownload?: OnDownload): Promise<Entry[]> {
  const url = packageUrl(cipd);
  const key = `${CACHE_FORMAT} ${withoutCredentials(url)}`;
  const cached = readCached(key, FIXED_VERSION.test(cipd.version) ? Infinity : REF_MAX_AGE_MS);
  if (cached !== undefined) return JSON.parse(cached) as Entry[];
  const entries = await download(url, `the package ${cipd.name} at ${cipd.version}`, onDownload);
  writeCached(key, JSON.stringify(entries));
  return entries;
}
