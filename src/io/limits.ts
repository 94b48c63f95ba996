// Defines the limits on archives and downloads, which bound the time and memory that an input can take.
import { InputError } from "../model/errors.js";

const GIB = 1024 ** 3;

/**
 * The most that one input may hold, including the archives inside it, in any format. Real release zips stay far below
 * each limit.
 */
export const ZIP_LIMITS = {
  /** The number of files, links and folders. */
  entries: 200_000,
  /** The number of Mach-O files. Each takes several times as much memory in the report as another file does. */
  binaries: 100_000,
  /** The number of slices in all Mach-O files together. One fat file may have 19. */
  slices: 200_000,
  /** The number of files whose bytes are not what the zip records. */
  corruptFiles: 10_000,
  /** The number of inner archives, in any format. */
  innerZips: 20_000,
  /** How deeply archives may be nested. */
  depth: 16,
  /** The total inflated size, as the archives declare it. No entry is inflated past its declared size. */
  inflatedBytes: 16 * GIB,
  /** The ratio of inflated to compressed bytes. It is just above the most that deflate, and so a zip, can reach. */
  ratio: 1100,
  /** A file that inflates to no more than this may have any ratio. */
  ratioFreeBytes: GIB,
  /** The size of one pax header, long name or map of a sparse file. */
  tarHeaderBytes: 4 * 1024 * 1024,
  /** The inflated size of a package's table of contents. Each file in it takes about 700 bytes and 50 tags. */
  packageTableBytes: 4 * 1024 * 1024,
  packageTableTags: 200_000,
  /** The length of one name or link target. The limit of macOS itself is 1,024. */
  nameBytes: 4096,
  /** The total length of all paths from the outermost zip, including the folders that they imply and link targets. */
  totalNameBytes: 16 * 1024 * 1024,
  /** The total size of the signing lists. */
  listBytes: 4 * 1024 * 1024,
  listLines: 100_000,
  /** The length of one line of a signing list, in characters. */
  lineLength: 16 * 1024,
} as const;

/** Thrown when an input exceeds a limit. It fails the job even in a part whose read errors are otherwise tolerated. */
export class LimitError extends InputError {}

export function pastLimit(location: string, what: string, limit: number, unit: string): InputError {
  return new LimitError(`cannot read ${location}: ${what} is past the limit of ${limit} ${unit}`);
}

/** The most findings that one rule reports on one real archive. One more finding counts the rest. */
export const MAX_FINDINGS_PER_RULE = 5000;

export interface DownloadLimits {
  readonly bytes: number;
  readonly redirects: number;
  readonly attempts: number;
  /** The delay before the second attempt. It doubles for each later attempt. */
  readonly retryDelayMs: number;
  /** The longest wait for the connection, for the headers, and between two chunks of the body. */
  readonly silenceMs: number;
  /** The time limit for all attempts together. */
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
