// The input stage of `audit`, which checks the arguments and finds the checkout and the configuration.
import { loadConfig } from "../../config/load.js";
import type { Checkout } from "../../engine/checkout/checkout.js";
import type { Config } from "../../model/config.js";
import { InputError } from "../../model/errors.js";
import type { Stage } from "../../model/reports/audit.js";
import type { JobOptions } from "../shared/options.js";

export interface AuditOptions extends JobOptions {
  /** A folder of the checkout that built the archives. Each archive is compared with the checkout's prediction. */
  checkout?: string;
  /** The published name of the checkout's zip. By default it is inferred from each archive's path or contents. */
  archive?: string;
  /** The zip, folder or URL of the archive as it was before signing. */
  lists?: string;
  /** Whether the archives are signed yet. By default the stage is inferred from each archive. */
  stage?: Stage;
  /** Reads only what the other checks need, so that few CRCs are checked. */
  quick?: boolean;
}

export interface AuditInput {
  /** The zips, folders and URLs to audit, each once. */
  readonly paths: readonly string[];
  readonly checkout: Checkout | undefined;
  readonly config: Config;
}

async function findCheckout({ checkout, archive }: AuditOptions): Promise<Checkout | undefined> {
  if (checkout === undefined) {
    if (archive !== undefined)
      throw new InputError("--archive names a zip of a checkout: pass --checkout too");
    return undefined;
  }
  const { openCheckout } = await import("../../engine/checkout/checkout.js");
  return openCheckout([checkout]);
}

export async function findAuditInput(given: readonly string[], options: AuditOptions): Promise<AuditInput> {
  const paths = [...new Set(given)];
  if (paths.length === 0) throw new InputError("nothing to audit: give a zip, a folder or a URL");
  const checkout = await findCheckout(options);
  return { paths, checkout, config: await loadConfig(options.config, checkout?.root) };
}
