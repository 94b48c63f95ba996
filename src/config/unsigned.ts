// Applies the `unsignedArchives` setting.
import type { Config } from "../model/config.js";
import { matchesGlob } from "./glob.js";

/** Whether the config says that an archive is published without being signed, so that it needs no lists. */
export function isUnsignedArchive(name: string, config: Config): boolean {
  return config.unsignedArchives.some(({ archive }) => matchesGlob(archive, name));
}
