// Evaluates a builder's generator tasks in order.
import { posix } from "node:path";
import { SourceError } from "../../../model/errors.js";
import type { Span, Unknown } from "../../../model/source.js";
import type { Check, Raised } from "../../../python/eval/raised.js";
import type { Script } from "../../../python/syntax/ast.js";
import { baseName } from "../../../tree/tree.js";
import type { Task } from "../../builders/builder-file.js";
import { causeFromError } from "../files/diagnostics.js";
import type { BuiltFiles, FileNode } from "../files/file-nodes.js";
import { hasListFault } from "../files/list-faults.js";
import { asFolder, opaque } from "../files/node-edits.js";
import type { GeneratorResult } from "../files/scripts-interface.js";
import { Disk, isWithin, onDisk } from "./disk/disk.js";
import { isAlwaysSkipped, siteIn, type RunLog } from "./disk/effects.js";
import { zipsMade, zipsOn } from "./disk/zips.js";
import { pointAtFaults } from "./entry-spans.js";
import { failureOf, runPython, type Result } from "./host/run-python.js";
import { JAVASCRIPT, type ScriptCache } from "./host/script-cache.js";
import type { Host } from "./host/system.js";
import { listsFor, mentions, namedLists } from "./named-lists.js";
import { argumentsOf, pathsGiven } from "./task-parameters.js";
import { UnbuiltInputs, withCause, type MissingInput } from "./unbuilt-inputs.js";
import { whyNotMade, type ScriptRun } from "./unbuilt-zip.js";

/** The number of its own checks that a script may fail before evaluation stops skipping them. */
const MAX_CHECKS_SKIPPED = 8;
/** Each absent input costs one more evaluation of the script, so their number is capped. */
const MAX_INPUTS_REPLACED = 8;
/** Matches the text of a script, in a language that is not modelled, that may make files for a release. */
const MAKES_FILES = /\b(zip|lipo|cp|ditto|rsync)\b|copy(?!right)|entitlements|write(As|File)/i;

/** A task whose effects are not all known. */
interface UncertainTask {
  readonly task: Task;
  readonly cause: Unknown;
  readonly script?: Script | undefined;
  /** Set when the task may have written anything in the folders that it is given. */
  readonly isUnfollowed?: boolean;
}

class TaskRunner {
  readonly errors: SourceError[] = [];
  readonly unbuilt: UnbuiltInputs;
  readonly runs: ScriptRun[] = [];
  readonly uncertainTasks: UncertainTask[] = [];
  /** The zips that a failed task may have left incomplete, keyed by their root folders. */
  private readonly unreliableZips = new Map<FileNode, Unknown>();
  /**
   * The zips of the tasks that read a file which is unknown because something is absent, keyed by their root
   * folders.
   */
  private readonly zipsFromAbsent = new Map<FileNode, Unknown>();
  /** Set once a task has failed whose parameters do not show where it writes. */
  private unlocatedFailure: Unknown | undefined;
  disk: Disk;

  constructor(
    private readonly scriptCache: ScriptCache,
    private readonly built: BuiltFiles,
    private readonly hostCpu: Host["hostCpu"],
  ) {
    this.unbuilt = new UnbuiltInputs(built);
    this.disk = new Disk((path) => this.unbuilt.lookup(path), built.outFolders.map(onDisk));
  }

  private get host(): Host {
    return { scriptCache: this.scriptCache, hostCpu: this.hostCpu, disk: this.disk };
  }

  async run(task: Task): Promise<void> {
    const [start, known] = [this.disk, this.uncertainTasks.length];
    this.unbuilt.lastAbsentRead = undefined;
    await this.loadAndFollow(task);
    const { lastAbsentRead } = this.unbuilt;
    if (lastAbsentRead)
      for (const { root } of zipsMade(start, this.disk)) this.zipsFromAbsent.set(root, lastAbsentRead);
    const failure = this.uncertainTasks.slice(known).find(({ cause }) => cause.followsError)?.cause;
    if (pathsGiven(task).every((path) => this.isInBuild(path))) this.unlocatedFailure ??= failure;
    const cause = failure ?? this.unlocatedFailure;
    if (cause) for (const { root } of zipsMade(start, this.disk)) this.unreliableZips.set(root, cause);
  }

  private async loadAndFollow(task: Task): Promise<void> {
    const path = posix.normalize(task.script);
    const file = this.scriptCache.source(path);
    try {
      const script = await this.load(task, path);
      if (script) return this.follow(task, script);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.errors.push(error);
      return this.abandon({ task, cause: causeFromError(error) });
    }
    const reason = file ? `the language of ${path} is not modelled` : `${path} is not in the checkout`;
    const absent = file || path.startsWith("../") || this.disk.find(onDisk(path)).node ? undefined : path;
    if (!file || MAKES_FILES.test(file.text))
      this.abandon({ task, cause: { reason, at: task.at, absent }, isUnfollowed: true });
  }

