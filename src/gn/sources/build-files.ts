// This file logs what one build reads from a checkout.
import type { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import { ReadLog } from "../../tree/read-log.js";
import type { ParsedFile } from "../syntax/ast.js";
import type { Truth } from "../values/compare.js";
import { notInCheckout } from "./project-files.js";
import type { ProjectFiles } from "./project-files.js";

/**
 * A build reads the checkout only through this class, so the build can be reused for another version of the
 * checkout in which every logged read has the same result.
 */
export class BuildFiles extends ReadLog<ProjectFiles> {
  parsed(path: string): ParsedFile | SourceError | undefined {
    return this.read(path, (sources) => sources.parsed(path), Object.is);
  }

  /**
   * Sets `secondary_source`. The call is logged like a read, because later reads may resolve to that folder.
   */
  useSecondary(folder: string | undefined): void {
    this.read("secondary", (sources) => (sources.secondary = folder));
  }

  text(path: string): SourceFile | undefined {
    return this.read(`text ${path}`, (sources) => sources.text(path));
  }

  /**
   * Returns true when the path exists. Otherwise the answer is unknown, because a path that a bare checkout
   * lacks may exist after a sync.
   */
  exists(path: string, at: Span): Truth {
    return this.read(`exists ${path}`, (sources) => sources.exists(path)) || notInCheckout(path, at);
  }

  filesIn(dir: string, recursive: boolean): readonly string[] | undefined {
    return this.read(`files ${recursive} ${dir}`, (sources) => sources.filesIn(dir, recursive));
  }

  typoCorrection(path: string): string | undefined {
    return this.read(`typo ${path}`, (sources) => sources.typoCorrection(path));
  }
}
