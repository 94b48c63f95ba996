// Models `sys` and `platform` as they are on a Mac.
import { getAttribute, harmlessNative, invoke, Native, raised, type Call } from "../../eval/api.js";
import { exceptionClass, newException } from "../../values/exceptions.js";
import { concat, hole, str } from "../../values/str.js";
import { list, tuple, UnknownValue, type Value } from "../../values/values.js";
import { dirname } from "./os-path.js";

export function exit(call: Call): Value {
  const error = raised(call.m, newException(exceptionClass("SystemExit"), call.args), call.at);
  error.isExplicit = true;
  throw error;
}

export function sysModule(call: Call): Native {
  const { argv } = call.m;
  const minor = new UnknownValue({ reason: "the builder's version of Python is not known", at: call.at });
  return harmlessNative("sys", {
    argv: list([...argv]),
    path: list([dirname(argv[0] ?? str(""))]),
    platform: str("darwin"),
    executable: str("python3"),
    version: concat([str("3."), hole(minor.cause)]),
    version_info: new Native(
      "sys.version_info",
      { major: 3 },
      {
        harmless: true,
        index: (key) => (key === 0 ? 3 : minor),
        items: () => tuple([3, minor, minor, minor, minor]).data,
      },
    ),
    maxsize: Number.MAX_SAFE_INTEGER,
    stdout: harmlessNative("sys.stdout", {
      write: (it) => {
        const file = it.m.process.data.get(".stdout");
        return file ? invoke(it, getAttribute(it, file, "write")) : it.unknown();
      },
    }),
    stderr: harmlessNative("sys.stderr"),
    exit,
  });
}

export function platformModule({ m }: Call): Native {
  const { cpu } = m.system;
  return harmlessNative("platform", {
    system: () => str("Darwin"),
    machine: () => str(cpu),
    processor: () => str(cpu === "arm64" ? "arm" : "i386"),
  });
}
