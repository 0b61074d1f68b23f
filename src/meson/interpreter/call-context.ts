import type { CauseId, LeafKind } from '../../graph/causes.ts';
import type { Lookup } from '../../graph/lookups.ts';
import type { Diagnostic, Place, Requirement } from '../../host/diagnostics.ts';
import type { Probes } from '../../probe/types.ts';
import type { Statement } from '../syntax/ast.ts';
import type { Context, Project, Run } from './context.ts';
import { warnIfDeprecated, warnIfNew } from './features.ts';
import { nameFedBy } from './fed-name.ts';
import { bind, GLOBALS, type Guard, recordsCauses, type Scope, shared } from './scope.ts';
import type { Dict, Value } from './values.ts';

/** The evaluator of the file that a call stands in. */
export interface Caller {
  readonly scope: Scope;
  /** The one that is being evaluated. */
  readonly statement: Statement | undefined;
  enterSubdir(subdir: string): Promise<void>;
  enterProject(project: Project): Promise<void>;
  leaveFile(): void;
}

export class CallContext implements Context {
  readonly run: Run;
  readonly project: Project;
  readonly subdir: string;
  readonly sourceDir: string;
  readonly buildDir: string;
  readonly place: Place;
  readonly guessing: boolean;
  readonly probes: Probes;
  /** The causes of the arguments, then those that the handler adds. */
  readonly reads: CauseId[];

  readonly #caller: Caller;
  readonly #records: boolean;
  readonly #guard: Guard;
  readonly #name: string;
  readonly #keywords: Dict;
  #cause: CauseId | undefined;

  constructor(caller: Caller, guard: Guard, name: string, place: Place, keywords: Dict, reads: CauseId[]) {
    const { scope } = caller;
    this.run = scope.engine.run;
    this.project = scope.project;
    this.subdir = scope.subdir;
    this.sourceDir = scope.sourceDir;
    this.buildDir = scope.buildDir;
    this.place = place;
    this.guessing = scope.engine.guesswork !== undefined;
    this.probes = scope.engine.probes;
    this.reads = reads;
    this.#caller = caller;
    this.#records = recordsCauses(scope.engine);
    this.#guard = guard;
    this.#name = name;
    this.#keywords = keywords;
  }

  given(keyword: string): boolean {
    return this.#keywords.has(keyword);
  }

  status(text: string): void {
    if (!this.guessing) this.run.session.reporter.status(text);
  }

  warn(message: string, details?: Omit<Diagnostic, 'message'>): void {
    if (!this.guessing) this.run.session.reporter.warning({ message, place: this.place, ...details });
  }

  newIn(version: string, feature: string): void {
    warnIfNew(this.#caller.scope, this.#guard, version, feature, this.place);
  }

  deprecatedIn(version: string, feature: string, remedy?: string): void {
    warnIfDeprecated(this.#caller.scope, version, feature, this.place, remedy);
  }

  feeds(): string | undefined {
    const { statement, scope } = this.#caller;
    return this.#records && statement ? nameFedBy(this.place, statement, scope.variables) : undefined;
  }

  cause(): CauseId {
    if (!this.#records) return 0;
    const { place, reads } = this;
    this.#cause ??= this.run.causes.add({
      kind: 'call',
      text: this.#name,
      place,
      because: [...reads],
      under: this.#guard.under,
    });
    return this.#cause;
  }

  because(kind: LeafKind, text: string, detail?: string): CauseId {
    if (!this.#records) return 0;
    const { place } = this;
    const leaf = this.run.causes.add({ kind, text, detail, place, because: [], under: this.#guard.under });
    this.dependsOn(leaf);
    return leaf;
  }

  lookedUp(title: string, lookup: Lookup, detail?: string, blocker?: Requirement): CauseId {
    if (!this.#records) return 0;
    const causes = this.run.causes.addLookup({ title, lookup, detail, blocker }, this.place, this.#guard.under);
    for (const cause of causes) this.dependsOn(cause);
    return causes.at(-1) as CauseId;
  }

  dependsOn(cause: CauseId | undefined): void {
    if (cause === undefined) return;
    this.reads.push(cause);
    this.#cause = undefined;
  }

  variable(name: string): Value | undefined {
    const binding = GLOBALS.get(name) ?? this.#caller.scope.variables.get(name);
    this.dependsOn(binding?.cause);
    return binding && shared(binding).value;
  }

  setVariable(name: string, value: Value | undefined): void {
    const { scope } = this.#caller;
    if (value === undefined) scope.variables.delete(name);
    else bind(scope, name, value, this.cause());
  }

  evaluateSubdir(subdir: string): Promise<void> {
    return this.#caller.enterSubdir(subdir);
  }

  evaluateProject(project: Project): Promise<void> {
    return this.#caller.enterProject(project);
  }

  leaveFile(): void {
    this.#caller.leaveFile();
  }
}
