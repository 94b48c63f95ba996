import type { SourceError } from "../model/errors.js";
import { ParseMemo } from "../tree/parse-memo.js";
import type { ParsedFile } from "./ast.js";

/** What projects over different versions of one checkout can share. */
export class GnMemo {
  readonly parsed = new ParseMemo<ParsedFile | SourceError>();
}
