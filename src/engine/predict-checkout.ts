// Predicts a checkout together with the files that are supplied from outside it.
import { InputError } from "../model/errors.js";
import type { Checkout } from "./checkout.js";
import { openMounts } from "./mounts.js";
import { predictOnce } from "./predict.js";
import type { Prediction, PredictOptions } from "./predict.js";
import { Sources } from "./sources.js";

/** Throws `InputError`. */
export async function predictCheckout(checkout: Checkout, options: PredictOptions): Promise<Prediction> {
  const mounted = await openMounts(checkout.tree, { ...options.config.mounts, ...options.mounts });
  try {
    const sources = new Sources(mounted.tree);
    const predict = () => predictOnce({ ...checkout, tree: mounted.tree }, sources, options);
    let prediction = await predict();
    while (await sources.readZips()) prediction = await predict();

    // The config's mounts serve every run, and may be meant for a builder that this one leaves out.
    const unused = [...mounted.unused].find((path) => options.mounts && path in options.mounts);
    if (unused !== undefined && prediction.errors.length === 0 && !options.atBase)
      throw unusedMount(unused, prediction);
    return prediction;
  } finally {
    mounted.close();
  }
}

function unusedMount(path: string, { archives }: Prediction): InputError {
  const remedies = archives.flatMap(({ entries }) =>
    [...entries.values()].map((entry) => (entry.kind === "opaque" ? (entry.cause.remedy ?? "") : "")),
  );
  const wanted = [...new Set(remedies.flatMap((remedy) => /--mount (.*)=/.exec(remedy)?.[1] ?? []))];
  const hint = wanted.length > 0 ? `; the folders that they lack are ${wanted.join(", ")}` : "";
  return new InputError(`--mount ${path} has no effect, as no zip takes files from there${hint}`);
}
