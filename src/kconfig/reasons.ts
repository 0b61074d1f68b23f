/** Puts the solver's verdicts into words. */
import type { Note, Place } from '../host/diagnostics.ts';
import type { Solution } from './solver.ts';
import { type Condition, formatCondition, formatRule, type Rule } from './syntax.ts';

/** One link of a chain. It follows from its `because`. */
export interface Reason {
  readonly symbol: string;
  readonly rule?: Rule | undefined;
  readonly text: string;
  readonly place?: Place | undefined;
  readonly because: readonly Reason[];
}

/** The symbols that give a condition its value: one is enough for an `||` that holds or an `&&` that fails. */
export function decidingSymbols(solution: Solution, condition: Condition | undefined): string[] {
  if (!condition) return [];
  if (condition.kind === 'symbol') return [condition.name];
  if (condition.kind === 'not') return decidingSymbols(solution, condition.operand);
  const decisive = condition.operands.find((operand) => solution.holds(operand) === (condition.kind === 'or'));
  return (decisive ? [decisive] : condition.operands).flatMap((operand) => decidingSymbols(solution, operand));
}

/** Of a `depends on` that fails, every part that does: all of them must change. */
function unmetSymbols(solution: Solution, condition: Condition | undefined): string[] {
  if (condition?.kind !== 'and') return decidingSymbols(solution, condition);
  return condition.operands.flatMap((operand) => (solution.holds(operand) ? [] : unmetSymbols(solution, operand)));
}

/** `A, B and 3 more` */
export function someOf(names: readonly string[], most = 4): string {
  const shown = names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : (shown[0] ?? '');
}

function sentence(solution: Solution, rule: Rule): string {
  const { kind, symbol, by, value, condition, origin } = rule;
  const guard = condition ? ` if ${formatCondition(condition)}` : '';
  if (kind === 'assign')
    return origin ? `${origin} sets ${formatRule(rule)}` : `the device file sets ${formatRule(rule)}`;
  if (kind === 'depends') return `${symbol} ${formatRule(rule)}, which does not hold`;
  const said =
    kind === 'default'
      ? `${symbol} is ${value ? 'on' : 'off'} by default${guard}`
      : `${by} ${kind === 'select' ? 'selects' : 'implies'} ${symbol}${guard}`;
  return solution.overrides(rule) ? `${said}, but default devices are ${value ? 'left out' : 'all on'}` : said;
}

/** Builds chains. A symbol that an earlier chain has explained is not explained again. */
export class Reasons {
  readonly #solution: Solution;
  readonly #told: Set<string>;

  constructor(solution: Solution, told = new Set<string>()) {
    this.#solution = solution;
    this.#told = told;
  }

  /** Why this rule applies. */
  ofRule(rule: Rule): Reason {
    const solution = this.#solution;
    this.#told.add(rule.symbol);
    const deciding = (rule.kind === 'depends' ? unmetSymbols : decidingSymbols)(solution, rule.condition);
    const names = solution.overrides(rule) ? [] : [...(rule.by === undefined ? [] : [rule.by]), ...deciding];
    return { symbol: rule.symbol, rule, text: sentence(solution, rule), place: rule.place, because: this.#of(names) };
  }

  ofSymbol(name: string): Reason {
    const solution = this.#solution;
    const { on, rule } = solution.verdict(name);
    if (rule) return this.ofRule(rule);
    this.#told.add(name);
    const symbol = solution.model.symbols.get(name);
    const leaf = (text: string): Reason => ({ symbol: name, text, place: symbol?.place, because: [] });
    if (!symbol) return leaf(`this tree has no ${name}`);
    if (on) return leaf(`${name} is on, as all default devices are`);
    const idle = [...symbol.defaults, ...symbol.demands].filter(({ value }) => value);
    const own = idle.find(({ kind }) => kind === 'default');
    // Of those that could ask for it, one that nothing rules out says the most.
    const first = own ?? idle.find(({ by = '' }) => solution.verdict(by).rule?.kind !== 'depends') ?? idle[0];
    if (!first) return leaf(`nothing sets ${name}, and it has no default`);
    const askers = [...new Set(idle.flatMap(({ by }) => by ?? []))];
    const blockers = first.by !== undefined && !solution.isOn(first.by) ? [first.by] : [];
    const text =
      own?.condition !== undefined
        ? `${name} is on by default only if ${formatCondition(own.condition)}, which does not hold`
        : `nothing that is on asks for ${name}; ${someOf(askers)} can`;
    const because = this.#of(blockers.length > 0 ? blockers : decidingSymbols(solution, first.condition));
    return { symbol: name, text, place: first.place, because };
  }

  #of(names: readonly string[]): Reason[] {
    return names.flatMap((name) => (this.#told.has(name) ? [] : [this.ofSymbol(name)]));
  }
}

export function flatten(reason: Reason): Reason[] {
  return [reason, ...reason.because.flatMap(flatten)];
}

export function asNotes(reason: Reason): Note[] {
  return flatten(reason).map(({ text, place }) => ({ message: text, place }));
}
