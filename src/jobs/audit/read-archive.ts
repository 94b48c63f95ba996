// Reads the lists and entries of a real archive, and infers whether it is signed yet.
import { isMachO } from "../../apple/macho/macho.js";
import { readContents } from "../../archive/contents.js";
import { readLists } from "../../archive/lists.js";
import { awaitsSigner, holdsCertificate } from "../../archive/signing-stage.js";
import type { ByteSource } from "../../io/byte-source.js";
import { withoutCredentials } from "../../io/url.js";
import { InputError } from "../../model/errors.js";
import type { Archive } from "../../model/facts/archive.js";
import type { Contents } from "../../model/facts/contents.js";
import type { Stage } from "../../model/reports/audit.js";
import { FORMAT_NAMES, formatOfSource, whyNot } from "../../tree/archive/formats.js";
import { openInput } from "../../tree/input.js";
import type { Input } from "../../tree/input.js";
import type { FileTree } from "../../tree/tree.js";
import type { JobOptions } from "../shared/options.js";

export type RealArchive = Archive & Contents;

export interface ReadOptions extends JobOptions {
  readonly quick?: boolean | undefined;
  /** When this is unset, the stage is inferred from the archive. */
  readonly stage?: Stage | undefined;
  /** The stage to use for an archive that has no lists, if the caller knows it. */
  readonly stageWithoutLists?: Stage | undefined;
}

function whyNotAuditable(name: string, source: ByteSource): string {
  const format = formatOfSource(name, source);
  const what = isMachO(source.read(0, 8)) ? "a Mach-O file" : format && FORMAT_NAMES[format];
  if (what === undefined) return whyNot("a zip", source);
  const isVerifiable = format === undefined || format === "package" || format === "disk-image";
  return `it is ${what}, not a zip${isVerifiable ? "; `codesign-audit verify` checks one" : ""}`;
}

/** Runs `use` on the zip, tar archive or folder at a path or URL. */
export async function withArchiveInput<T>(
  given: string,
  { onProgress }: JobOptions,
  use: (input: Input) => Promise<T>,
): Promise<T> {
  const message = `downloading ${withoutCredentials(given)}`;
  const input = await openInput(given, {
    userUrl: given,
    onBytes: (done, total) => onProgress?.({ message, done, total }),
  });
  try {
    if (input.kind === "file")
      throw new InputError(`cannot read ${input.location}: ${whyNotAuditable(input.name, input.source)}`);
    return await use(input);
  } finally {
    input.close();
  }
}

export async function readArchive(
  tree: FileTree,
  name: string,
  { quick, stage, stageWithoutLists, onProgress }: ReadOptions,
): Promise<{ archive: RealArchive; stage: Stage }> {
  const message = `reading ${name}`;
  onProgress?.({ message });
  const onBytes = onProgress && ((done: number, total: number) => onProgress({ message, done, total }));
  const lists = readLists(tree, name);
  // A signature lies at the end of its file. Looking for it first lets the same pass over the file check the CRC too.
  const awaiting = stage === undefined && awaitsSigner(tree, lists);
  const reading = readContents(tree, { location: name, quick, onBytes });
  // The caller closes the tree after a failure, so both reads must end before an error is thrown.
  await Promise.allSettled([awaiting, reading]);
  const [contents, isAwaiting] = await Promise.all([reading, awaiting]);
  if (contents.entries.size + contents.unsafe.length === 0) {
    throw new InputError(`nothing to audit in ${name}: it holds no file`);
  }

  const archive: RealArchive = { name, madeBy: "input", lists, ...contents };
  const known = stage ?? (isAwaiting ? "unsigned" : lists.length === 0 ? stageWithoutLists : undefined);
  return {
    archive,
    stage: known ?? ((await holdsCertificate(tree, contents.entries)) ? "signed" : "unsigned"),
  };
}

/** Infers the stage of an archive that has already been read. */
export async function stageOf(tree: FileTree, { lists, entries }: Archive): Promise<Stage> {
  return !(await awaitsSigner(tree, lists)) && (await holdsCertificate(tree, entries))
    ? "signed"
    : "unsigned";
}
