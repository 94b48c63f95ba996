// The input stage of `verify`, which loads the configuration, checks the options and finds the sources to open.
import { findConfig, loadConfig } from "../../config/load.js";
import type { Codesign } from "../../model/facts/signature.js";
import { requestOf } from "./request.js";
import type { Request, VerifyOptions } from "./request.js";
import { findSources } from "./sources.js";
import type { Sources } from "./sources.js";

export interface VerifyInput {
  readonly request: Request;
  readonly sources: Sources;
}

export async function findVerifyInput(
  inputs: readonly string[],
  options: VerifyOptions,
  available: Codesign | undefined,
): Promise<VerifyInput> {
  const configFile = findConfig(options.config);
  const config = await loadConfig(configFile);
  const request = await requestOf(inputs, { ...options, config: configFile }, config, available);
  return { request, sources: await findSources(inputs) };
}
