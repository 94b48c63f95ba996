// Derives GN args from Flutter's conventions, for checkouts whose own files do not give them.
import type { Config } from "../../model/config.js";

export type GnArgs = Config["gnArgs"];

const SYSTEMS = ["android", "chromeos", "fuchsia", "ios", "linux", "mac", "wasm", "win"];

/** Returns the variables that Flutter's build config would set on a Mac host. */
export function configVariables(system = "mac", cpu = "arm64", hostCpu = "arm64"): GnArgs {
  return {
    ...Object.fromEntries(SYSTEMS.map((name) => [`is_${name}`, name === system])),
    is_posix: true,
    host_os: "mac",
    host_cpu: hostCpu,
    target_os: system,
    target_cpu: cpu,
    // Only one toolchain is modelled. For any target system but iOS, a Mac packs its host tools.
    current_os: system === "ios" ? system : "mac",
    current_cpu: cpu,
  };
}

export interface UsualArgs {
  readonly system: string;
  readonly cpu: string;
  /** The values of all `--gn-args` flags, one on each line. */
  readonly args: string;
  readonly overrides: GnArgs;
}

/** Interprets the flags that choose a system, a CPU and a mode, as flutter/tools/gn has always done. */
export function usualArgs(flags: readonly string[]): UsualArgs {
  const words = flags.flatMap((flag) => /^(--[\w-]+)=([^]*)$/.exec(flag)?.slice(1) ?? flag);
  const valuesOf = (flag: RegExp) => words.filter((_, index) => flag.test(words[index - 1] ?? ""));
  const system =
    valuesOf(/^--target-os$/).at(-1) ?? SYSTEMS.find((name) => words.includes(`--${name}`)) ?? "mac";
  const simulator = words.includes("--simulator");
  const usualCpu = system === "android" ? "arm" : system === "ios" && !simulator ? "arm64" : "x64";
  const cpu = valuesOf(/^--(\w+-)?cpu$/).at(-1) ?? usualCpu;
  const mode = valuesOf(/^--runtime-mode$/).at(-1) ?? "debug";
  const overrides = {
    target_os: system,
    target_cpu: cpu,
    flutter_runtime_mode: mode,
    use_ios_simulator: simulator,
  };
  return { system, cpu, args: valuesOf(/^--gn-args$/).join("\n"), overrides };
}

/** Returns the variables that replace an absent build config. A value in `args` overrides what `flags` imply. */
export function configFor(args: string, flags: readonly string[], hostCpu: string): GnArgs {
  const stated = new Map(
    Array.from(args.matchAll(/\b(\w+)\s*=\s*"(\w+)"/g), ([, name, value]) => [name, value]),
  );
  const usual = usualArgs(flags);
  return configVariables(
    stated.get("target_os") ?? usual.system,
    stated.get("target_cpu") ?? usual.cpu,
    stated.get("host_cpu") ?? hostCpu,
  );
}
