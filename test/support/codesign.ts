import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { verifyOn } from "../../src/jobs/verify/verify.js";
import { TEAM } from "./authority.js";
import { tempFolder } from "./temp.js";

/** It keeps to the streams and exit codes that codesign documents, and notes what it finds at its path. */
const STAND_IN = `#!/bin/sh
here=$(dirname "$0")
for path; do :; done
printf '%s\\n' "$*" >> "$here/calls"
case "$*" in
  --verify*)
    find "$path" -type l >> "$here/links"
    [ -e "$path" ] || { echo "$path: No such file or directory" >&2; exit 1; }
    . "$here/verify"
    echo "$path: valid on disk" >&2
    echo "$path: satisfies its Designated Requirement" >&2 ;;
  *--entitlements*) echo "Executable=$path" >&2; cat "$here/entitlements" ;;
  *) echo "Executable=$path" >&2; cat "$here/display" >&2 ;;
esac
`;

/**
 * Verifies `files`, or the `input` among them, on a host whose codesign is a stand-in. `verify` is shell code that
 * runs before it accepts `$path`. Beside the report it gives its `calls`, and the `links` that it saw.
 */
export async function withStandIn(files, { input = "", timeoutMs, codesign, ...answers } = {}) {
  const display = `Authority=Leaf\nAuthority=Root\nTeamIdentifier=${TEAM}\n`;
  const home = tempFolder({ codesign: STAND_IN, verify: "", entitlements: "", display, ...answers });
  const executable = join(home, "codesign");
  chmodSync(executable, 0o755);
  const folder = tempFolder(files);
  const report = await verifyOn({ executable, timeoutMs }, [join(folder, input)], { codesign });
  const lines = (name) =>
    existsSync(join(home, name)) ? readFileSync(join(home, name), "utf8").split("\n").filter(Boolean) : [];
  return { ...report, folder, calls: lines("calls"), links: lines("links") };
}
