// Finds a bundle's Info.plist, executable and signature, without following links.
import { childPath } from "../../tree/tree.js";
import type { FileTree } from "../../tree/tree.js";
import { parsePlist } from "../plist/plist.js";
import { asText } from "../plist/value.js";
import type { PlistDict } from "../plist/value.js";
import { reasonOf } from "../support/invalid-code.js";

export const SIGNATURE_FOLDER = "_CodeSignature";
/** A stapled ticket starts with these bytes. An app keeps its ticket in Contents/CodeResources. */
export const TICKET_MAGIC = "s8ch";

export interface Bundle {
  readonly path: string;
  readonly form: "flat" | "contents" | "versioned" | "xcframework";
  /**
   * The folder that the seal covers, which is the bundle itself, its Contents folder or its current version.
   */
  readonly content: string;
  readonly infoPath: string | undefined;
  /** The dictionary is empty when Info.plist is missing or malformed. */
  readonly info: PlistDict;
  readonly infoFault: string | undefined;
  readonly executable: string | undefined;
}

const INFO_PLACES: Readonly<Record<Bundle["form"], readonly string[]>> = {
  flat: ["Info.plist", "Resources/Info.plist"],
  contents: ["Info.plist"],
  versioned: ["Resources/Info.plist", "Info.plist"],
  xcframework: ["Info.plist"],
};

/**
 * Returns the version that Versions/Current links to, or undefined when Current is not a link to a version.
 */
export function linkedVersion(tree: FileTree, framework: string): string | undefined {
  const current = childPath(framework, "Versions/Current");
  if (tree.kind(current) !== "link") return undefined;
  const target = tree.readLink(current).replace(/^\.\/|\/$/g, "");
  return versionsOf(tree, framework).includes(target) ? target : undefined;
}

export function versionsOf(tree: FileTree, framework: string): string[] {
  const versions = childPath(framework, "Versions");
  return tree
    .list(versions)
    .filter((name) => name !== "Current" && tree.kind(childPath(versions, name)) === "folder");
}

function formOf(tree: FileTree, path: string, name: string): Pick<Bundle, "form" | "content"> {
  if (name.endsWith(".xcframework") && tree.kind(childPath(path, name)) !== "folder") {
    return { form: "xcframework", content: path };
  }
  if (tree.kind(childPath(path, SIGNATURE_FOLDER)) !== "folder") {
    const contents = childPath(path, "Contents");
    if (tree.kind(contents) === "folder") return { form: "contents", content: contents };
    const version = linkedVersion(tree, path) ?? versionsOf(tree, path).at(-1);
    if (version !== undefined) return { form: "versioned", content: childPath(path, `Versions/${version}`) };
  }
  return { form: "flat", content: path };
}

/**
 * Normalizes a name for comparison. A Mac's file system ignores case and Unicode form, so some bundles spell
 * names inconsistently.
 */
export function foldName(name: string): string {
  return name.normalize().toLowerCase();
}

function fileNamed(tree: FileTree, folder: string, name: string): string | undefined {
  const names = tree.list(folder).filter((it) => tree.kind(childPath(folder, it)) === "file");
  const found = names.find((it) => it === name) ?? names.find((it) => foldName(it) === foldName(name));
  return found === undefined ? undefined : childPath(folder, found);
}

/**
 * Reads any folder as a bundle. The folder's `name` is passed separately, because the root of a tree has no
 * name in its path.
 */
export function readBundle(tree: FileTree, path: string, name: string): Bundle {
  const layout = formOf(tree, path, name);
  const { content } = layout;
  // The first location that exists is used even when it is a link. Otherwise a genuine Info.plist in a later
  // location would be verified in place of the link.
  const place = INFO_PLACES[layout.form].map((it) => childPath(content, it)).find((it) => tree.kind(it));
  const infoPath = place !== undefined && tree.kind(place) === "file" ? place : undefined;

  let info: PlistDict = new Map();
  let infoFault: string | undefined;
  try {
    if (infoPath !== undefined) info = parsePlist("Info.plist", tree.read(infoPath));
  } catch (error) {
    infoFault = reasonOf(error);
  }

  const form = layout.form === "flat" && info.has("AvailableLibraries") ? "xcframework" : layout.form;
  const executableName = asText(info.get("CFBundleExecutable")) || name.replace(/\.[^.]*$/, "");
  const folders =
    form === "xcframework" ? [] : form === "flat" ? [content] : [childPath(content, "MacOS"), content];
  const [executable] = folders.flatMap((folder) => fileNamed(tree, folder, executableName) ?? []);
  return { path, form, content, infoPath, info, infoFault, executable };
}

/**
 * Returns the folder as a bundle when it is signed or has a bundle's layout with code in it. Returns
 * undefined for an unsigned bundle of resources.
 */
export function codeBundleAt(tree: FileTree, path: string, name: string): Bundle | undefined {
  const { form, content } = formOf(tree, path, name);
  const signed = tree.kind(childPath(content, SIGNATURE_FOLDER)) === "folder";
  if (!signed && form === "flat" && !name.includes(".")) return undefined;
  const bundle = readBundle(tree, path, name);
  const named = bundle.infoPath !== undefined || name.endsWith(".framework");
  return signed || bundle.form === "xcframework" || (named && bundle.executable !== undefined)
    ? bundle
    : undefined;
}
