// Removes costs that the machine adds to each process and each temporary file. Workers inherit these settings.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statfsSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const MEMORY_FOLDER = "/dev/shm";
const FREE_BYTES_NEEDED = 2 * 1024 ** 3;

/** In a container it is usually small, and no program may be run from it. */
function canUseMemoryFolder() {
  if (process.env.TMPDIR || !existsSync("/proc/mounts")) return false;
  const mount = readFileSync("/proc/mounts", "utf8")
    .split("\n")
    .findLast((line) => line.includes(` ${MEMORY_FOLDER} `));
  if (!mount?.includes(" tmpfs rw") || mount.includes("noexec")) return false;
  const { bavail, bsize } = statfsSync(MEMORY_FOLDER);
  return bavail * bsize > FREE_BYTES_NEEDED;
}

/** A version manager's `python3` is a shell script that takes several times as long to start as Python does. */
function putRealPythonFirst(folder) {
  const { status, stdout } = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], {
    encoding: "utf8",
  });
  if (status !== 0 || process.platform === "win32") return;
  mkdirSync(folder);
  symlinkSync(stdout.trim(), join(folder, "python3"));
  process.env.PATH = folder + delimiter + process.env.PATH;
}

export function setup() {
  // Node reads this file at each start, which takes longer than the rest of its start. No test needs it.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const folder = mkdtempSync(join(canUseMemoryFolder() ? MEMORY_FOLDER : tmpdir(), "audit-tests-"));
  process.env.TMPDIR = folder;
  putRealPythonFirst(join(folder, "bin"));
  return () => rmSync(folder, { recursive: true, force: true });
}
