import { BuildCache } from "../../gn/index.js";
import { ParseCache } from "../../tree/parse-cache.js";
import { GnArgsCache } from "./generators/gn-args-cache.js";
import type { StoredScript } from "./generators/host/script-cache.js";

/**
 * The work that the predictions of one job share: the checkout's, its base's and those of `--fix`. An entry is used
 * only when the contents that it was computed from are the same, so one memo serves any number of trees. The
 * predictions must run one after another, because a build that is reused reads from the newer tree from then on.
 */
export class PredictionCache {
  readonly gn = new BuildCache();
  readonly gnArgs = new GnArgsCache();
  readonly scripts = new ParseCache<StoredScript>();
}
