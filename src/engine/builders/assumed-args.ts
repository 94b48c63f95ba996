// GN args by Flutter's conventions, for when the checkout's own files do not give them.
import type { GnArgs } from "../predict/builds.js";

const SYSTEMS = ["android", "chromeos", "fuchsia", "ios", "linux", "mac", "wasm", "win"];

/** What Flutter's build config would set on a Mac host. */
export function configVariables(system = "mac", cpu = "arm64", hostCpu = "arm64"): GnArgs {
  return {
    ...Object.fromEntries(SYSTEMS.map((name) => [`is_${name}`, name === system])),
    is_posix: true,
    host_os: "mac",
    host_cpu: hostCpu,
    target_os: system,
    target_cpu: cpu,
    // There is one toolchain, and what a Mac packs for any system but iOS is its host tools.
    current_os: system === "ios" ? system : "mac",
    current_cpu: cpu,
  };
}

export interface UsualArgs {
  readonly system: string;
  readonly cpu: string;
  /** The text of each `--gn-args`. */
  readonly args: string;
  readonly overrides: GnArgs;
}

/** What the flags that choose a system, a CPU and a mode have always meant to flutter/tools/gn. */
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

/** Stands in for an absent build config. What `args` state counts before what `flags` usually mean. */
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
