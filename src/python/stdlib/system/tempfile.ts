// Models `tempfile`.
import { Native, type Call } from "../../eval/api.js";
import { str } from "../../values/str.js";
import { tuple } from "../../values/values.js";
import { newTempPath } from "./file-operations.js";
import { encodingOf, writer } from "./files.js";

function makeFolder(call: Call) {
  const path = newTempPath(call);
  call.m.system.makeFolder(call, path);
  return path;
}

export function tempfileModule(): Native {
  return new Native("tempfile", {
    gettempdir: ({ m }) => str(m.system.tempFolder),
    mkdtemp: makeFolder,
    mktemp: newTempPath,
    mkstemp: (call) => {
      const path = newTempPath(call);
      return tuple([writer(call, path, { isBytes: true }), path]);
    },
    NamedTemporaryFile: (call) =>
      writer(call, newTempPath(call), {
        isBytes: call.optional(0, "mode") === undefined || call.text(0, "mode").includes("b"),
        encoding: encodingOf(call, 2),
        isBuffered: call.optional(1, "buffering") === undefined,
      }),
    TemporaryDirectory: (call) => {
      const name = makeFolder(call);
      const cleanup = () => (call.m.system.remove(call, name), null);
      return new Native(
        "TemporaryDirectory",
        { name, cleanup },
        { context: { enter: () => name, exit: () => void cleanup() } },
      );
    },
  });
}
