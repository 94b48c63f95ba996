// The read stage of `pin`, which reads the code as `verify` does and refuses a run that cannot be pinned safely.
import { containsPath } from "../../io/host-path.js";
import { InputError } from "../../model/errors.js";
import { someOf } from "../shared/signature-report.js";
import { readFacts } from "../verify/read.js";
import type { VerifyFacts } from "../verify/read.js";
import type { PinInput } from "./input.js";

export async function readCodeToPin({ sources, request, configPath }: PinInput): Promise<VerifyFacts> {
  const facts = await readFacts(sources, request);
  const { failures, dependencies } = facts;
  // An input that could not be read may hold code, or an Xcode pin, that would change the plan.
  if (failures.length > 0) throw new InputError(someOf(failures.map(({ message }) => message)));
  const bundle = dependencies.find(
    ({ hostPath }) => hostPath && containsPath(hostPath, request.base.folder),
  )?.signature;
  if (bundle)
    throw new InputError(`cannot write ${configPath} inside ${bundle.path}, as that would change the code`);
  return facts;
}
