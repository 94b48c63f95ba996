// Forms the URLs at which an engine version's zips and prebuilts are published.
import { isUrl, withoutCredentials } from "../../io/url.js";
import { InputError } from "../../model/errors.js";

const DEFAULT_STORAGE = "https://storage.googleapis.com";
const DEFAULT_CIPD = "https://chrome-infra-packages.appspot.com/dl";

/** Returns the user's mirror of the storage bucket and the CIPD registry, without a trailing slash. */
export function storageOverride(): string | undefined {
  const storage = process.env["FLUTTER_STORAGE_BASE_URL"];
  if (!storage) return undefined;
  if (!isUrl(storage) || !URL.canParse(storage)) {
    throw new InputError(
      `FLUTTER_STORAGE_BASE_URL must be an http or https URL, not ${withoutCredentials(storage)}`,
    );
  }
  return storage.replace(/\/+$/, "");
}

/** Returns the URL of the folder that holds all engine versions, as the flutter tool forms it. */
export function storageBaseUrl(): string {
  const realm = process.env["FLUTTER_REALM"]?.trim();
  return `${storageOverride() ?? DEFAULT_STORAGE}${realm ? `/${realm}` : ""}/flutter_infra_release/flutter`;
}

/** Returns the URL of the folder that holds all CIPD packages, as the flutter tool forms it. */
export function cipdBaseUrl(): string {
  const storage = storageOverride();
  return storage === undefined ? DEFAULT_CIPD : `${storage}/flutter_infra_release/cipd`;
}

/**
 * Returns a zip's URL. `realm` comes from the builder file, and any realm but `production` adds a folder before the
 * hash.
 */
export function archiveUrl(baseUrl: string, hash: string, name: string, realm = "production"): string {
  const names = [...(realm === "production" ? [] : [realm]), hash, ...name.split("/")];
  if (names.some((it) => it === "." || it === ".." || it.includes("\\"))) {
    throw new InputError(`cannot download ${name}: its name or realm leads out of the version's folder`);
  }
  return [baseUrl, ...names.map(encodeURIComponent)].join("/");
}
