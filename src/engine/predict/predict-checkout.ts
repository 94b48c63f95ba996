// Predicts a checkout together with the files that are supplied from outside it: mounts, and prebuilts read online.
import { InputError } from "../../model/errors.js";
import type { Archive } from "../../model/facts/archive.js";
import { overlayTree } from "../../tree/overlay.js";
import type { Checkout } from "../checkout/checkout.js";
import { pinsOf } from "../checkout/pins.js";
import type { Pins } from "../checkout/pins.js";
import { CheckoutFiles } from "./files/checkout-files.js";
import { mountPoint, openMounts } from "./files/mounts.js";
import type { Mounted } from "./files/mounts.js";
import type { Registry } from "./prebuilts/online.js";
import { packedPrebuilts } from "./prebuilts/packed.js";
import type { PackedPrebuilt } from "./prebuilts/packed.js";
import { predictOnce } from "./predict.js";
import type { Prediction, PredictOptions } from "./predict.js";
import { PredictionCache } from "./prediction-cache.js";

export interface CheckoutOptions extends PredictOptions {
  /** Reads the prebuilts that are neither synced nor mounted. */
  readonly registry?: Registry | undefined;
  /** Folders that count as absent, because what is synced or mounted there is of another version. */
  readonly outdatedFolders?: readonly string[] | undefined;
  /** The pins to use. The default is the pins of the checkout's DEPS file. */
  readonly pins?: Pins | undefined;
}

export interface CheckoutPrediction extends Prediction {
  readonly pins: Pins;
  /** Returns the pinned folders that zips take files from. Calling it parses DEPS. */
  prebuilts(): PackedPrebuilt[];
}

/** Repeats the prediction until it needs no further zip or prebuilt to be read. Throws `InputError`. */
export async function predictCheckout(
  checkout: Checkout,
  options: CheckoutOptions,
): Promise<CheckoutPrediction> {
  const { registry, outdatedFolders = [], pins = pinsOf(checkout.tree) } = options;
  const sharedCache = options.cache ?? new PredictionCache();
  const mounted = await openMounts(checkout.tree, options.config.mounts, options.mounts);
  try {
    const removals = new Map(outdatedFolders.map((folder) => [folder, undefined]));
    const tree = removals.size > 0 ? overlayTree(mounted.tree, removals) : mounted.tree;
    const sources = new CheckoutFiles(tree, pins);
    const caveats: string[] = [];
    const prebuiltsOf = (it: Prediction) =>
      packedPrebuilts(it, pins, (pin) => sources.hasContents(pin.folder));
    for (;;) {
      const prediction = await predictOnce({ ...checkout, tree }, sources, {
        ...options,
        cache: sharedCache,
      });
      const supplied = (await registry?.supply(prebuiltsOf(prediction), tree, sources)) ?? [];
      caveats.push(...supplied.flat());
      if ((await sources.readZips()) || supplied.length > 0) continue;

      if (!options.atBase) checkMounts(mounted, prediction, options, pins);
      // A mount cannot be read once it is closed, so with mounts the prebuilts are computed now.
      let prebuilts = mounted.tree === checkout.tree ? undefined : prebuiltsOf(prediction);
      const notChecked = [...prediction.notChecked, ...caveats];
      return { ...prediction, notChecked, pins, prebuilts: () => (prebuilts ??= prebuiltsOf(prediction)) };
    }
  } finally {
    mounted.close();
  }
}

/** Throws `InputError` for a mount that is of the wrong kind or has no effect. */
function checkMounts(
  mounted: Mounted,
  { archives, errors }: Prediction,
  options: PredictOptions,
  pins: Pins,
): void {
  for (const [path, source] of mounted.files) {
    if (pins.at(path) || archives.some((archive) => listsFilesBelow(archive, path)))
      throw new InputError(
        `cannot mount ${source} at the folder //${path}: it is neither a zip nor a folder`,
      );
  }

  // The config's mounts apply to every run, and may be meant for a builder that this run leaves out.
  const unused = [...mounted.unused].find((path) => options.mounts && path in options.mounts);
  if (unused === undefined || errors.length > 0) return;
  const file = mounted.files.get(mountPoint(unused));
  if (file !== undefined)
    throw new InputError(
      `--mount ${unused} has no effect: ${file} is neither a zip nor a folder, and no zip takes one file from there`,
    );
  const absent = archives.flatMap(({ entries }) =>
    [...entries.values()].flatMap((entry) => (entry.kind === "opaque" && entry.cause.unsyncedPath) || []),
  );
  const hint =
    absent.length > 0 ? `; the paths that they lack are //${[...new Set(absent)].join(", //")}` : "";
  throw new InputError(`--mount ${unused} has no effect, as no zip takes files from there${hint}`);
}

function listsFilesBelow({ entries, lists }: Archive, source: string): boolean {
  const files = [...entries.values()].filter((entry) => entry.source === source && entry.kind !== "zip");
  return files.some(({ path }) =>
    lists.some((list) => list.entries.some(({ text }) => text.startsWith(`${path}/`))),
  );
}
