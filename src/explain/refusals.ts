/** Adds to a project's refusal the failed checks that decided it, in their tools' own words. */
import { type Cause, type CauseId, lackOf } from '../graph/causes.ts';
import type { Diagnostic, Note, Requirement } from '../host/diagnostics.ts';
import type { Expression } from '../meson/syntax/ast.ts';
import { missingHeader, unfoundFiles } from '../probe/checks/messages.ts';
import { BuildCode, placeKey, stringOf } from './code.ts';
import { type Ground, Reading, truthOfState } from './reading.ts';

const MOST_CHECKS = 5;
const LONGEST_QUOTE = 12;

/** The value that a feature's method refuses for. */
const REFUSED_FOR: Readonly<Record<string, boolean>> = {
  assert: false,
  require: false,
  disable_if: true,
  enable_if: true,
};

class Search {
  readonly #causes: readonly Cause[];
  readonly #code = new BuildCode([]);

  constructor(causes: readonly Cause[]) {
    this.#causes = causes;
  }

  /** The nearest first. */
  failedChecks(call: CauseId): Cause[] {
    const queue = new Set([...this.#ofRefusal(call), ...this.#guardOf(call)]);
    const failed: Cause[] = [];
    for (const id of queue) {
      const cause = this.#at(id);
      if (cause.lookup?.found === false) failed.push(cause);
      for (const ground of cause.lookup ? cause.because : this.#groundsOf(id)) queue.add(ground);
    }
    return failed;
  }

  #at(id: CauseId): Cause {
    return this.#causes[id] as Cause;
  }

  #guardOf(id: CauseId): CauseId[] {
    const { under } = this.#at(id);
    return under === undefined ? [] : [under];
  }

  /** The expression that a cause was recorded for, with what it read. */
  #readingOf(id: CauseId): { reading: Reading; node: Expression; nodes: readonly Expression[] } | undefined {
    const { kind, place } = this.#at(id);
    const site = place && this.#code.siteAround(place);
    if (!site) return undefined;
    const node = kind === 'call' ? site.nodes.find((part) => placeKey(part.place) === placeKey(place)) : site.root;
    return node && { reading: new Reading(this.#causes, site.root, id), node, nodes: site.nodes };
  }

  /** The words of a message decide nothing. */
  #ofRefusal(call: CauseId): CauseId[] {
    const { reading, node } = this.#readingOf(call) ?? {};
    if (!reading || node?.kind !== 'call' || node.name === 'error') return [];
    const [condition] = node.positional;
    if (condition && Object.hasOwn(REFUSED_FOR, node.name))
      return this.#resolve(reading.grounds(condition, REFUSED_FOR[node.name]));
    const required = node.keywords.find(({ name }) => name === 'required')?.value;
    const absent = [node.receiver, ...node.positional, ...node.keywords.map(({ value }) => value)]
      .flatMap((argument) => reading.within(argument))
      .filter((id) => this.#at(id).detail === 'not found');
    return [...(required ? this.#resolve(reading.grounds(required, true)) : []), ...absent];
  }

  #groundsOf(id: CauseId): readonly CauseId[] {
    const { kind, text, detail, because, unless } = this.#at(id);
    if (unless !== undefined) return [...because, unless];
    if (kind !== 'assignment' && kind !== 'condition' && kind !== 'call') return [];
    const { reading, node } = this.#readingOf(id) ?? {};
    if (!reading || !node) return [];
    const value = truthOfState(kind === 'condition' ? text : detail);
    return [...this.#resolve(reading.grounds(node, value)), ...this.#appendedTo(id), ...this.#guardOf(id)];
  }

  /** For `+=`, the variable's earlier value. */
  #appendedTo(id: CauseId): CauseId[] {
    const { kind, text, place, because } = this.#at(id);
    const statement = kind === 'assignment' && place ? this.#code.siteAround(place)?.statement : undefined;
    if (statement?.kind !== 'assign' || !statement.append) return [];
    return because.filter((read) => this.#at(read).kind === 'assignment' && this.#at(read).text === text);
  }

  #resolve(grounds: readonly Ground[]): CauseId[] {
    return grounds.flatMap((ground) =>
      typeof ground === 'number' ? ground : ground.table.flatMap((id) => this.#ofEntry(ground.key, id)),
    );
  }

  /** Of all that went into a table, only one entry counts. Configuration data gives the very call that set it. */
  #ofEntry(key: string, table: CauseId): CauseId[] {
    if (this.#at(table).kind !== 'assignment') return [table];
    const grounds: CauseId[] = [];
    const versions = [table];
    for (const id of versions) {
      const { because, unless } = this.#at(id);
      versions.push(...(unless === undefined ? this.#appendedTo(id) : because));
      if (unless !== undefined) {
        if (this.#keptOut(unless, key)) grounds.push(unless);
        continue;
      }
      const { reading, nodes = [] } = this.#readingOf(id) ?? {};
      const entries = nodes.flatMap((node) => (node.kind === 'dict' ? node.entries : []));
      const entry = entries.find((each) => stringOf(each.key) === key);
      if (entry && reading) grounds.push(...this.#resolve(reading.grounds(entry.value)), ...this.#guardOf(id));
    }
    return grounds;
  }

  /** Whether a branch of this condition's `if` names the key. */
  #keptOut(condition: CauseId, key: string): boolean {
    const { place } = this.#at(condition);
    const choice = place && this.#code.siteAround(place)?.statement;
    const mentions = place ? this.#code.mentions(key, undefined, [place.file]) : [];
    return mentions.some(({ site }) => site.guards.some((guard) => guard.choice === choice));
  }
}

/** A test program tells what it lacks only through the compiler's words. */
function requirementOf(cause: Cause): Requirement | undefined {
  const { lookup, detail = '' } = cause;
  const own = lackOf(cause);
  if (own || !lookup || ['command', 'subproject', 'compiler'].includes(lookup.kind)) return own;
  const header = missingHeader(detail);
  if (header !== undefined) return { kind: 'header', name: header };
  const library = unfoundFiles(detail).find((name) => detail.includes(`-l${name}`));
  return library === undefined ? undefined : { kind: 'library', name: library };
}

function noteOf(cause: Cause): Note {
  const { text, detail, place } = cause;
  const quoted = (detail?.split('\n').slice(0, LONGEST_QUOTE) ?? []).map((line) => `  ${line}`);
  const requirement = requirementOf(cause);
  return { message: [text, ...quoted].join('\n'), ...(place && { place }), ...(requirement && { requirement }) };
}

export function withFailedChecks(diagnostic: Diagnostic, causes: readonly Cause[], call: CauseId): Diagnostic {
  const failed = new Search(causes).failedChecks(call).map(noteOf);
  const distinct = [...new Map(failed.map((note) => [note.message, note])).values()].slice(0, MOST_CHECKS);
  if (distinct.length === 0) return diagnostic;
  const requirement = diagnostic.requirement ?? distinct.find((note) => note.requirement)?.requirement;
  return { ...diagnostic, notes: [...(diagnostic.notes ?? []), ...distinct], requirement };
}
