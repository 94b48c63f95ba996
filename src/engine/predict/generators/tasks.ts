// A builder's generator tasks, in order.
import { posix } from "node:path";
import { SourceError } from "../../../model/errors.js";
import type { Span, Unknown } from "../../../model/source.js";
import type { Check, Raised } from "../../../python/eval/machine.js";
import type { Script } from "../../../python/syntax/ast.js";
import { baseName } from "../../../tree/tree.js";
import type { Task } from "../../builders/builder-file.js";
import { argumentsOf, pathsGiven } from "../../builders/task-parameters.js";
import { hiddenBy } from "../files/diagnostics.js";
import type { BuiltFiles, FileNode } from "../files/file-nodes.js";
import { hasListFault } from "../files/list-faults.js";
import { asFolder, opaque } from "../files/node-edits.js";
import type { Generated } from "../files/scripts-interface.js";
import { whyNotMade, type ScriptRun } from "../unbuilt/script-conditions.js";
import { UnbuiltInputs, withCause, type MissingInput } from "../unbuilt/script-inputs.js";
import { Disk, isWithin, onDisk } from "./disk/disk.js";
import { siteIn, type Notes } from "./disk/effects.js";
import { zipsMade, zipsOn } from "./disk/zips.js";
import { pointAtFaults } from "./entry-spans.js";
import { failureOf, runPython, type Result } from "./host/run-python.js";
import { JAVASCRIPT, type ScriptCache } from "./host/script-cache.js";
import type { Builder } from "./host/system.js";
import { listsFor, mentions, namedLists } from "./named-lists.js";

/** How many of its own checks a script may fail and still be followed to its zip. */
const MAX_CHECKS_WAIVED = 8;
/** Each absent input costs one more evaluation of the script, so their number is capped. */
const MAX_INPUTS_REPLACED = 8;
/** What a script in a language that is not modelled would say if it made files for a release. */
const MAKES_FILES = /\b(zip|lipo|cp|ditto|rsync)\b|copy(?!right)|entitlements|write(As|File)/i;

/** A task whose effects are not all known. */
interface Doubt {
  readonly task: Task;
  readonly cause: Unknown;
  readonly script?: Script | undefined;
  /** Set when it may have gone on to write anything in the folders that it is given. */
  readonly isUnfollowed?: boolean;
}

class Generation {
  readonly errors: SourceError[] = [];
  readonly unbuilt: UnbuiltInputs;
  readonly runs: ScriptRun[] = [];
  readonly doubts: Doubt[] = [];
  /** The zips, by their roots, that a task which fails may have left half made. */
  private readonly spoiled = new Map<FileNode, Unknown>();
  /** The zips, by their roots, of the tasks that have read a file which is unknown because something is absent. */
  private readonly fromAbsent = new Map<FileNode, Unknown>();
  /** Set once a task has failed whose parameters do not tell where it writes. */
  private lostTrack: Unknown | undefined;
  disk: Disk;

  constructor(
    private readonly scriptCache: ScriptCache,
    private readonly built: BuiltFiles,
    private readonly hostCpu: Builder["hostCpu"],
  ) {
    this.unbuilt = new UnbuiltInputs(built);
    this.disk = new Disk((path) => this.unbuilt.lookup(path), built.outFolders.map(onDisk));
  }

  private get builder(): Builder {
    return { scriptCache: this.scriptCache, hostCpu: this.hostCpu, disk: this.disk };
  }

  async run(task: Task): Promise<void> {
    const [start, known] = [this.disk, this.doubts.length];
    this.unbuilt.lastRead = undefined;
    await this.start(task);
    const { lastRead } = this.unbuilt;
    if (lastRead) for (const { root } of zipsMade(start, this.disk)) this.fromAbsent.set(root, lastRead);
    const failure = this.doubts.slice(known).find(({ cause }) => cause.followsError)?.cause;
    if (pathsGiven(task).every((path) => this.isInBuild(path))) this.lostTrack ??= failure;
    const cause = failure ?? this.lostTrack;
    if (cause) for (const { root } of zipsMade(start, this.disk)) this.spoiled.set(root, cause);
  }

