/** Finds the changes that turn a Kconfig symbol on, by solving the configurations that they would give. */
import { DiagnosticError } from '../../host/diagnostics.ts';
import { readText } from '../../host/files.ts';
import { buildModel, type Problem } from '../../kconfig/model.ts';
import type { DeviceConfiguration } from '../../kconfig/recorded.ts';
import { BUNDLES } from '../../kconfig/selection.ts';
import { Solution } from '../../kconfig/solver.ts';
import { KconfigSources } from '../../kconfig/sources.ts';
import type { Rule } from '../../kconfig/syntax.ts';
import type { Build } from '../build.ts';
import type { SymbolLead } from '../steps.ts';
import { type Candidate, type Change, withFlag } from './changes.ts';
import { allDeviceConfigurations } from './other-targets.ts';
import { byNearness } from './targets.ts';
import type { Trials } from './trials.ts';

export class SymbolPlanner {
  readonly #trials: Trials;
  readonly #sources = new KconfigSources(readText);
  readonly #solutions = new Map<Problem, Solution | undefined>();
  #others: { readonly all: readonly DeviceConfiguration[] | undefined } | undefined;

  constructor(trials: Trials) {
    this.#trials = trials;
  }

  /** Whether it has seen every system target, so that to try one for a symbol would add nothing. */
  get knowsAllTargets(): boolean {
    return this.#others?.all !== undefined;
  }

  /** `build` is where the lead was found. A target that has the symbol by default is the surest to link and start. */
  async *candidates(build: Build, lead: SymbolLead, mayAddTarget: boolean): AsyncGenerator<Candidate> {
    const byName = this.#byName(build, lead);
    const isContradicted = lead.needs.length > 0 && !byName;
    if (mayAddTarget && (lead.isForeign || isContradicted)) {
      this.#others ??= { all: await allDeviceConfigurations(this.#trials) };
      const all = this.#others.all ?? [];
      const own = all.find(({ target }) => target === lead.target)?.problem;
      const isOwn = byName && own && this.#solve({ ...own, defaults: 'written' })?.isOn(lead.name);
      if (!isOwn) yield* this.#byTarget(build, lead, all);
    }
    if (byName) yield byName;
  }

  /** Nothing if the problem has no solution. */
  #solve(problem: Problem): Solution | undefined {
    try {
      const solution = new Solution(buildModel(problem, this.#sources));
      return solution.conflicts.length === 0 ? solution : undefined;
    } catch (error) {
      if (error instanceof DiagnosticError) return undefined;
      throw error;
    }
  }

  #hasByDefault(problem: Problem, name: string): boolean {
    if (!this.#solutions.has(problem)) this.#solutions.set(problem, this.#solve(problem));
    return this.#solutions.get(problem)?.isOn(name) ?? false;
  }

  #canHave(problem: Problem, names: readonly string[]): boolean {
    const asked = names.map((symbol): Rule => ({ kind: 'assign', symbol, value: true }));
    return this.#solve({ ...problem, layer: BUNDLES, choices: [...(problem.choices ?? []), ...asked] }) !== undefined;
  }

  #byName(build: Build, { target, needs }: SymbolLead): Candidate | undefined {
    const { problem } = build.devices(target).model;
    if (needs.length === 0 || !this.#canHave(problem, needs)) return undefined;
    const arch = build.systemTargets.length > 1 ? target : undefined;
    return { changes: [devicesFlag(problem, needs, arch)], isProven: !problem.layer };
  }

  *#byTarget(build: Build, { name }: SymbolLead, all: readonly DeviceConfiguration[]): Generator<Candidate> {
    const others = all.filter(({ target }) => !build.systemTargets.includes(target));
    const sorted = byNearness(build, others, ({ target }) => target);
    const [own] = build.record.devices;
    const usual = sorted.find(({ problem }) => this.#hasByDefault(problem, name));
    if (usual) {
      const changes: Change[] = [{ kind: 'target', name: usual.target }];
      yield { changes, isProven: own !== undefined && !own.problem.layer };
    }
    const able = usual ?? sorted.find(({ problem }) => this.#wouldHave(problem, name));
    if (able) {
      const flag = devicesFlag(own?.problem ?? able.problem, [name], able.target);
      yield { changes: [{ kind: 'target', name: able.target }, flag] };
    }
  }

  /** Whether a target lacks it only because its defaults are off, or because nothing asks for it. */
  #wouldHave(problem: Problem, name: string): boolean {
    if (problem.defaults === 'off') return this.#solve({ ...problem, defaults: 'written' })?.isOn(name) ?? false;
    const rules = this.#solutions.get(problem)?.model.symbols.get(name)?.demands ?? [];
    return rules.some(({ kind }) => kind === 'depends') && this.#canHave(problem, [name]);
  }
}

/** A list that starts from nothing goes on doing so. `target` is given where there are several. */
function devicesFlag({ layer, defaults }: Problem, names: readonly string[], target: string | undefined): Change {
  const prefix = target === undefined ? '' : `${target.replace(/-softmmu$/, '')}:`;
  const base = layer && defaults === 'off' ? [] : ['default'];
  return withFlag(`--devices=${[...base, ...names.map((name) => prefix + name)].join(',')}`);
}
