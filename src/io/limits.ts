import { InputError } from "../model/errors.js";

const GIB = 1024 ** 3;

/** What one input may hold, the archives inside it included, whatever their formats. Real release zips stay far below each. */
export const ZIP_LIMITS = {
  /** Files, links and folders. */
  entries: 200_000,
  /** Mach-O files. The report holds several times as much on one as on another file. */
  binaries: 100_000,
  /** Of all Mach-O files together. A fat file may have 19. */
  slices: 200_000,
  /** Files whose bytes are not what the zip records. */
  corruptFiles: 10_000,
  /** Of any format. */
  innerZips: 20_000,
  /** Archives inside archives. */
  depth: 16,
  /** As the zips declare them. No entry is inflated past its declared size. */
  inflatedBytes: 16 * GIB,
  /** Of inflated to packed bytes. It is just above the most that deflate, and so a zip, can reach. */
  ratio: 1100,
  /** A file that inflates to no more than this may have any ratio. */
  ratioFreeBytes: GIB,
  /** Of one pax header, long name or map of a sparse file. */
  tarHeaderBytes: 4 * 1024 * 1024,
  /** Of a package's table of contents, when inflated. A file takes about 700 bytes and 50 tags. */
  packageTableBytes: 4 * 1024 * 1024,
  packageTableTags: 200_000,
  /** Of one name or link target. macOS itself stops at 1,024. */
  nameBytes: 4096,
  /** Of all paths from the outermost zip, with the folders that they imply and the targets of links. */
  totalNameBytes: 16 * 1024 * 1024,
  /** Of the signing lists together. */
  listBytes: 4 * 1024 * 1024,
  listLines: 100_000,
  /** Of one line of a list, in characters. */
  lineLength: 16 * 1024,
} as const;

/** An input is past one of its limits. Nothing excuses that, not even in a part that need not be readable. */
export class LimitError extends InputError {}

export function pastLimit(location: string, what: string, limit: number, unit: string): InputError {
  return new LimitError(`cannot read ${location}: ${what} is past the limit of ${limit} ${unit}`);
}

/** Of one rule on one real archive. One more finding counts the rest. */
export const MAX_FINDINGS_PER_RULE = 5000;

export interface DownloadLimits {
  readonly bytes: number;
  readonly redirects: number;
  readonly attempts: number;
  /** Before the second attempt. It doubles for each one after. */
  readonly retryDelayMs: number;
  /** To connect, to get the headers, and between two pieces of the body. */
  readonly silenceMs: number;
  /** For all attempts together. */
  readonly totalMs: number;
}

export const DOWNLOAD_LIMITS: DownloadLimits = {
  bytes: 16 * GIB,
  redirects: 10,
  attempts: 3,
  retryDelayMs: 500,
  silenceMs: 30_000,
  totalMs: 60 * 60_000,
};

/** How many zips of a release are downloaded and audited at a time. */
export const DOWNLOADS_AT_ONCE = 4;
