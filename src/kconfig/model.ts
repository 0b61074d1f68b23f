/** Gathers the rules of one device configuration under the symbols that they bear on. */
import { fail, type Place } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import type { KconfigSources } from './sources.ts';
import { type Rule, symbolsIn } from './syntax.ts';

/** All that decides one target's devices, as plain data. */
export interface Problem {
  /** What `default` and `imply` give: what they say, always off, or always on. */
  readonly defaults: 'written' | 'off' | 'on';
  /** Absolute paths. */
  readonly files: readonly string[];
  /** What the build description passes in. These symbols are no part of the result. */
  readonly given: readonly Rule[];
  /**
   * A Kconfig file laid over the tree's. Its `default` and `imply` lines come first and always count, and it may name
   * symbols that this tree lacks, which are off. Its own symbols are no part of the result.
   */
  readonly layer?: string | undefined;
  /** Assignments that replace any earlier one to the same symbol. */
  readonly choices?: readonly Rule[] | undefined;
}

export interface KconfigSymbol {
  readonly name: string;
  readonly place: Place;
  /** Assignments, `select` and `depends on`: all that apply must agree. */
  demands: Rule[];
  /** `default` and `imply`: without a demand, the first that applies counts. */
  readonly defaults: Rule[];
  /** `layer` for a bundle, `given` for a fact about the host or target. */
  role: 'tree' | 'layer' | 'given';
}

export interface Model {
  readonly problem: Problem;
  readonly symbols: ReadonlyMap<string, KconfigSymbol>;
  /** Every file that was read. */
  readonly files: readonly string[];
}

/** Rules that many targets share need their names checked only once for each set of declarations. */
const namesUsed = new WeakMap<object, Map<string, Rule>>();

function conditionNames(statements: readonly (Rule | { readonly kind: 'config' })[]): Map<string, Rule> {
  let names = namesUsed.get(statements);
  if (!names) {
    names = new Map();
    for (const rule of statements) {
      if (rule.kind !== 'config')
        for (const name of symbolsIn(rule.condition)) if (!names.has(name)) names.set(name, rule);
    }
    namesUsed.set(statements, names);
  }
  return names;
}

export function buildModel(problem: Problem, sources: KconfigSources): Model {
  const symbols = new Map<string, KconfigSymbol>();
  const layer = problem.layer === undefined ? undefined : sources.expand(problem.layer);
  const tree = problem.files.map((file) => sources.expand(file));
  const declared = (name: string, { place, origin }: Rule): KconfigSymbol =>
    symbols.get(name) ??
    fail(`${origin ? `${origin} names ${name}, but ` : ''}no Kconfig file declares ${origin ? 'it' : name}`, {
      place,
      remedy: didYouMean(name, symbols.keys()) ?? 'See "tsconfigure kconfig" for the symbols of this tree.',
    });
  const add = (rule: Rule): void => {
    const symbol = declared(rule.symbol, rule);
    (rule.kind === 'default' || rule.kind === 'imply' ? symbol.defaults : symbol.demands).push(rule);
  };

  for (const part of layer ? [...tree, layer] : tree) {
    for (const statement of part.statements) {
      if (statement.kind !== 'config' || symbols.has(statement.symbol)) continue;
      const { symbol: name, place } = statement;
      symbols.set(name, { name, place, demands: [], defaults: [], role: part === layer ? 'layer' : 'tree' });
    }
  }
  for (const rule of layer?.statements ?? []) if (rule.kind !== 'config' && symbols.has(rule.symbol)) add(rule);
  for (const { statements } of tree) {
    for (const rule of statements) if (rule.kind !== 'config') add(rule);
    for (const [name, rule] of conditionNames(statements)) declared(name, rule);
  }
  for (const rule of problem.choices ?? []) {
    const symbol = declared(rule.symbol, rule);
    symbol.demands = [rule, ...symbol.demands.filter(({ kind }) => kind !== 'assign')];
  }
  for (const rule of problem.given) {
    add(rule);
    declared(rule.symbol, rule).role = 'given';
  }
  return { problem, symbols, files: [...new Set([...tree, ...(layer ? [layer] : [])].flatMap(({ files }) => files))] };
}
