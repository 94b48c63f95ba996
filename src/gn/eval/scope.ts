import type { Block } from "../syntax/ast.js";
import { mergeMembers } from "../values/merge.js";
import type { Cause, Value } from "../values/value.js";

export interface Template {
  readonly body: Block;
  /** The scope that defined it, as it was then. */
  readonly closure: Scope;
  /** Set when the other branch of an unknown condition defines it too. */
  readonly rival?: { readonly template: Template; readonly cause: Cause } | undefined;
}

type Variables = ReadonlyMap<string, Value>;

const TABLES = ["variables", "templates", "defaults"] as const;
type Table = (typeof TABLES)[number];

/** For each name, the imported files of one toolchain that define it, in the order that they finished. */
type Exporters = Readonly<Record<Table, Map<string, Scope[]>>>;

export function isPrivate(name: string): boolean {
  return name[0] === "_";
}

/**
 * gn copies all that a file defines into each scope that imports it. Here a scope only notes the files that it
 * imports, at any depth, and `exporters` leads from a name to them.
 */
export class Scope {
  /** Why a name that is not defined may exist all the same: an import that is absent. */
  absent: Cause | undefined;
  /** Why it may have more variables of its own: some were forwarded from a scope that is unknown. */
  open: Cause | undefined;
  /** True while a snapshot holds `variables` and `imports` too, so that they must be copied before a change. */
  private lent = false;
  private templates: ReadonlyMap<string, Template> | undefined;
  private defaults: ReadonlyMap<string, Variables> | undefined;
  private imports: Set<Scope> | undefined;
  /** While a branch that may not run is under way: what each variable that it sets was before. */
  private journal: Map<string, Value | undefined> | undefined;
  /** The items of lists that nothing has read since they were made, so that `+=` need not copy them again. */
  private unshared: Map<string, Value[]> | undefined;

  private constructor(
    private readonly exporters: Exporters,
    readonly parent: Scope | undefined,
    /** True for the top of a file, whose parent is the build config and no longer changes. */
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

  /** A variable that is set or imported here, and not in a scope around this one. */
  own(name: string): Value | undefined {
    return Scope.find(name, this, this.parent);
  }

  /** This is the most frequent step of evaluation, so it is one loop that seldom calls anything. */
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

  /** The last of some files that this scope imports. */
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

  openness(): Cause | undefined {
    return this.open ?? this.parent?.openness();
  }

  /** Its own variables, and the public ones that it imports. */
  members(): Map<string, Value> {
    if (!this.imports) return this.variables;
    const imported = [...this.imports].flatMap((file) => [...file.variables]);
    return new Map([...imported.filter(([name, value]) => this.own(name) === value), ...this.variables]);
  }

  /** The variables and templates that can be named here, for suggestions. */
  *names(): Generator<string> {
    for (const scope of [this, ...(this.imports ?? [])]) {
      yield* scope.variables.keys();
      yield* scope.templates?.keys() ?? [];
    }
    if (this.parent) yield* this.parent.names();
  }

  /** Undefined removes the variable. */
  set(name: string, value: Value | undefined): void {
    this.unshared?.delete(name);
    if (this.lent) this.reclaim();
    if (this.journal && !this.journal.has(name)) this.journal.set(name, this.variables.get(name));
    if (value) this.variables.set(name, value);
    else this.variables.delete(name);
  }

  /** Sets a variable to a list whose `items` nothing else holds. */
  setUnshared(name: string, value: Value, items: Value[]): void {
    this.set(name, value);
    (this.unshared ??= new Map()).set(name, items);
  }

  /** The items of a list variable, if they can be added to in place. */
  unsharedItems(name: string): Value[] | undefined {
    return this.journal ? undefined : this.unshared?.get(name);
  }

  /** Runs `branch`, undoes what it did to the variables, and gives the values that it had set. */
  attempt(branch: () => void): Map<string, Value> {
    const outer = this.journal;
    const journal = (this.journal = new Map<string, Value | undefined>());
    branch();
    this.journal = undefined;
    const changed = new Map<string, Value>();
    for (const [name, before] of journal) {
      const after = this.variables.get(name);
      if (after && after !== before) changed.set(name, after);
      this.set(name, before);
    }
    this.journal = outer;
    return changed;
  }

  /** `doubt` is set when the definition may not run. */
  defineTemplate(name: string, template: Template, doubt: Cause | undefined): void {
    const earlier = doubt && this.templates?.get(name);
    const rival = earlier && { template: earlier, cause: doubt };
    this.templates = new Map(this.templates).set(name, rival ? { ...template, rival } : template);
  }

  setDefaults(type: string, variables: Variables, doubt: Cause | undefined): void {
    const merged = doubt ? mergeMembers(variables, this.defaultsFor(type) ?? new Map(), doubt) : variables;
    this.defaults = new Map(this.defaults).set(type, merged);
  }

  /** This scope and those around it, as they are now. */
  snapshot(): Scope {
    const copy = new Scope(
      this.exporters,
      this.isTop ? this.parent : this.parent?.snapshot(),
      true,
      this.variables,
    );
    this.lent = true;
    this.unshared = undefined;
    copy.templates = this.templates;
    copy.defaults = this.defaults;
    copy.imports = this.imports;
    copy.absent = this.absent;
    copy.open = this.open;
    return copy;
  }

  /** The most that a snapshot can cause to be copied. */
  size(): number {
    const own = this.variables.size + (this.templates?.size ?? 0) + (this.imports?.size ?? 0);
    return own + (this.defaults?.size ?? 0) + (this.isTop ? 0 : (this.parent?.size() ?? 0));
  }

  private reclaim(): void {
    this.variables = new Map(this.variables);
    this.imports &&= new Set(this.imports);
    this.lent = false;
  }

  /** Ends a file that is imported: its public names can now be found through the scopes that import it. */
  publish(): void {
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

  /** Ends the build config, whose private names no other file sees. */
  dropPrivateNames(): void {
    for (const name of this.variables.keys()) if (isPrivate(name)) this.set(name, undefined);
  }

  /**
   * An import that may not run is copied, so that what it defines is merged like any other effect of its branch.
   * Gives the number of names that it went through.
   */
  copyImport(file: Scope, doubt: Cause): number {
    let copied = 0;
    for (const source of [...(file.imports ?? []), file]) {
      if (this.imports?.has(source)) continue;
      copied += source.size();
      for (const [name, value] of source.variables) {
        if (!isPrivate(name) && this.get(name) !== value) this.set(name, value);
      }
      for (const [name, template] of source.templates ?? []) {
        if (!isPrivate(name) && this.template(name) !== template) this.defineTemplate(name, template, doubt);
      }
      for (const [type, variables] of source.defaults ?? []) this.setDefaults(type, variables, doubt);
    }
    this.absent ??= file.absent;
    return copied;
  }

  addImport(file: Scope): void {
    if (this.imports?.has(file)) return;
    if (this.lent) this.reclaim();
    const imports = (this.imports ??= new Set());
    imports.add(file);
    file.imports?.forEach((nested) => imports.add(nested));
    this.absent ??= file.absent;
  }
}
