/** Follows a run's causes back to flags, files and probes, and keeps only the links that mattered. */
import type { Cause, CauseId } from '../graph/causes.ts';
import type { Expression } from '../meson/syntax/ast.ts';
import type { Build } from './build.ts';
import { contains, placeKey } from './code.ts';
import { optionStep } from './leaves.ts';
import { lookupStep } from './lookup-steps.ts';
import { assignmentBefore, type Ground, isLookup, Reading, truthOfState } from './reading.ts';
import { scriptCheckStep } from './script-steps.ts';
import type { Step } from './steps.ts';

/** Beyond this, a chain through a long loop is cut. */
const DEEPEST = 150;

export interface TraceSettings {
  /** Keep every read and every enclosing condition. */
  readonly all: boolean;
  /** Explains a name that was looked up in a table, if it is known. */
  readonly lookUp: (key: string, tracer: Tracer) => Step[] | undefined;
}

/** One explanation. What it has told once, it does not tell again. */
export class Tracer {
  readonly build: Build;
  readonly told = new Set<string>();
  readonly symbolsTold = new Set<string>();
  readonly #settings: TraceSettings;
  readonly #visited = new Map<CauseId, boolean>();
  #depth = 0;
  /** Counts the causes met that lead to an outside fact, told before or not. */
  #facts = 0;

  constructor(build: Build, settings: TraceSettings) {
    this.build = build;
    this.#settings = settings;
  }

  get keepsAll(): boolean {
    return this.#settings.all;
  }

  /** Whether this is the first time that `key` is told. */
  tells(key: string): boolean {
    return !this.told.has(key) && this.told.add(key).has(key);
  }

  follow(grounds: readonly Ground[]): Step[] {
    return grounds.flatMap((ground) => {
      if (typeof ground === 'number') return this.cause(ground);
      const steps = this.#settings.lookUp(ground.key, this);
      if (steps) this.#facts++;
      return steps ?? this.follow(ground.table);
    });
  }

