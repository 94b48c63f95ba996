// Declares the options that several jobs share.
import type { GnArgValue } from "../../model/config.js";

/** What a job is doing now. */
export interface Progress {
  /** A description of the work, such as "reading artifacts.zip". */
  message: string;
  /** How much of `total` is done, in any unit. */
  done?: number;
  total?: number;
}

/** The options that every job takes. */
export interface JobOptions {
  /** The configuration file. The default is the nearest `codesign-audit.json` above the input or the current folder. */
  config?: string;
  /** Receives progress updates. It may be called very often. */
  onProgress?: (progress: Progress) => void;
}

/** The options of the jobs that predict a checkout's zips. */
export interface PredictionOptions extends JobOptions {
  /** Limits the job to these builder files. Each is given by name, with or without `.json`. */
  builders?: readonly string[];
  /** GN args for every build. They also supply variables that absent imports would define. */
  gnArgs?: Readonly<Record<string, GnArgValue>>;
  /**
   * Maps the GN path of a prebuilt folder to a zip or folder with its contents, or that of a prebuilt file to the file.
   */
  mounts?: Readonly<Record<string, string>>;
  /** Reads the prebuilts that DEPS pins from their registry, and lets git fetch what a partial clone lacks. */
  online?: boolean;
}