  private async start(task: Task): Promise<void> {
    const path = posix.normalize(task.script);
    const file = this.scriptCache.source(path);
    try {
      const script = await this.load(task, path);
      if (script) return this.follow(task, script);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.errors.push(error);
      return this.giveUp({ task, cause: hiddenBy(error) });
    }
    const reason = file ? `the language of ${path} is not modelled` : `${path} is not in the checkout`;
    const absent = file || path.startsWith("../") || this.disk.find(onDisk(path)).node ? undefined : path;
    if (!file || MAKES_FILES.test(file.text))
      this.giveUp({ task, cause: { reason, at: task.at, absent }, isUnfollowed: true });
  }

  private async load({ language }: Task, path: string): Promise<Script | undefined> {
    if (JAVASCRIPT.test(path)) await this.scriptCache.loadJavaScript();
    const isPython =
      path.endsWith(".py") ||
      /python/.test(language ?? /^#!.*/.exec(this.scriptCache.source(path)?.text ?? "")?.[0] ?? "");
    return isPython || JAVASCRIPT.test(path) ? this.scriptCache.script(path) : undefined;
  }

  private follow(task: Task, script: Script): void {
    const start = this.disk;
    this.runs.push({ task, script, builder: this.builder });
    for (let replaced = 1; ; replaced++) {
      const input = this.evaluate(task, script);
      if (!input) return;
      this.disk = start.fork();
      const cause = this.unbuilt.replace(input, task, start);
      if (replaced === MAX_INPUTS_REPLACED) return this.giveUp({ task, script, cause });
    }
  }

  /**
   * Gives the first input that the script needs and no build makes, and has then recorded nothing.
   *
   * A script that checks its own lists exits before it packs a faulty zip. It is followed past such a check, so
   * that the rules can say what is wrong.
   */
  private evaluate(task: Task, script: Script): MissingInput | void {
    const start = this.disk;
    const waived = new Set<Span>();
    let refusal: Raised | undefined;
    let result: Result;
    for (;;) {
      this.disk = start.fork();
      result = runPython(this.builder, script, argumentsOf(task), onDisk(""), waived);
      if (result.ending.kind !== "failed") break;
      const { error } = result.ending;
      const missing = error.missing
        ? { path: error.missing, at: siteIn(script.file, [...error.trail, error.at]) }
        : missedBy(error.check, result.notes);
      const producer = missing && this.possibleProducer(missing.path, result.notes);
      if (producer) return this.giveUp({ task, script, cause: producer, isUnfollowed: true });
      if (missing && this.unbuilt.isInput(missing, this.disk)) return missing;
      refusal ??= error;
      if (!error.check || waived.has(error.check.at) || waived.size === MAX_CHECKS_WAIVED) break;
      waived.add(error.check.at);
    }

    const { ending, notes } = result;
    const escape = notes.escapes.at(-1);
    // An input that it does without is a fault once a zip is the poorer for it.
    const lacking =
      notes.skipped.length > 0
        ? [...ending.failedChecks.flatMap((check) => missedBy(check, notes) ?? []), ...notes.skipped]
        : [];
    const input = lacking.find(({ path }) => this.isInBuild(path) || (refusal && !this.disk.isWritten(path)));
    const isUnbuilt = input !== undefined && this.unbuilt.isInput(input, this.disk);
    if (isUnbuilt && !notes.skipped.includes(input)) return input;
    if (isUnbuilt) this.unbuilt.record(input, task);
    const { lastRead } = this.unbuilt;
    // What the script left out of a zip may be what it would have made from the unknown file.
    if (lastRead && notes.skipped.length > 0)
      for (const { root } of zipsMade(start, this.disk)) this.spoiled.set(root, lastRead);
    const isExplained =
      isUnbuilt || lastRead || (ending.kind === "finished" && zipsMade(start, this.disk).some(hasListFault));
    const failure = refusal && failureOf(refusal, task.script, task.at);
    // JavaScript is evaluated by Python's rules, so only a failure that it asks for is surely its own.
    const isJavaScript = JAVASCRIPT.test(task.script);
    const isReported =
      failure !== undefined && !isExplained && (!isJavaScript || Boolean(refusal?.check || refusal?.missing));
    if (isReported) this.errors.push(failure);
    if (ending.kind === "stopped")
      this.giveUp({ task, script, cause: lastRead ?? ending.cause, isUnfollowed: true });
    else if (ending.kind === "failed") {
      const cause = lastRead ?? {
        reason: failure?.message ?? "",
        at: failure?.at,
        followsError: isReported || isUnbuilt,
      };
      this.giveUp({ task, script, cause });
    } else if (escape) this.doubts.push({ task, script, cause: escape });
    else if (
      isJavaScript &&
      zipsMade(start, this.disk).length === 0 &&
      namedLists(script, this.builder).some(({ lists }) => lists.size > 0)
    ) {
      this.doubts.push({
        task,
        script,
        cause: { reason: `${task.script} cannot be followed to a zip`, at: task.at },
      });
    }
  }

  /** What is not there may be the work of code that is not modelled, in this task or an earlier one. */
  private possibleProducer(path: string, { escapes }: Notes): Unknown | undefined {
    if (!this.isInBuild(path)) return escapes.at(-1) ?? this.doubts.at(-1)?.cause;
    return this.doubts.find(
      ({ task, isUnfollowed }) => isUnfollowed && pathsGiven(task).some((given) => isWithin(path, given)),
    )?.cause;
  }

  private isInBuild(path: string): boolean {
    return this.built.outFolders.some((folder) => isWithin(path, onDisk(folder)));
  }

  /** The folders that a task is given, other than the builds', may now hold anything. */
  private giveUp(doubt: Doubt): void {
    this.doubts.push(doubt);
    for (const path of pathsGiven(doubt.task)) {
      if (this.isInBuild(path) || this.unbuilt.found.some((it) => isWithin(onDisk(it.path), path))) continue;
      const { node } = this.disk.find(path);
      if (node?.kind === "folder" && this.disk.isWritten(path))
        this.disk.set(path, { ...asFolder(node), incomplete: doubt.cause });
      else if (!node) this.disk.set(path, opaque(doubt.cause));
    }
  }

  /** What is uploaded from a path, as far as is known. */
  published(path: string): FileNode | undefined {
    const { node } = this.disk.follow(onDisk(path));
    const spoiled = node?.kind === "zip" && this.spoiled.get(node.root);
    if (spoiled) return opaque(spoiled);
    if (node?.kind === "zip") {
      const absent = this.fromAbsent.get(node.root);
      return pointAtFaults(absent ? withCause(node, absent) : node);
    }
    if (node && node.kind !== "opaque") return node;
    const name = baseName(path);
    const likelihood = ({ task }: Doubt) =>
      Number(pathsGiven(task).some((given) => isWithin(onDisk(path), given))) +
      2 *
        Number(
          mentions(this.scriptCache.source(posix.normalize(task.script))?.text ?? "", name) ||
            pathsGiven(task).includes(onDisk(path)),
        ) +
      4 * Number(node?.cause === this.doubts.find((it) => it.task === task)?.cause);
    const [producer] = this.doubts
      .filter((doubt) => likelihood(doubt) > 0 || !doubt.script)
      .sort((a, b) => likelihood(b) - likelihood(a));
    if (!producer) return node ?? (this.lostTrack && opaque(this.lostTrack));
    const cause = node?.cause ?? producer.cause;
    const lists = producer.script ? listsFor(namedLists(producer.script, this.builder), name) : new Map();
    if (lists.size === 0) return node ?? opaque(cause);
    return {
      kind: "zip",
      root: { kind: "folder", children: lists, incomplete: cause },
      declaredAt: cause.at ?? producer.task.at,
    };
  }
}

/** The last path that a check's test asked about in vain. */
function missedBy(check: Check | undefined, { misses }: Notes): Notes["misses"][number] | undefined {
  return check && misses.findLast(({ step }) => step > check.from && step <= check.to);
}

export async function runGenerators(
  scriptCache: ScriptCache,
  tasks: readonly Task[],
  built: BuiltFiles,
  hostCpu: Builder["hostCpu"],
  published: readonly string[],
): Promise<Generated> {
  const generation = new Generation(scriptCache, built, hostCpu);
  for (const task of tasks) await generation.run(task);
  const { disk, errors, unbuilt, runs } = generation;
  return {
    lookup: (path) => (published.includes(path) ? generation.published(path) : disk.find(onDisk(path)).node),
    errors,
    unbuilt: unbuilt.found,
    zips: () => zipsOn(disk),
    whyNot: (path) => whyNotMade(onDisk(path), runs),
  };
}
