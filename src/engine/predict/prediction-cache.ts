import { GnMemo } from "../../gn/index.js";
import { ParseMemo } from "../../tree/parse-memo.js";
import { GnArgsMemo } from "./generators/gn-args-cache.js";
import type { StoredScript } from "./generators/host/script-cache.js";

/**
 * The work that the predictions of one job share: the checkout's, its base's and those of `--fix`. An entry is used
 * only when the contents that it was computed from are the same, so one memo serves any number of trees. The
 * predictions must run one after another, because a build that is reused reads from the newer tree from then on.
 */
export class PredictionMemo {
  readonly gn = new GnMemo();
  readonly gnArgs = new GnArgsMemo();
  readonly scripts = new ParseMemo<StoredScript>();
}
