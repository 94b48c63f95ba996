// Checks an xcframework against its Info.plist, which names a library and its architectures for each
// platform.
import { sliceOf } from "../../io/byte-source.js";
import type { ByteSource } from "../../io/byte-source.js";
import { ancestry, baseName, childPath, resolve, subtree } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { isStaticLibrary, readMachO } from "../macho/macho.js";
import { asDict, asList, asText } from "../plist/value.js";
import type { PlistValue } from "../plist/value.js";
import { withSource } from "../support/with-source.js";
import { readBundle } from "./layout.js";
import type { Bundle } from "./layout.js";

const MEMBER_HEADER_BYTES = 60;
/**
 * Only the first members of a static library are read, because just one or two symbol tables come before the
 * first object file.
 */
const MEMBERS_TRIED = 4;

function machOArchitectures(source: ByteSource): string[] | undefined {
  return readMachO(source)?.slices.map((slice) => slice.architecture);
}

/**
 * Returns the architectures of a static library, or undefined when its members are not Mach-O, as with LLVM
 * bitcode.
 */
function staticArchitectures(source: ByteSource): string[] | undefined {
  for (let at = 8, tried = 0; tried < MEMBERS_TRIED; tried++) {
    const header = source.read(at, MEMBER_HEADER_BYTES).toString("latin1");
    // In the BSD format, "#1/" is followed by the length of a long name, which is stored before the member's
    // data.
    const [, nameBytes = "0"] = /^#1\/(\d+)/.exec(header) ?? [];
    const [size] = /^\d+/.exec(header.slice(48, 58)) ?? [];
    if (size === undefined) break;
    const start = at + MEMBER_HEADER_BYTES;
    const found = machOArchitectures(
      sliceOf(source, start + Number(nameBytes), Number(size) - Number(nameBytes)),
    );
    if (found) return found;
    at = start + Number(size) + (Number(size) % 2);
  }
  return undefined;
}

/** Returns the path of a library's binary, or the expected path when the binary is missing. */
function binaryPathOf(tree: FileTree, library: string): string {
  if (tree.kind(library) !== "folder") return library;
  const { executable, content } = readBundle(tree, library, baseName(library));
  return executable ?? childPath(content, baseName(library).replace(/\.framework$/, ""));
}

async function binaryFaults(
  tree: FileTree,
  path: string,
  name: string,
  wanted: PlistValue[],
): Promise<string[]> {
  const binary = tree.kind(path) === "folder" ? readBundle(tree, path, baseName(path)).executable : path;
  if (binary === undefined) {
    const isStub = tree.list(path).some((file) => file.endsWith(".tbd"));
    return isStub ? [] : [`${name} has no binary`];
  }
  const present = await withSource(tree, binary, (source) =>
    isStaticLibrary(source.read(0, 8)) ? staticArchitectures(source) : (machOArchitectures(source) ?? []),
  );
  if (!present) return [];
  if (present.length === 0) return [`the binary of ${name} is neither Mach-O nor a static library`];
  return wanted
    .filter((architecture) => typeof architecture === "string")
    .filter((architecture) => !present.includes(architecture))
    .map(
      (architecture) => `Info.plist names ${architecture} for ${name}, which has only ${present.join(", ")}`,
    );
}

/**
 * Returns the paths of the libraries that the manifest names, and a fault for each thing that it names but
 * that is absent. `reported` holds the paths that the seal check has already reported as missing or damaged.
 */
export async function checkManifest(
  tree: FileTree,
  bundle: Bundle,
  reported: ReadonlySet<string>,
): Promise<{ libraries: Set<string>; faults: string[] }> {
  const entries = asList(bundle.info.get("AvailableLibraries")).map(asDict);
  const libraries = new Set<string>();
  const faults: string[] = [];
  const isReported = (path: string) => ancestry(path).some((it) => reported.has(it));
  if (bundle.infoPath === undefined) faults.push("Info.plist is missing");
  else if (entries.length === 0 && !bundle.infoFault) faults.push("Info.plist names no library");

  for (const entry of entries) {
    const [identifier, library] = ["LibraryIdentifier", "LibraryPath"].map((key) => asText(entry?.get(key)));
    const name = `${identifier}/${library}`;
    const real = resolve(subtree(tree, bundle.path), name);
    const path = childPath(bundle.path, real ?? "");
    if (!real && isReported(childPath(bundle.path, name))) continue;
    if (!identifier || !library)
      faults.push("a library in Info.plist lacks its LibraryIdentifier or LibraryPath");
    else if (!real) faults.push(`Info.plist names ${name}, which is not there`);
    else if (!libraries.has(path)) {
      libraries.add(path);
      if (isReported(binaryPathOf(tree, path))) continue;
      for (const fault of await binaryFaults(tree, path, name, asList(entry?.get("SupportedArchitectures"))))
        faults.push(fault);
    }
  }
  return { libraries, faults };
}
