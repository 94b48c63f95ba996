// This file implements GN's scopes, which hold variables, templates, target defaults and imports.
import type { Block } from "../syntax/ast.js";
import { mergeMembers } from "../values/merge.js";
import type { Cause, Value } from "../values/value.js";

export interface Template {
  readonly body: Block;
  /** A snapshot of the scope in which the template was defined. */
  readonly closure: Scope;
  /** Set when the other branch of an unknown condition defines a template of the same name. */
  readonly alternative?: { readonly template: Template; readonly cause: Cause } | undefined;
}

type Variables = ReadonlyMap<string, Value>;

const TABLES = ["variables", "templates", "defaults"] as const;
type Table = (typeof TABLES)[number];

/**
 * For each name, the imported files of one toolchain that define it, in the order in which their evaluation
 * finished.
 */
type Exporters = Readonly<Record<Table, Map<string, Scope[]>>>;

export function isPrivate(name: string): boolean {
  return name[0] === "_";
}

/**
 * gn copies everything that a file defines into each scope that imports the file. To avoid that cost, a
 * `Scope` only records the files that it imports, directly or indirectly, and `exporters` maps a name to the
 * files that define it.
 */
export class Scope {
  /** Set when an import is absent, so that a name that is not defined here may exist in a full checkout. */
  absent: Cause | undefined;
  /**
   * Set when the scope may have more variables of its own, because some were forwarded from an unknown scope.
   */
  open: Cause | undefined;
  /** True while a snapshot shares `variables` and `imports`, which must then be copied before any change. */
  private isShared = false;
  private templates: ReadonlyMap<string, Template> | undefined;
  private defaults: ReadonlyMap<string, Variables> | undefined;
  private imports: Set<Scope> | undefined;
  /** The earlier value of each variable that is set during `tryBranch`, so that the branch can be undone. */
  private undoLog: Map<string, Value | undefined> | undefined;
  /**
   * The items of the lists that nothing has read since they were built. `+=` can append to these without a
   * copy.
   */
  private unshared: Map<string, Value[]> | undefined;

  private constructor(
    private readonly exporters: Exporters,
    readonly parent: Scope | undefined,
    /** True for the top scope of a file. Its parent is the build config, which no longer changes. */
    private readonly isTop: boolean,
    public variables = new Map<string, Value>(),
  ) {}

  static root(): Scope {
    return new Scope({ variables: new Map(), templates: new Map(), defaults: new Map() }, undefined, true);
  }

  child(): Scope {
    return new Scope(this.exporters, this, false);
  }

  fileScope(): Scope {
    return new Scope(this.exporters, this, true);
  }

  get(name: string): Value | undefined {
    return Scope.find(name, this, undefined);
  }

  /** Returns a variable that is set or imported in this scope, ignoring the enclosing scopes. */
  own(name: string): Value | undefined {
    return Scope.find(name, this, this.parent);
  }

  /**
   * Looks up a variable from `innermost` outwards, stopping before `beyond`. This is the most frequent step
   * of evaluation, so it is a single loop that seldom calls anything.
   */
  static find(name: string, innermost: Scope, beyond: Scope | undefined): Value | undefined {
    for (let scope: Scope | undefined = innermost; scope && scope !== beyond; scope = scope.parent) {
      const value = scope.variables.get(name);
      if (value) {
        scope.unshared?.delete(name);
        return value;
      }
      const files = scope.imports && scope.exporters.variables.get(name);
      const file = files && scope.imported(files);
      if (file) return file.variables.get(name);
    }
    return undefined;
  }

  template(name: string): Template | undefined {
    const owner = this.templates?.has(name)
      ? this
      : this.imports && this.imported(this.exporters.templates.get(name));
    return owner ? owner.templates?.get(name) : this.parent?.template(name);
  }

  defaultsFor(type: string): Variables | undefined {
    const owner = this.defaults?.has(type)
      ? this
      : this.imports && this.imported(this.exporters.defaults.get(type));
    return owner ? owner.defaults?.get(type) : this.parent?.defaultsFor(type);
  }

  /** Returns the last of `files` that this scope imports. */
  private imported(files: readonly Scope[] | undefined): Scope | undefined {
    if (!files) return undefined;
    for (let at = files.length - 1; at >= 0; at--) {
      const file = files[at];
      if (file && this.imports?.has(file)) return file;
    }
    return undefined;
  }

  absentImport(): Cause | undefined {
    return this.absent ?? this.parent?.absentImport();
  }

  openCause(): Cause | undefined {
    return this.open ?? this.parent?.openCause();
  }

  /** Returns the scope's own variables, and the public variables that it imports. */
  members(): Map<string, Value> {
    if (!this.imports) return this.variables;
    const imported = [...this.imports].flatMap((file) => [...file.variables]);
    return new Map([...imported.filter(([name, value]) => this.own(name) === value), ...this.variables]);
  }

