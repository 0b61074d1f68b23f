/** Gives each symbol its value, and keeps the rule that decided it. */
import { fail } from '../host/diagnostics.ts';
import type { KconfigSymbol, Model } from './model.ts';
import { type Condition, formatRule, type Rule } from './syntax.ts';

/** Symbols and operators that wait on one another. Real trees stay below 30. See docs/devices.md. */
const LONGEST_CHAIN = 1000;

export interface Verdict {
  readonly on: boolean;
  /** Absent when no rule applies. */
  readonly rule?: Rule | undefined;
}

/** Two demands on one symbol that disagree. */
export interface Conflict {
  readonly symbol: string;
  readonly on: Rule;
  readonly off: Rule;
}

export class Solution {
  readonly model: Model;
  /** In the order found, so the first follows from no other. */
  readonly conflicts: Conflict[] = [];
  readonly #verdicts = new Map<string, Verdict>();
  /** The symbols being decided, each with the rule that it waits on. */
  readonly #open = new Map<string, Rule | undefined>();
  #depth = 0;

  constructor(model: Model) {
    this.model = model;
    for (const name of model.symbols.keys()) this.verdict(name);
  }

  /** The symbols that are on and belong in the target's device list, sorted. */
  enabled(): string[] {
    const chosen = [...this.model.symbols.values()].filter(({ name, role }) => role === 'tree' && this.isOn(name));
    return chosen.map(({ name }) => name).sort();
  }

  isOn(name: string): boolean {
    return this.verdict(name).on;
  }

  verdict(name: string): Verdict {
    const known = this.#verdicts.get(name);
    if (known) return known;
    const symbol = this.model.symbols.get(name);
    if (!symbol) return { on: false };
    if (this.#open.has(name)) this.#refuseCycle(name);
    if (++this.#depth > LONGEST_CHAIN) {
      fail(`${name} ends a chain of more than ${LONGEST_CHAIN} symbols and operators`, { place: symbol.place });
    }
    const verdict = this.#decide(symbol);
    this.#depth--;
    this.#open.delete(name);
    this.#verdicts.set(name, verdict);
    return verdict;
  }

  holds(condition: Condition | undefined): boolean {
    if (!condition) return true;
    if (condition.kind === 'symbol') return this.isOn(condition.name);
    this.#depth++;
    const result =
      condition.kind === 'not'
        ? !this.holds(condition.operand)
        : condition.operands[condition.kind === 'and' ? 'every' : 'some']((operand) => this.holds(operand));
    this.#depth--;
    return result;
  }

  applies({ kind, by, condition }: Rule): boolean {
    if (kind === 'depends') return !this.holds(condition);
    return this.holds(condition) && (by === undefined || this.isOn(by));
  }

  /** Whether the mode of the configuration, and not the rule's own word, gives the value of this default. */
  overrides(rule: Rule): boolean {
    const { defaults, layer } = this.model.problem;
    const isDefault = rule.kind === 'default' || rule.kind === 'imply';
    return isDefault && defaults === (rule.value ? 'off' : 'on') && rule.place?.file !== layer;
  }

  #decide({ name, demands, defaults }: KconfigSymbol): Verdict {
    let on: Rule | undefined;
    let off: Rule | undefined;
    for (const rule of demands) {
      this.#open.set(name, rule);
      if (!this.applies(rule)) continue;
      if (!rule.value) off ??= rule;
      else if (!on || rule.kind === 'assign') on = rule;
    }
    if (on && off) this.conflicts.push({ symbol: name, on, off });
    if (on || off) return { on: on !== undefined, rule: on ?? off };
    for (const rule of defaults) {
      this.#open.set(name, rule);
      if (this.applies(rule)) return { on: rule.value !== this.overrides(rule), rule };
    }
    return { on: this.model.problem.defaults === 'on' };
  }

  #refuseCycle(name: string): never {
    const open = [...this.#open];
    const cycle = open.slice(open.findIndex(([symbol]) => symbol === name));
    return fail(`the value of ${name} depends on itself`, {
      place: this.model.symbols.get(name)?.place,
      notes: cycle.map(([symbol, rule], index) => ({
        message: `${symbol} waits for ${cycle[index + 1]?.[0] ?? name}${rule ? `: ${formatRule(rule)}` : ''}`,
        place: rule?.place,
      })),
      remedy: 'Remove one of these lines.',
    });
  }
}
