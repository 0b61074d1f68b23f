/** Of all that a script read on its way to a command, picks what decided. */
import type { Cause, CauseId } from '../../../graph/causes.ts';
import type { Place } from '../../../host/diagnostics.ts';
import type { Site } from '../../../shell/branches.ts';
import { type History, isForFlag, isVariable, type Span } from './history.ts';
import { hasFailed, isDecided, type Link, meansOff, meansOpen, type Named } from './links.ts';

const FILE_TEST = /(?:\btest|\[)(?: !)? -[defrswxL] /;
const COMPARISON = /\$\{?(\w+)\}?"? (!?=) "?([\w-]*)"?(?: |$)/g;
/** Beyond this, a chain through a long loop is cut. */
const DEEPEST = 40;

const isWithin = (outer: Place | undefined, inner: Place | undefined): boolean =>
  outer?.file === inner?.file &&
  (inner?.line ?? 0) >= (outer?.line ?? 0) &&
  (inner?.line ?? 0) <= (outer?.endLine ?? 0);

/** One explanation. It follows each variable once. */
export class Grounds {
  readonly #history: History;
  /** Whether to ask why a variable that is off was not turned on. For something that is on, that says nothing. */
  readonly #wantsChange: boolean;
  readonly #followed = new Set<CauseId | string>();
  #depth = 0;

  constructor(history: History, wantsChange: boolean) {
    this.#history = history;
    this.#wantsChange = wantsChange;
  }

  /** Why a command ran, and had the words that it had. */
  ofCommand(id: CauseId): Link[] {
    return [...this.ofReads(this.#history.at(id).because, id), ...this.ofConditions(this.#history.at(id).under)];
  }

  /** Why all the conditions around a command let it run. */
  ofConditions(under: CauseId | undefined): Link[] {
    return this.#conditionsAround(under).flatMap((condition) => this.#ofCondition(condition));
  }

  /** Why commands did not run in a part of the run: one link for each condition, but those on `variable` alone. */
  ofSkipped(sites: readonly Site[], span: Span, variable = ''): Link[] {
    const blocked = new Map<CauseId, { site: Site; patterns: string[] }>();
    for (const site of sites) {
      const blocker = this.#history.blockerOf(site, span);
      if (!blocker || this.#readsOnly(blocker.condition, variable)) continue;
      const { condition, guard } = blocker;
      const entry = blocked.get(condition) ?? { site, patterns: [] };
      blocked.set(condition, entry);
      if (guard.kind === 'arm') entry.patterns.push(...guard.arm.pattern.map(({ value }) => value));
    }
    return [...blocked].map(([condition, { site, patterns }]) => ({
      kind: 'skipped',
      place: site.source.placeOf(site.command),
      patterns: [...new Set(patterns)].filter((pattern) => pattern !== '*'),
      because: this.#ofCondition(condition),
    }));
  }

  /** Why a variable has the value that `id` gave it, when `reader` reads it. */
  ofVariable(id: CauseId, reader: CauseId): Link[] {
    if (this.#followed.has(id) || this.#depth > DEEPEST) return [];
    this.#followed.add(id);
    this.#depth++;
    const links = this.#ofAssignment(id, reader);
    this.#depth--;
    return links;
  }

  /** Why a variable has no value yet. */
  ofUnset(name: string, reader: CauseId): Link {
    const because = this.#ofChances({ name, value: '' }, [-1, reader]);
    return { kind: 'default', name, value: '', place: undefined, because };
  }

  /** A check's outcome does not follow from its compiler flags, so where there is one, nothing else counts. */
  ofReads(reads: readonly CauseId[], reader: CauseId): Link[] {
    const history = this.#history;
    const checks = reads.filter((id) => history.at(id).lookup);
    if (checks.length > 0) return this.#ofChecks(checks);
    // What comes through a pipe carries the conditions around it.
    const around = history.enclosing(history.at(reader).under);
    return reads.flatMap((id) => (around.includes(id) ? [] : this.#ofRead(id, reader)));
  }

  #ofChecks(ids: readonly CauseId[]): Link[] {
    const history = this.#history;
    const failed = ids.filter((id) => history.at(id).lookup?.found === false);
    // A function may ask the same twice.
    const byText = new Map((failed.length > 0 ? failed : ids).map((id) => [history.at(id).text, id]));
    const found = failed.length === 0;
    return [...byText.values()].map((id) => ({ kind: 'check', id, found, place: history.placeOf(id), because: [] }));
  }

  #ofRead(id: CauseId, reader: CauseId): Link[] {
    const { kind, text, place } = this.#history.at(id);
    if (kind === 'flag') return [{ kind, flag: text, place, because: [] }];
    if (kind === 'environment') return [{ kind, name: text, place, because: [] }];
    if (kind === 'condition') return this.#ofCondition(id);
    if (kind === 'assignment') return this.ofVariable(id, reader);
    return kind === 'addition' ? this.#partsRead(id, reader).flatMap((part) => this.ofVariable(part, reader)) : [];
  }

  /** Of a list, a condition is about the items that it names, and any other command about those that flags added. */
  #partsRead(id: CauseId, reader: CauseId): CauseId[] {
    const history = this.#history;
    const parts = history.partsOf(id);
    if (history.at(reader).kind !== 'condition') return parts.filter((part) => history.argumentOf(part));
    const words = history.codeAt(history.placeOf(reader)).split(/[\s"'*]+/);
    return parts.filter((part) => words.includes(history.at(part).detail?.replace(/^[\s',]+|[\s',]+$/g, '') || ' '));
  }

  #ofAssignment(id: CauseId, reader: CauseId): Link[] {
    const history = this.#history;
    const cause = history.at(id);
    const named = { name: cause.text, value: cause.detail ?? '' };
    const previous = history.previous(id);
    const adds = cause.kind === 'addition' || (previous !== undefined && history.at(previous).detail === '');
    const argument = history.argumentOf(id);
    if (argument) {
      const place = history.at(argument.arm).place;
      return [{ kind: 'flag', flag: argument.flag, sets: adds ? undefined : named, place, because: [] }];
    }
    const reads = this.ofReads(adds ? cause.because.filter((read) => read !== previous) : cause.because, id);
    const place = history.placeOf(id);
    const isWorking = history.callOf(id) !== undefined && isWithin(history.placeOf(reader), place);
    const isLoop = history.codeAt(place) === named.name;
    // The variables of a function or loop are no links of their own.
    if (isLoop) return reads;
    if (isWorking) return [...reads, ...this.#ofGuards(cause)];
    if (cause.kind === 'addition')
      return [{ kind: 'addition', ...named, place, because: [...reads, ...this.#ofGuards(cause)] }];
    if (this.#isDefault(id))
      return [{ kind: 'default', ...named, place, because: this.#ofChances(named, [id, reader]) }];
    const because = isDecided(reads) ? reads : [...reads, ...this.#ofCircumstances(id, reader)];
    const [only] = because.length === 1 ? because : [];
    const earlier = only?.kind === 'flag' ? only.sets : only?.kind === 'value' && only;
    if (earlier && earlier.name === named.name && earlier.value === named.value) return because;
    return [{ kind: 'value', ...named, place, because }];
  }

  /** Made of constants, whatever the conditions are. */
  #isDefault(id: CauseId): boolean {
    const { kind, under, because } = this.#history.at(id);
    return kind === 'assignment' && under === undefined && because.every((read) => this.#isDefault(read));
  }

  /** Why an assignment ran, and no later one. */
  #ofCircumstances(id: CauseId, reader: CauseId): Link[] {
    const cause = this.#history.at(id);
    const guards = this.#ofGuards(cause);
    if (hasFailed(guards)) return guards;
    const chances = this.#ofChances({ name: cause.text, value: cause.detail ?? '' }, [id, reader]);
    // Then it was only a start, which a check would have replaced.
    if (hasFailed(chances)) return chances;
    // The script may only have settled what the variable left open.
    const [nearest] = guards.length + cause.because.length === 0 ? this.#conditionsAround(cause.under) : [];
    return [...guards, ...(nearest === undefined ? [] : this.#ofCondition(nearest)), ...chances];
  }

  #conditionsAround(under: CauseId | undefined): CauseId[] {
    return this.#history.enclosing(under).filter((id) => this.#history.at(id).kind === 'condition');
  }

  /** A flag that asked for this value, and the nearest condition that is about something else than the variable. */
  #ofGuards({ text: name, detail, under }: Cause): Link[] {
    const history = this.#history;
    const conditions = this.#conditionsAround(under);
    const links: Link[] = [];
    let nearest: boolean | undefined;
    for (const condition of conditions.filter((id) => !this.#readsOnly(id, name))) {
      const passed = this.#checksPassed(condition);
      // A value such as the name of a CPU follows from what was found, not from what was ruled out.
      if (passed === false && !meansOff(detail ?? '')) continue;
      // An `else` follows from each check that failed before it, and a success from each that it is nested in.
      if (links.length > 0 && (passed === undefined || passed !== nearest)) break;
      nearest = passed;
      links.unshift(...this.#ofCondition(condition, name));
    }
    const asked = conditions
      .flatMap((id) => history.at(id).because)
      .filter((id) => history.at(id).text === name && history.at(id).detail === detail && history.argumentOf(id));
    return [...asked.flatMap((id) => this.ofVariable(id, id)), ...links];
  }

  /** The answer of a condition's last check, if it has made any. */
  #checksPassed(condition: CauseId): boolean | undefined {
    const checks = this.#history.at(condition).because.filter((id) => this.#history.at(id).lookup);
    return checks.length > 0 ? this.#history.at(Math.max(...checks)).lookup?.found : undefined;
  }

  #readsOnly(condition: CauseId, name: string): boolean {
    const { because } = this.#history.at(condition);
    return because.length > 0 && because.every((id) => this.#history.at(id).text === name);
  }

  /** The assignments that would have turned a variable on, and did not run. Those for flags are advice, not reasons. */
  #ofChances({ name, value }: Named, span: Span): Link[] {
    if (!this.#wantsChange || !(meansOff(value) || meansOpen(value))) return [];
    const chances = this.#history
      .assigning(name)
      .filter(
        ({ site, value: other }) => !site.inFunction && !isForFlag(site) && other !== value && !meansOff(other ?? ''),
      );
    const sites = chances.map(({ site }) => site);
    return this.ofSkipped(sites, span, name).filter(
      (link) => link.because.length > 0 || (link.kind === 'skipped' && link.patterns.length > 0),
    );
  }

  /** `known` is a variable that needs no explaining. */
  #ofCondition(id: CauseId, known?: string): Link[] {
    const history = this.#history;
    const { text, because, place } = history.at(id);
    // Of `a && b` or `a || b`, the operands that came out as the whole did decided it. The last is not recorded apart.
    const isOperand = (read: CauseId): boolean =>
      history.at(read).kind === 'condition' && isWithin(place, history.at(read).place);
    const operands = history.enclosing(because.findLast(isOperand)).filter(isOperand).reverse();
    const theirs = new Set(operands.flatMap((operand) => history.at(operand).because));
    const isOwn = (read: CauseId): boolean => !isOperand(read) && !(history.at(read).lookup && theirs.has(read));
    const code = history.codeAt(place);
    const idle = new Set([known, ...this.#idleVariables(id, code)]);
    const reads = because.filter((read) => isOwn(read) && !idle.has(history.at(read).text));
    const links = [
      ...operands
        .filter((operand) => history.at(operand).text === text)
        .flatMap((each) => this.#ofCondition(each, known)),
      ...(FILE_TEST.test(code.split(/&&|\|\|/).at(-1) ?? '')
        ? [{ kind: 'test', holds: text === 'true', place: history.placeOf(id), because: [] } as const]
        : this.ofReads(reads, id)),
    ];
    return links.length > 0 || history.callOf(id) !== undefined ? links : this.#ofUnsetIn(id, code, idle);
  }

  /** In `test a = b -a c = d`, the variables whose comparison came out otherwise than the whole. */
  #idleVariables(id: CauseId, code: string): string[] {
    if (!/ -[ao] /.test(code) || code.includes('! ')) return [];
    const { text, because } = this.#history.at(id);
    return [...code.matchAll(COMPARISON)].flatMap(([, name = '', operator, wanted]) => {
      const read = because.map((each) => this.#history.at(each)).find((cause) => cause.text === name);
      return String(((read?.detail ?? '') === wanted) === (operator === '=')) === text ? [] : [name];
    });
  }

  /** Reading a variable that was never set leaves no trace but the condition's text. */
  #ofUnsetIn(id: CauseId, code: string, idle: ReadonlySet<string | undefined>): Link[] {
    const history = this.#history;
    const wasSet = (name: string): boolean =>
      history.causes.some((cause, at) => at < id && cause.text === name && isVariable(cause));
    return [...code.matchAll(/\$\{?([A-Za-z_]\w*)/g)].flatMap(([, name = '']): Link[] => {
      if (idle.has(name) || this.#followed.has(name) || wasSet(name)) return [];
      this.#followed.add(name);
      return [this.ofUnset(name, id)];
    });
  }
}
