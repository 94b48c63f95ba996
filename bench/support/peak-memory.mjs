// This module is loaded into the measured process, and writes its peak resident memory in KiB when it exits.
import { readFileSync, writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

function peak() {
  // On Linux, `maxRSS` starts from the size of the parent.
  if (process.platform !== "linux") return String(process.resourceUsage().maxRSS);
  return /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
}

if (isMainThread) process.on("exit", () => writeFileSync(process.env.PEAK_MEMORY_FILE, peak()));
