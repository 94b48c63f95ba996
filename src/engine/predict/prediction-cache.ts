// Holds the work that the predictions of one job share: those of the checkout, of its base and of `--fix`.
import { BuildCache } from "../../gn/index.js";
import { ParseCache } from "../../tree/parse-cache.js";
import { GnArgsCache } from "./generators/gn-args-cache.js";
import type { StoredScript } from "./generators/host/script-cache.js";

/**
 * An entry is used only when the contents that it was computed from are the same, so one cache serves any number of
 * trees. The predictions must run one after another, because a reused build reads from the newer tree from then on.
 */
export class PredictionCache {
  readonly gn = new BuildCache();
  readonly gnArgs = new GnArgsCache();
  readonly scripts = new ParseCache<StoredScript>();
}
