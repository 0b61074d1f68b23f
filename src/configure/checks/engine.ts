/** Decides checks. Each starts as soon as it is asked for and waits only for those that it names. */

import { fail } from '../../host/diagnostics.ts';
import type { Attempt, Check, Condition, Effects, Probe } from '../declared/types.ts';
import { type Catalogue, factsOf } from './catalogue.ts';
import { acceptedFlags, type Bench, examine, type Fields, type Finding, mergeFields, type Refusal } from './probing.ts';
import type { Settings } from './shell/settings.ts';
import type { Surroundings, Verdict } from './surroundings.ts';

export interface Outcome {
  readonly check: Check;
  readonly found: boolean;
  readonly fields: Fields;
  readonly effects: readonly Effects[];
  /** Why it came out so: a clause that can follow "because". */
  readonly reason: Refusal;
  readonly flag?: string | undefined;
  /** The checks whose answers decided it. */
  readonly needs: readonly string[];
  /** `own`: the user must act. `inherited`: that will also mend this check. */
  readonly error?: 'own' | 'inherited' | undefined;
}

/** What the user, or else the tree, wants of a check. */
interface Wish {
  readonly state: 'on' | 'off' | 'auto';
  readonly flag?: string | undefined;
}

const FIELD = /\{([\w.:|/ -]+)\}/g;

export const listOf = (settings: Settings, name: string): string[] => settings.get(name)?.match(/[^\s,]+/g) ?? [];

export class Engine {
  readonly #catalogue: Catalogue;
  readonly #surroundings: Surroundings;
  readonly bench: Bench;
  readonly #outcomes = new Map<string, Promise<Outcome>>();

  constructor(catalogue: Catalogue, surroundings: Surroundings) {
    this.#catalogue = catalogue;
    this.#surroundings = surroundings;
    this.bench = surroundings.bench(async (name) => (await this.outcomeOf(name))?.found === true);
  }

