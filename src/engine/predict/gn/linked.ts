// Predicts the file that a toolchain's linker writes.
import type { Build } from "../../../gn/index.js";
import type { BinaryType, Leaf } from "../../../model/facts/archive.js";
import type { ApplePlatform, FileNode } from "../files/file-nodes.js";

const APPLE_ARCHITECTURES: Readonly<Record<string, string>> = { x64: "x86_64", x86: "i386", arm: "armv7" };

/** Returns a Mach-O file for macOS or iOS, and a plain file for any other system. */
export function linkedFile(build: Build, toolchain: string, type: BinaryType, leaf: Leaf): FileNode {
  const os = build.variable("current_os", toolchain);
  if (os?.kind === "unknown") return { kind: "opaque", cause: os.cause, expected: false };
  const setting = (name: string) => {
    const value = build.variable(name, toolchain);
    return value?.kind === "string" || value?.kind === "boolean" ? String(value.value) : "";
  };
  // A build config need not set current_os and current_cpu.
  const system = setting("current_os") || setting("target_os") || "mac";
  const cpu = setting("current_cpu") || setting("target_cpu") || setting("host_cpu");
  if (system !== "mac" && system !== "ios") return { kind: "file" };

  const simulator = setting("use_ios_simulator") === "true" || setting("target_environment") === "simulator";
  const platform: ApplePlatform = system === "mac" ? "macos" : simulator ? "ios-simulator" : "ios";
  return {
    kind: "binary",
    type,
    platform,
    architectures: cpu ? [APPLE_ARCHITECTURES[cpu] ?? cpu] : [],
    leaf,
  };
}
