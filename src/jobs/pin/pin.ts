import { resolve } from "node:path";
import { CONFIG_NAME, findConfig } from "../../config/load.js";
import { configOf } from "../../config/read.js";
import { openConfigFile } from "../../config/write.js";
import { InputError } from "../../model/errors.js";
import type { PinReport } from "../../model/reports/project.js";
import { checkCall } from "../shared/check-call.js";
import type { JobOptions } from "../shared/options.js";
import { someOf } from "../shared/signature-report.js";
import { judge } from "../verify/run-rules.js";
import { isWithin } from "../verify/paths.js";
import { startsAtBase } from "../verify/pins.js";
import { reportOf } from "../verify/report.js";
import { hostCodesign, requestOf } from "../verify/request.js";
import type { Request, VerifyOptions } from "../verify/request.js";
import { findSources } from "../verify/sources.js";
import { readSources, survey } from "../verify/read.js";
import type { Survey } from "../verify/read.js";
import { withPins, withSettings } from "./apply.js";
import { needsDigest, planPins } from "./plan.js";
import { gateSettings } from "./settings.js";

export interface PinOptions extends JobOptions, Pick<VerifyOptions, "codesign"> {
  /** Also replace the pins that no longer match, and drop those that match nothing. */
  update?: boolean;
  /** Also record unsigned and ad hoc code, by a digest of its contents. */
  acceptUnsigned?: boolean;
}

/** In `pin example`, the project's pin for Pods/A must neither stand for example/Pods/A nor be replaced for it. */
function withOwnPinsOnly(request: Request): Request {
  const pinsFor: Request["pinsFor"] = ({ own, others }) =>
    request.pinsFor({ own, others: others.filter((path) => !startsAtBase(path, request.base)) });
  return { ...request, pinsFor };
}

function checkWritable({ failures, dependencies }: Survey, { base, configFile }: Request): void {
  // What could not be read may hold code, or a pin of Xcode's, that would change the plan.
  if (failures.length > 0) throw new InputError(someOf(failures.map(({ message }) => message)));
  const bundle = dependencies.find(({ hostPath }) => hostPath && isWithin(hostPath, base.folder))?.signature;
  if (bundle)
    throw new InputError(`cannot write ${configFile} inside ${bundle.path}, as that would change the code`);
}

/** Records who signed the code at each path in the configuration's `signers`, and creates that file if need be. */
export async function pin(
  paths: string | readonly string[] = ".",
  options: PinOptions = {},
): Promise<PinReport> {
  checkCall("pin", paths, options);
  const { onProgress, codesign, update = false, acceptUnsigned = false } = options;
  const inputs = [...new Set([paths].flat())];
  const config = findConfig(options.config) ?? CONFIG_NAME;
  const file = openConfigFile(config);
  const requestWith = async (text: string): Promise<Request> => {
    const settings = configOf(text, config, ".");
    const request = await requestOf(inputs, { onProgress, codesign, config }, settings, hostCodesign());
    return { ...request, wantsDigest: acceptUnsigned ? needsDigest : undefined };
  };

  const before = withOwnPinsOnly(await requestWith(file.text));
  const sources = await findSources(inputs);
  let readings = await readSources(sources, before);
  const found = survey(sources, readings, before);
  checkWritable(found, before);

  const plan = planPins(found, update, acceptUnsigned);
  const pins = [...plan.added, ...plan.existing.values()];
  const pinned = withPins(file.text, before.config.signers, plan);
  const between = await requestWith(pinned);
  // A pinned certificate is trusted, which changes the status of the code that it signed.
  if (pins.some(({ change, fingerprint }) => change !== "kept" && fingerprint)) {
    readings = await readSources(sources, between);
  }
  const { rules, ignores } = gateSettings(survey(sources, readings, between), between);
  const text = withSettings(pinned, { rules, ignores });

  const after = await requestWith(text);
  const result = survey(sources, readings, after);
  const findings = judge(result, after);
  const written = text !== file.text;
  if (written) file.save(text);
  return { ...reportOf(result, findings, after), config: resolve(config), written, pins, rules, ignores };
}