  /** In the order of their declaration, whatever the order in which they finish. */
  async decideAll(): Promise<Outcome[]> {
    const results = await Promise.allSettled(this.#catalogue.expected.map((check) => this.#outcome(check)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    const asked = this.#catalogue.all.flatMap(({ name }) => this.#outcomes.get(name) ?? []);
    return Promise.all(asked);
  }

  /** Nothing for a check that the tree does not expect. */
  outcomeOf(name: string): Promise<Outcome> | undefined {
    const check = this.#catalogue.find(name);
    return check && this.#outcome(check);
  }

  async fill(template: string, own: Fields): Promise<string> {
    if (!template.includes('{')) return template;
    const values = await Promise.all(Array.from(template.matchAll(FIELD), ([, field = '']) => this.#field(field, own)));
    return template.replace(FIELD, () => values.shift() ?? '');
  }

  async #field(field: string, own: Fields): Promise<string> {
    const [, kind, argument = ''] = /^(\w+):(.*)/.exec(field) ?? [];
    if (kind === 'list') return (await this.#foundWords(argument)).join(' ');
    if (kind) return this.#surroundings.field(kind, argument);
    const [name = '', check] = field.split('.').reverse();
    const fields = check === undefined ? own : ((await this.outcomeOf(check))?.fields ?? {});
    const [major = '', minor = '', micro = ''] = fields.version?.split('.') ?? [];
    const derived = { major, versionCode: `${major}${minor.padStart(2, '0')}${micro.padStart(2, '0')}` };
    const known: Readonly<Record<string, string>> = {
      cflags: '',
      libs: '',
      version: '',
      program: '',
      accepted: '',
      ...fields,
      ...derived,
    };
    return Object.hasOwn(known, name) ? (known[name] ?? '') : fail(`a check uses {${field}}, which is no field`);
  }

  /** The members of a list setting whose checks said yes, in the user's order. */
  async #foundWords(setting: string): Promise<string[]> {
    const words = listOf(this.#surroundings.settings, setting).map((word) => word.replace(/^try-/, ''));
    const checks = this.#catalogue.expected.filter(({ listed }) => listed?.setting === setting);
    const outcomes = await Promise.all(checks.map((check) => this.#outcome(check)));
    return words.filter((word) => outcomes.some(({ check, found }) => found && check.listed?.word === word));
  }

  #outcome(check: Check): Promise<Outcome> {
    const outcome = this.#outcomes.get(check.name) ?? this.#decide(check);
    this.#outcomes.set(check.name, outcome);
    return outcome;
  }

  #wish({ flag: name, listed, name: checkName }: Check): Wish {
    const { settings, outline, args } = this.#surroundings;
    if (listed) {
      const words = listOf(settings, listed.setting);
      const state = words.includes(listed.word) ? 'on' : words.includes(`try-${listed.word}`) ? 'auto' : 'off';
      return { state, flag: settings.flagOf(listed.setting) };
    }
    const toggle = name === undefined ? undefined : outline.switchFor(name);
    if (!toggle) {
      const mine = this.#catalogue.isDeclared(checkName) && name !== undefined;
      const flag = mine ? args.findLast((arg) => arg === `--enable-${name}` || arg === `--disable-${name}`) : undefined;
      return { state: flag === undefined ? 'auto' : flag.startsWith('--enable') ? 'on' : 'off', flag };
    }
    const value = settings.get(toggle.setting) ?? '';
    const state = value === toggle.on ? 'on' : value === toggle.off || toggle.off === undefined ? 'off' : 'auto';
    return { state, flag: settings.flagOf(toggle.setting) };
  }

  async #holds(condition: Condition): Promise<Verdict> {
    if (typeof condition === 'boolean') return { holds: condition, text: 'it is off unless a flag turns it on' };
    if (typeof condition === 'string') {
      const verdict = await this.#fact(condition.replace(/^!/, ''));
      return condition.startsWith('!') ? { ...verdict, holds: !verdict.holds } : verdict;
    }
    const [members, decisive] = 'any' in condition ? [condition.any, true] : [condition, false];
    const verdicts: Verdict[] = [];
    for (const member of members) {
      const verdict = await this.#holds(member);
      if (verdict.holds === decisive) return verdict;
      verdicts.push(verdict);
    }
    // What the script says only tells releases apart, and is no news to a user.
    const telling = verdicts.filter(({ aboutScript }) => !aboutScript);
    const text = [...new Set(telling.map((verdict) => verdict.text))].join(' and ');
    return { ...(telling[0] ?? verdicts[0]), holds: !decisive, text: text || (verdicts[0]?.text ?? '') };
  }

  async #fact(fact: string): Promise<Verdict> {
    if (fact.includes(':')) return this.#surroundings.fact(fact);
    const outcome = await this.outcomeOf(fact);
    if (!outcome) return { holds: false, text: `this tree's configure does not look for ${fact}`, aboutScript: true };
    const { found, reason, flag, error } = outcome;
    const text = `${fact} is ${found ? 'on' : `off (${reason.text})`}`;
    return {
      holds: found,
      text,
      flag,
      detail: reason.detail,
      requirement: reason.requirement,
      failed: error !== undefined,
    };
  }

  async #try(attempt: Attempt, required: boolean, outer: Fields): Promise<Finding> {
    const fill = (template: string): Promise<string> => this.fill(template, outer);
    const fillAll = (templates: readonly string[]): Promise<string[]> => Promise.all(templates.map(fill));
    const { packages, runs, program, cflags, libs } = attempt;
    const probe: Probe = {
      ...attempt,
      ...(packages && { packages: (await fillAll(packages)).map((text) => this.#surroundings.withMinimum(text)) }),
      ...(runs && { runs: await fillAll(runs) }),
      ...(program && { program: await fill(program) }),
      ...(cflags && { cflags: await fill(cflags) }),
      ...(libs && { libs: await fill(libs) }),
    };
    return examine(this.bench, probe, required);
  }

  async #search(check: Check, required: boolean): Promise<Finding & { readonly chosen?: Attempt }> {
    const own = await this.#try(check, required, {});
    if ('refusal' in own) return own;
    if (check.accepts !== undefined) {
      const accepted = await acceptedFlags(this.bench, (await this.fill(check.accepts, {})).match(/\S+/g) ?? []);
      return { fields: { ...own.fields, accepted }, text: 'the compiler was asked about each flag' };
    }
    if (!check.either) return own;
    let first: Finding | undefined;
    let excluded: Verdict | undefined;
    for (const chosen of check.either) {
      const verdict = await this.#holds(chosen.when ?? true);
      if (!verdict.holds) {
        // A flag that rules an attempt out tells more than the host does.
        if (!verdict.aboutScript && (!excluded || (verdict.flag && !excluded.flag))) excluded = verdict;
        continue;
      }
      const finding = await this.#try(chosen, required, own.fields);
      if ('fields' in finding) {
        const text = finding.text || own.text || (chosen.when === undefined ? '' : verdict.text);
        return { fields: mergeFields(own.fields, finding.fields), text, chosen };
      }
      first ??= finding;
    }
    return first ?? { refusal: excluded ?? { text: 'no way to provide it fits this host' } };
  }

  async #decide(check: Check): Promise<Outcome> {
    const wish = this.#wish(check);
    const named = [check.when, check.needs, check.auto].flatMap(factsOf).map((fact) => fact.replace(/^!/, ''));
    const needs = [...new Set(named)].filter((name) => this.#catalogue.find(name));
    const no = (reason: Refusal, flag = wish.flag, error?: Outcome['error']): Outcome => ({
      check,
      found: false,
      fields: {},
      effects: check.otherwise ? [check.otherwise] : [],
      reason,
      flag,
      needs,
      error,
    });
    const when = await this.#holds(check.when ?? true);
    if (!when.holds) return no(when, when.flag);
    const required = (await this.#holds(check.required ?? false)).holds;
    if (wish.state === 'off') {
      const text = check.listed
        ? `the list in ${check.listed.setting} leaves it out`
        : wish.flag
          ? `${wish.flag} was given`
          : 'this tree leaves it off by default';
      return no({ text }, wish.flag, required ? 'own' : undefined);
    }
    const demanded =
      required || (wish.state === 'on' && (wish.flag !== undefined || check.listed !== undefined) && !check.lenient);
    const auto = wish.state === 'auto' && !required ? await this.#holds(check.auto ?? true) : undefined;
    if (auto?.holds === false) return no(auto, auto.flag);
    const ready = await this.#holds(check.needs ?? true);
    if (!ready.holds)
      return no(ready, wish.flag ?? ready.flag, demanded ? (ready.failed ? 'inherited' : 'own') : undefined);
    const finding = await this.#search(check, required);
    if ('refusal' in finding) return { ...no(finding.refusal, wish.flag, demanded ? 'own' : undefined), needs: [] };
    const conditions = [check.when && !check.listed && when, check.auto && auto, check.needs && ready];
    const grounds = conditions.flatMap((verdict) => (verdict && !verdict.aboutScript ? verdict.text : []));
    const text = wish.flag
      ? `${wish.flag} was given`
      : grounds.join(' and ') || `${check.name} is on by default in this tree`;
    const effects = finding.chosen ? [check, finding.chosen] : [check];
    return {
      check,
      found: true,
      fields: finding.fields,
      effects,
      reason: { text: finding.text || text },
      flag: wish.flag ?? when.flag,
      needs,
    };
  }
}