  /** The steps for one cause: none if it rests on no outside fact. */
  cause(id: CauseId | undefined): Step[] {
    const cause = id === undefined ? undefined : this.build.causes[id];
    if (id === undefined || !cause || this.#depth > DEEPEST) return [];
    if (this.#visited.has(id)) {
      if (this.#visited.get(id)) this.#facts++;
      return [];
    }
    const facts = this.#facts;
    this.#depth++;
    const steps = this.#stepsOf(id, cause);
    this.#depth--;
    this.#visited.set(id, this.#facts > facts);
    return steps;
  }

  /** Why a part of the statement that `id` recorded has its value. */
  part(id: CauseId, node: Expression | undefined, value?: boolean): Step[] {
    const cause = this.build.causes[id] as Cause;
    const root = cause.place && this.build.code.siteAround(cause.place)?.root;
    if (!root || !node || this.#settings.all) return this.follow(cause.because);
    return this.follow(new Reading(this.build.causes, root, id).grounds(node, value));
  }

  /** As `part`, with the condition that let the statement run where nothing else explains it. */
  partOrGuard(id: CauseId, node: Expression | undefined, value?: boolean): Step[] {
    return this.#orGuard(this.build.causes[id] as Cause, () => this.part(id, node, value));
  }

  #orGuard({ under, detail, place }: Cause, explain: () => Step[]): Step[] {
    const facts = this.#facts;
    const steps = explain();
    if (this.#facts > facts && !this.#settings.all) return steps;
    // Something that is on needed every condition around it.
    const guards: CauseId[] = [];
    for (let guard = under; guard !== undefined; guard = this.build.causes[guard]?.under) {
      const needed = truthOfState(detail) === true && this.build.causes[guard]?.place?.file === place?.file;
      if (guard === under || needed || this.#settings.all) guards.push(guard);
    }
    return [...steps, ...this.follow(guards)];
  }

  #leaf(step: Step): Step[] {
    this.#facts++;
    return this.tells(step.text) ? [step] : [];
  }

  #stepsOf(id: CauseId, cause: Cause): Step[] {
    const { kind, text, detail, lookup, place } = cause;
    if (kind === 'option')
      return text === 'auto_features' && detail === 'auto'
        ? []
        : this.#leaf(optionStep({ build: this.build, all: this.keepsAll }, text, detail ?? '', place));
    const script = id < this.build.scriptCauses ? this.build.script : undefined;
    if (lookup && script) return this.#leaf(scriptCheckStep(script, id));
    if (lookup) return this.#leaf(lookupStep(cause, lookup));
    if (kind === 'kconfig') return this.#leaf({ text: `Kconfig chooses the devices of ${text}`, place, because: [] });
    if (kind === 'file') return this.#leaf({ text: `it reads ${text}`, place, because: [] });
    if (kind === 'file-test') return this.#leaf({ text, place, because: [] });
    if (kind === 'host' || kind === 'flag') {
      const fact = detail ? `${text}: ${detail}` : text;
      return this.#leaf({ text: fact, place, obstacle: fact, because: [] });
    }
    return cause.unless === undefined ? this.#statement(id, cause) : this.#unchanged(cause);
  }

  /** A variable that kept its value because a branch was not taken. */
  #unchanged({ because, unless, detail }: Cause): Step[] {
    const facts = this.#facts;
    const earlier = this.follow(because);
    // Branches that would only have replaced something that is on say nothing about why it is on.
    const stands = this.#facts > facts && truthOfState(detail) === true && !this.#settings.all;
    return stands ? earlier : [...earlier, ...this.cause(unless)];
  }

  #statement(id: CauseId, cause: Cause): Step[] {
    const { kind, text, detail, place } = cause;
    const { code, causes } = this.build;
    const site = place && code.siteAround(place);
    const node =
      kind === 'call' && place ? site?.nodes.find((part) => placeKey(part.place) === placeKey(place)) : site?.root;
    const appends = site?.statement.kind === 'assign' && site.statement.append && kind === 'assignment';
    const previous = appends
      ? cause.because.filter((id) => causes[id]?.kind === 'assignment' && causes[id].text === text)
      : [];
    // A second "not found" hides the search that failed first.
    const replaced = detail === 'not found' ? assignmentBefore(causes, text, id) : undefined;
    const failedBefore =
      replaced !== undefined && causes[replaced]?.detail === detail && causes[replaced]?.place?.file === place?.file;
    const earlier = this.follow(
      failedBefore && causes[replaced]?.because.some((read) => isLookup(causes[read] as Cause)) ? [replaced] : previous,
    );
    const value = kind === 'condition' ? text === 'true' : truthOfState(detail);
    const grounds = () =>
      site && node && !this.#settings.all ? new Reading(causes, site.root, id).grounds(node, value) : cause.because;
    const facts = this.#facts;
    const because = kind === 'call' ? this.follow(grounds()) : this.#orGuard(cause, () => this.follow(grounds()));
    if (this.#facts === facts || !place) return [...earlier, ...because];
    // The rounds of a loop, and the calls inside a statement, make one link.
    const sameLink = (step: Step): boolean =>
      step.code !== undefined && contains(site?.place ?? place, step.place) && site?.statement.kind !== 'foreach';
    const children = because.flatMap((step) => (sameLink(step) ? step.because : [step]));
    const isRepeat = kind === 'condition' && !this.tells(`${text} at ${placeKey(place)}`);
    // A list that only carries the one thing below it adds nothing.
    const carries =
      kind === 'assignment' &&
      detail === undefined &&
      !appends &&
      children.length === 1 &&
      children[0]?.code === undefined &&
      /^the targets/.test(children[0]?.text ?? '');
    if ((isRepeat || carries) && !this.#settings.all) return [...earlier, ...children];
    if (kind === 'condition')
      return [{ text: `this is ${text}:`, place, code: code.excerpt(place), because: children }];
    const shown =
      site?.statement.kind === 'foreach'
        ? { ...place, endLine: site.root.place.endLine, endColumn: site.root.place.endColumn }
        : place;
    const state = kind === 'assignment' && detail !== undefined ? `${text} is ${detail}:` : '';
    const holds = kind === 'assignment' ? value : undefined;
    const others = earlier.filter((step) => !sameLink(step));
    const rounds = earlier.filter(sameLink).flatMap((step) => step.because);
    return [
      ...others,
      { text: state, holds, place, code: code.excerpt(shown as typeof place), because: [...rounds, ...children] },
    ];
  }
}