  private async load({ language }: Task, path: string): Promise<Script | undefined> {
    if (JAVASCRIPT.test(path)) await this.scriptCache.loadJavaScript();
    const isPython =
      path.endsWith(".py") ||
      /python/.test(language ?? /^#!.*/.exec(this.scriptCache.source(path)?.text ?? "")?.[0] ?? "");
    return isPython || JAVASCRIPT.test(path) ? this.scriptCache.script(path) : undefined;
  }

  /** Evaluates the script again after each unbuilt input is replaced, until it needs no more. */
  private follow(task: Task, script: Script): void {
    const start = this.disk;
    this.runs.push({ task, script, host: this.host });
    for (let replaced = 1; ; replaced++) {
      const input = this.evaluate(task, script);
      if (!input) return;
      this.disk = start.fork();
      const cause = this.unbuilt.replace(input, task, start);
      if (replaced === MAX_INPUTS_REPLACED) return this.abandon({ task, script, cause });
    }
  }

  /**
   * Evaluates a script and records the outcome. If the script needs an input that no build makes, this returns the
   * input instead and records nothing.
   */
  private evaluate(task: Task, script: Script): MissingInput | void {
    const start = this.disk;
    // A script that checks its own lists exits before it packs a faulty zip. Evaluation is repeated with such a
    // check skipped, so that the rules can say what is wrong with the zip.
    const skippedChecks = new Set<Span>();
    let firstError: Raised | undefined;
    let result: Result;
    for (;;) {
      this.disk = start.fork();
      result = runPython(this.host, script, argumentsOf(task), onDisk(""), skippedChecks);
      if (result.ending.kind !== "failed") break;
      const { error } = result.ending;
      const missing = error.missing
        ? { path: error.missing, at: siteIn(script.file, [...error.callStack, error.at]) }
        : missedBy(error.check, result.log);
      const producer = missing && this.possibleProducer(missing.path, result.log);
      if (producer) return this.abandon({ task, script, cause: producer, isUnfollowed: true });
      if (missing && this.unbuilt.isInput(missing, this.disk)) return missing;
      firstError ??= error;
      if (!error.check || skippedChecks.has(error.check.at) || skippedChecks.size === MAX_CHECKS_SKIPPED)
        break;
      skippedChecks.add(error.check.at);
    }

    return this.recordOutcome({ task, script }, start, result, firstError);
  }

  /** Records the errors and uncertainties of a script's last evaluation, or returns an input to replace first. */
  private recordOutcome(
    { task, script }: Pick<ScriptRun, "task" | "script">,
    start: Disk,
    { ending, log }: Result,
    firstError: Raised | undefined,
  ): MissingInput | void {
    const unmodelled = log.unmodelled.at(-1);
    // An input that the script goes on without is a fault only if a zip lacks a file as a result.
    const skipped = log.skipped.filter(({ path }) => isAlwaysSkipped(this.disk, path));
    const lacking =
      skipped.length > 0
        ? [...ending.failedChecks.flatMap((check) => missedBy(check, log) ?? []), ...skipped]
        : [];
    const input = lacking.find(
      ({ path }) => this.isInBuild(path) || (firstError && !this.disk.isWritten(path)),
    );
    const isUnbuilt = input !== undefined && this.unbuilt.isInput(input, this.disk);
    if (isUnbuilt && !skipped.includes(input)) return input;
    if (isUnbuilt) this.unbuilt.record(input, task);
    const { lastAbsentRead } = this.unbuilt;
    // A file that the script left out of a zip may be derived from the unknown file.
    if (lastAbsentRead && log.skipped.length > 0)
      for (const { root } of zipsMade(start, this.disk)) this.unreliableZips.set(root, lastAbsentRead);
    const isExplained =
      isUnbuilt ||
      lastAbsentRead ||
      (ending.kind === "finished" && zipsMade(start, this.disk).some(hasListFault));
    const failure = firstError && failureOf(firstError, task.script, task.at);
    // JavaScript is evaluated by Python's rules, so only a failed check or a missing file is certain to be the
    // script's own failure.
    const isJavaScript = JAVASCRIPT.test(task.script);
    const isReported =
      failure !== undefined &&
      !isExplained &&
      (!isJavaScript || Boolean(firstError?.check || firstError?.missing));
    if (isReported) this.errors.push(failure);
    if (ending.kind === "stopped")
      this.abandon({ task, script, cause: lastAbsentRead ?? ending.cause, isUnfollowed: true });
    else if (ending.kind === "failed") {
      const cause = lastAbsentRead ?? {
        reason: failure?.message ?? "",
        at: failure?.at,
        followsError: isReported || isUnbuilt,
      };
      this.abandon({ task, script, cause });
    } else if (unmodelled) this.uncertainTasks.push({ task, script, cause: unmodelled });
    else if (
      isJavaScript &&
      zipsMade(start, this.disk).length === 0 &&
      namedLists(script, this.host).some(({ lists }) => lists.size > 0)
    ) {
      this.uncertainTasks.push({
        task,
        script,
        cause: { reason: `${task.script} cannot be followed to a zip`, at: task.at },
      });
    }
  }

  /** Returns the unmodelled code, in this task or an earlier task, that may have made a missing path. */
  private possibleProducer(path: string, { unmodelled }: RunLog): Unknown | undefined {
    if (!this.isInBuild(path)) return unmodelled.at(-1) ?? this.uncertainTasks.at(-1)?.cause;
    return this.uncertainTasks.find(
      ({ task, isUnfollowed }) => isUnfollowed && pathsGiven(task).some((given) => isWithin(path, given)),
    )?.cause;
  }

  private isInBuild(path: string): boolean {
    return this.built.outFolders.some((folder) => isWithin(path, onDisk(folder)));
  }

  /**
   * Records an uncertain task. The folders that it is given, except the builds' out folders, may now hold anything.
   */
  private abandon(uncertain: UncertainTask): void {
    this.uncertainTasks.push(uncertain);
    for (const path of pathsGiven(uncertain.task)) {
      if (this.isInBuild(path) || this.unbuilt.found.some((it) => isWithin(onDisk(it.path), path))) continue;
      const { node } = this.disk.find(path);
      if (node?.kind === "folder" && this.disk.isWritten(path))
        this.disk.set(path, { ...asFolder(node), incomplete: uncertain.cause });
      else if (!node) this.disk.set(path, opaque(uncertain.cause));
    }
  }

  /** Returns what the builder uploads from a path, as far as that is known. */
  published(path: string): FileNode | undefined {
    const { node } = this.disk.follow(onDisk(path));
    const unreliable = node?.kind === "zip" && this.unreliableZips.get(node.root);
    if (unreliable) return opaque(unreliable);
    if (node?.kind === "zip") {
      const absent = this.zipsFromAbsent.get(node.root);
      return pointAtFaults(absent ? withCause(node, absent) : node);
    }
    if (node && node.kind !== "opaque") return node;
    const name = baseName(path);
    // The zip was not predicted, so it is attributed to the uncertain task that is most likely to make it.
    const likelihood = ({ task }: UncertainTask) => {
      const given = pathsGiven(task);
      const text = this.scriptCache.source(posix.normalize(task.script))?.text ?? "";
      const isGivenFolder = given.some((folder) => isWithin(onDisk(path), folder));
      const namesZip = mentions(text, name) || given.includes(onDisk(path));
      const isCause = node?.cause === this.uncertainTasks.find((it) => it.task === task)?.cause;
      return 4 * Number(isCause) + 2 * Number(namesZip) + Number(isGivenFolder);
    };
    const [producer] = this.uncertainTasks
      .filter((uncertain) => likelihood(uncertain) > 0 || !uncertain.script)
      .sort((a, b) => likelihood(b) - likelihood(a));
    if (!producer) return node ?? (this.unlocatedFailure && opaque(this.unlocatedFailure));
    const cause = node?.cause ?? producer.cause;
    const lists = producer.script ? listsFor(namedLists(producer.script, this.host), name) : new Map();
    if (lists.size === 0) return node ?? opaque(cause);
    return {
      kind: "zip",
      root: { kind: "folder", children: lists, incomplete: cause },
      declaredAt: cause.at ?? producer.task.at,
    };
  }
}

/** Returns the last path that a check's test looked for and did not find. */
function missedBy(check: Check | undefined, { misses }: RunLog): RunLog["misses"][number] | undefined {
  return check && misses.findLast(({ step }) => step > check.from && step <= check.to);
}

export async function runGenerators(
  scriptCache: ScriptCache,
  tasks: readonly Task[],
  built: BuiltFiles,
  hostCpu: Host["hostCpu"],
  published: readonly string[],
): Promise<GeneratorResult> {
  const runner = new TaskRunner(scriptCache, built, hostCpu);
  for (const task of tasks) await runner.run(task);
  const { disk, errors, unbuilt, runs } = runner;
  return {
    lookup: (path) => (published.includes(path) ? runner.published(path) : disk.find(onDisk(path)).node),
    errors,
    unbuilt: unbuilt.found,
    zips: () => zipsOn(disk),
    whyNot: (path) => whyNotMade(onDisk(path), runs),
  };
}