  /** Yields the names of the variables and templates that are visible here, for use in suggestions. */
  *names(): Generator<string> {
    for (const scope of [this, ...(this.imports ?? [])]) {
      yield* scope.variables.keys();
      yield* scope.templates?.keys() ?? [];
    }
    if (this.parent) yield* this.parent.names();
  }

  /** Sets a variable, or removes it when `value` is undefined. */
  set(name: string, value: Value | undefined): void {
    this.unshared?.delete(name);
    if (this.isShared) this.copySharedState();
    if (this.undoLog && !this.undoLog.has(name)) this.undoLog.set(name, this.variables.get(name));
    if (value) this.variables.set(name, value);
    else this.variables.delete(name);
  }

  /** Sets a variable to a list whose `items` array is referenced nowhere else. */
  setUnshared(name: string, value: Value, items: Value[]): void {
    this.set(name, value);
    (this.unshared ??= new Map()).set(name, items);
  }

  /** Returns the items of a list variable when it is safe to append to them in place. */
  unsharedItems(name: string): Value[] | undefined {
    return this.undoLog ? undefined : this.unshared?.get(name);
  }

  /** Runs `branch`, undoes its changes to the variables, and returns the values that it set. */
  tryBranch(branch: () => void): Map<string, Value> {
    const outer = this.undoLog;
    const undoLog = (this.undoLog = new Map<string, Value | undefined>());
    branch();
    this.undoLog = undefined;
    const changed = new Map<string, Value>();
    for (const [name, before] of undoLog) {
      const after = this.variables.get(name);
      if (after && after !== before) changed.set(name, after);
      this.set(name, before);
    }
    this.undoLog = outer;
    return changed;
  }

  /** Defines a template. `uncertainty` is set when the definition may not run. */
  defineTemplate(name: string, template: Template, uncertainty: Cause | undefined): void {
    const earlier = uncertainty && this.templates?.get(name);
    const alternative = earlier && { template: earlier, cause: uncertainty };
    this.templates = new Map(this.templates).set(name, alternative ? { ...template, alternative } : template);
  }

  setDefaults(type: string, variables: Variables, uncertainty: Cause | undefined): void {
    const merged = uncertainty
      ? mergeMembers(variables, this.defaultsFor(type) ?? new Map(), uncertainty)
      : variables;
    this.defaults = new Map(this.defaults).set(type, merged);
  }

  /** Returns a copy of this scope and its enclosing scopes that later changes do not affect. */
  snapshot(): Scope {
    const copy = new Scope(
      this.exporters,
      this.isTop ? this.parent : this.parent?.snapshot(),
      true,
      this.variables,
    );
    this.isShared = true;
    this.unshared = undefined;
    copy.templates = this.templates;
    copy.defaults = this.defaults;
    copy.imports = this.imports;
    copy.absent = this.absent;
    copy.open = this.open;
    return copy;
  }

  /** Returns an upper bound on the number of entries that a snapshot can cause to be copied. */
  size(): number {
    const own = this.variables.size + (this.templates?.size ?? 0) + (this.imports?.size ?? 0);
    return own + (this.defaults?.size ?? 0) + (this.isTop ? 0 : (this.parent?.size() ?? 0));
  }

  private copySharedState(): void {
    this.variables = new Map(this.variables);
    this.imports &&= new Set(this.imports);
    this.isShared = false;
  }

  /** Makes the public names of an evaluated file visible to the scopes that import it. */
  exportNames(): void {
    for (const table of TABLES) {
      const exporters = this.exporters[table];
      this[table]?.forEach((_, name) => {
        if (isPrivate(name) && table !== "defaults") return;
        const files = exporters.get(name);
        if (files) files.push(this);
        else exporters.set(name, [this]);
      });
    }
  }

  /** Removes the private variables of the evaluated build config, because no other file may see them. */
  dropPrivateNames(): void {
    for (const name of this.variables.keys()) if (isPrivate(name)) this.set(name, undefined);
  }

  /**
   * Copies the names of an import that may not run, so that they are merged like any other effect of its
   * branch. Returns the number of names visited.
   */
  copyImport(file: Scope, uncertainty: Cause): number {
    let copied = 0;
    for (const source of [...(file.imports ?? []), file]) {
      if (this.imports?.has(source)) continue;
      copied += source.size();
      for (const [name, value] of source.variables) {
        if (!isPrivate(name) && this.get(name) !== value) this.set(name, value);
      }
      for (const [name, template] of source.templates ?? []) {
        if (!isPrivate(name) && this.template(name) !== template)
          this.defineTemplate(name, template, uncertainty);
      }
      for (const [type, variables] of source.defaults ?? []) this.setDefaults(type, variables, uncertainty);
    }
    this.absent ??= file.absent;
    return copied;
  }

  addImport(file: Scope): void {
    if (this.imports?.has(file)) return;
    if (this.isShared) this.copySharedState();
    const imports = (this.imports ??= new Set());
    imports.add(file);
    file.imports?.forEach((nested) => imports.add(nested));
    this.absent ??= file.absent;
  }
}
