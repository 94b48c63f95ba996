// The input stage of `pin`, which opens the configuration file and finds the sources to read.
import { CONFIG_NAME, findConfig } from "../../config/load.js";
import { configOf } from "../../config/read.js";
import { openConfigFile } from "../../config/write.js";
import type { ConfigFile } from "../../config/write.js";
import type { JobOptions } from "../shared/options.js";
import type { VerifyInput } from "../verify/input.js";
import { startsAtBase } from "../verify/pins.js";
import { hostCodesign, requestOf } from "../verify/request.js";
import type { Request, VerifyOptions } from "../verify/request.js";
import { findSources } from "../verify/sources.js";
import { needsDigest } from "./plan.js";

export interface PinOptions extends JobOptions, Pick<VerifyOptions, "codesign"> {
  /** Also replaces the pins that no longer match, and drops those that match nothing. */
  update?: boolean;
  /** Also records unsigned and ad hoc code, by a digest of its contents. */
  acceptUnsigned?: boolean;
}

export interface PinInput extends VerifyInput {
  /** The path of the configuration file, which may not exist yet. */
  readonly configPath: string;
  readonly file: ConfigFile;
  /** Returns the request that `verify` would have if the configuration file held `text`. */
  readonly requestWith: (text: string) => Promise<Request>;
}

/**
 * Keeps pins for other code from applying. In `pin example`, the project's pin for Pods/A must neither count as the pin
 * for example/Pods/A nor be replaced with its signer.
 */
function withOwnPinsOnly(request: Request): Request {
  const pinsFor: Request["pinsFor"] = ({ own, others }) =>
    request.pinsFor({ own, others: others.filter((path) => !startsAtBase(path, request.base)) });
  return { ...request, pinsFor };
}

export async function findPinInput(paths: readonly string[], options: PinOptions): Promise<PinInput> {
  const { onProgress, codesign, acceptUnsigned } = options;
  const inputs = [...new Set(paths)];
  const configPath = findConfig(options.config) ?? CONFIG_NAME;
  const file = openConfigFile(configPath);
  async function requestWith(text: string): Promise<Request> {
    const config = configOf(text, configPath, ".");
    const request = await requestOf(
      inputs,
      { onProgress, codesign, config: configPath },
      config,
      hostCodesign(),
    );
    return { ...request, wantsDigest: acceptUnsigned ? needsDigest : undefined };
  }
  const request = withOwnPinsOnly(await requestWith(file.text));
  return { configPath, file, requestWith, request, sources: await findSources(inputs) };
}
