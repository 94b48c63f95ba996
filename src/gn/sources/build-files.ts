import type { SourceError } from "../../model/errors.js";
import type { SourceFile, Span } from "../../model/source.js";
import { ReadLog } from "../../tree/read-log.js";
import type { ParsedFile } from "../syntax/ast.js";
import type { Verdict } from "../values/compare.js";
import { notInCheckout } from "./project-files.js";
import type { Sources } from "./project-files.js";

/** All that one build reads of a checkout goes through here, so the build can be reused where that is unchanged. */
export class BuildSources extends ReadLog<Sources> {
  parsed(path: string): ParsedFile | SourceError | undefined {
    return this.read(path, (sources) => sources.parsed(path), Object.is);
  }

  /** It is logged like a read, because the files that are read after it may lie in that folder. */
  useSecondary(folder: string | undefined): void {
    this.read("secondary", (sources) => (sources.secondary = folder));
  }

  text(path: string): SourceFile | undefined {
    return this.read(`text ${path}`, (sources) => sources.text(path));
  }

  /** What is not in a bare checkout may be in a synced one, so only a path that is there is certain. */
  exists(path: string, at: Span): Verdict {
    return this.read(`exists ${path}`, (sources) => sources.exists(path)) || notInCheckout(path, at);
  }

  filesIn(dir: string, recursive: boolean): readonly string[] | undefined {
    return this.read(`files ${recursive} ${dir}`, (sources) => sources.filesIn(dir, recursive));
  }

  meant(path: string): string | undefined {
    return this.read(`meant ${path}`, (sources) => sources.meant(path));
  }
}
