// Models the slices of an xcframework, and the `Info.plist` that names them.
import { compareText } from "../../../../model/text.js";
import type { ApplePlatform, PlainNode } from "../../files/file-nodes.js";

type Plist = string | readonly Plist[] | { readonly [key: string]: Plist };

export interface Slice {
  /** The slice's folder name, such as `ios-arm64_x86_64-simulator`. */
  readonly id: string;
  /** The slice's item in `AvailableLibraries`. */
  readonly keys: Record<string, Plist>;
}

export function newSlice(
  library: string,
  platform: ApplePlatform,
  architectures: readonly string[],
  isVersioned: boolean,
): Slice {
  const [system = "", variant] = platform.split("-");
  const sorted = architectures.toSorted(compareText);
  const id = [system, sorted.join("_"), variant].filter(Boolean).join("-");
  const name = /^(.*)\.framework$/.exec(library)?.[1];
  const keys = {
    BinaryPath: [library, isVersioned && "Versions/A", name].filter(Boolean).join("/"),
    LibraryIdentifier: id,
    LibraryPath: library,
    SupportedArchitectures: sorted,
    SupportedPlatform: system,
    ...(variant && { SupportedPlatformVariant: variant }),
  };
  return { id, keys };
}

function xmlOf(value: Plist): string {
  if (typeof value === "string")
    return `<string>${value.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</string>`;
  if (Array.isArray(value)) return `<array>${value.map(xmlOf).join("")}</array>`;
  const entries = Object.entries(value).map(([key, item]) => `<key>${key}</key>${xmlOf(item)}`);
  return `<dict>${entries.join("")}</dict>`;
}

export function manifestOf(slices: readonly Slice[]): PlainNode {
  const root = {
    AvailableLibraries: slices.map(({ keys }) => keys),
    CFBundlePackageType: "XFWK",
    XCFrameworkFormatVersion: "1.0",
  };
  const text = `<?xml version="1.0" encoding="UTF-8"?>\n<plist version="1.0">${xmlOf(root)}</plist>\n`;
  return { kind: "file", text: [{ text }] };
}
