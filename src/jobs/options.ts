/** What a job is doing now. */
export interface Progress {
  /** Such as "reading artifacts.zip". */
  message: string;
  /** How much of `total` is done, in any unit. */
  done?: number;
  total?: number;
}

/** The options that every job takes. */
export interface JobOptions {
  /** The configuration file. By default, the nearest `codesign-audit.json` above the input or the current folder. */
  config?: string;
  /** May be called very often. */
  onProgress?: (progress: Progress) => void;
}
