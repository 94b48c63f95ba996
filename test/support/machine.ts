// Removes costs that the machine adds to each process and each temporary file. Workers inherit these settings.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, statfsSync } from "node:fs";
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

/**
 * The tests need only Python's standard library. A version manager's launcher and the start-up hooks of installed
 * packages each take several times as long as Python's own start, and an empty virtual environment has neither.
 */
function putPlainPythonFirst(folder) {
  if (process.platform === "win32") return;
  const { status } = spawnSync("python3", ["-m", "venv", "--without-pip", folder]);
  if (status === 0) process.env.PATH = join(folder, "bin") + delimiter + process.env.PATH;
}

export function setup() {
  // Node reads this file at each start, which takes longer than the rest of its start. No test needs it.
  delete process.env.NODE_EXTRA_CA_CERTS;
  // With huge pages for malloc, a worker has far fewer page tables to copy each time that it starts a process.
  process.env.GLIBC_TUNABLES ??= "glibc.malloc.hugetlb=1";
  const folder = mkdtempSync(join(canUseMemoryFolder() ? MEMORY_FOLDER : tmpdir(), "audit-tests-"));
  process.env.TMPDIR = folder;
  putPlainPythonFirst(join(folder, "python"));
  return () => rmSync(folder, { recursive: true, force: true });
}
