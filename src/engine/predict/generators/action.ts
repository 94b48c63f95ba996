// Evaluates the small scripts that GN actions run.
import { SourceError } from "../../../model/errors.js";
import { hole, str } from "../../../python/values/str.js";
import type { Lookup } from "../files/file-nodes.js";
import type { ActionCall } from "../files/scripts-interface.js";
import { Disk, onDisk } from "./disk/disk.js";
import { runPython } from "./host/run-python.js";
import type { ScriptCache } from "./host/script-cache.js";
import type { Host } from "./host/system.js";

export function runAction(
  scriptCache: ScriptCache,
  call: ActionCall,
  hostCpu: Host["hostCpu"],
  before: Lookup,
): Lookup {
  const disk = new Disk(before, [onDisk(call.cwd)]);
  try {
    const script = scriptCache.script(call.script);
    const args = call.args.map((arg) => ("text" in arg ? str(arg.text, arg.at) : hole(arg)));
    if (
      !script ||
      runPython({ scriptCache, hostCpu, disk }, script, args, onDisk(call.cwd)).ending.kind !== "finished"
    )
      return before;
  } catch (error) {
    if (error instanceof SourceError) return before;
    throw error;
  }
  return (path) => disk.find(onDisk(path)).node;
}
