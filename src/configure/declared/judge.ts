/** Decides checks. Each starts as soon as it is asked for, and waits only for those that it names. */

import { fail } from '../../host/diagnostics.ts';
import { listOf } from '../flags/settings.ts';
import { asOneWord } from '../script/escaping.ts';
import {
  acceptedFlags,
  describeSuccess,
  examine,
  type Fields,
  type Finding,
  mergeFields,
  type Refusal,
} from './probing.ts';
import { blameCheck } from './references.ts';
import { factOf, fieldOf, type Surroundings, type Verdict } from './surroundings.ts';
import type { Attempt, Check, Condition, Effects } from './types.ts';
import { wishOf } from './wishes.ts';

export interface Outcome {
  readonly check: Check;
  readonly found: boolean;
  readonly fields: Fields;
  readonly effects: readonly Effects[];
  readonly reason: Refusal;
  readonly flag: string | undefined;
  /** `own`: the user must act. `inherited`: that will also mend this check. */
  readonly error?: 'own' | 'inherited' | undefined;
}

const FIELD = /\{([\w.:|/ -]+)\}/g;
const WITH_KIND = /^([^:]*):(.*)$/s;
const NO_FIELDS = { cflags: '', libs: '', version: '', program: '', accepted: '' };

function ownField(name: string, fields: Fields): string | undefined {
  const [major = '', minor = '', micro = ''] = fields.version?.split('.') ?? [];
  const versionCode = `${major}${minor.padStart(2, '0')}${micro.padStart(2, '0')}`;
  return new Map(Object.entries({ ...NO_FIELDS, ...fields, major, versionCode })).get(name);
}

export class Judge {
  readonly #checks: readonly Check[];
  readonly #surroundings: Surroundings;
  readonly #outcomes = new Map<Check, Promise<Outcome | undefined>>();

  constructor(checks: readonly Check[], surroundings: Surroundings) {
    this.#checks = checks;
    this.#surroundings = surroundings;
  }

  /** Those that apply. Their order, and the error that is reported, do not depend on timing. */
  async decideAll(): Promise<Outcome[]> {
    const results = await Promise.allSettled(this.#checks.map((check) => this.#outcome(check)));
    return results.flatMap((result) => {
      if (result.status === 'rejected') throw result.reason;
      return result.value ?? [];
    });
  }

  /** The result is escaped as a script's values are. */
  async fill(template: string, own: Fields): Promise<string> {
    const values: string[] = [];
    for (const [, field = ''] of template.matchAll(FIELD)) values.push(await this.#field(field, own));
    return template.replace(FIELD, () => values.shift() ?? '');
  }

  #outcome(check: Check): Promise<Outcome | undefined> {
    const outcome = this.#outcomes.get(check) ?? this.#decide(check).catch((error) => blameCheck(error, check));
    this.#outcomes.set(check, outcome);
    return outcome;
  }

  #scriptHasFound(name: string): boolean {
    return (
      this.#surroundings.script.hasFound(name) ??
      fail(`a check depends on ${name}: there is no such check, and this tree's configure has no variable for it`, {
        remedy: `Declare a check named ${name}, or ask for a variable of the script with set:NAME=VALUE.`,
      })
    );
  }

  async #field(field: string, own: Fields): Promise<string> {
    const [, kind, argument = ''] = WITH_KIND.exec(field) ?? [];
    if (kind === 'list') return (await this.#foundWords(argument)).join(' ');
    if (kind) return fieldOf(this.#surroundings, kind, argument);
    const [name = '', owner] = field.split('.').reverse();
    const fields = owner === undefined ? own : await this.#fieldsOf(owner, name);
    return ownField(name, fields) ?? fail(`a check uses {${field}}, which is no field`);
  }

  async #fieldsOf(owner: string, wanted: string): Promise<Fields> {
    const check = this.#checks.find(({ name }) => name === owner);
    if (check) return (await this.#outcome(check))?.fields ?? {};
    if (!this.#scriptHasFound(owner)) return {};
    const name = wanted === 'major' || wanted === 'versionCode' ? 'version' : wanted;
    const value = this.#surroundings.script.field(owner, name);
    // A library may need no flags.
    if (value === undefined && name !== 'cflags' && name !== 'libs') {
      fail(`a check uses {${owner}.${wanted}}, and this tree's configure has no variable ${owner}_${name}`, {
        remedy: `Declare a check named ${owner}, or name the variable with {set:NAME}.`,
      });
    }
    return { [name]: value ?? '' };
  }

  /** The members of a list, without those whose checks say no. */
  async #foundWords(setting: string): Promise<string[]> {
    const words = listOf(this.#surroundings.script.value(setting) ?? '').map((word) => word.replace(/^try-/, ''));
    const refused = (await this.decideAll()).filter(({ check, found }) => !found && check.listed?.setting === setting);
    return words.filter((word) => !refused.some(({ check }) => check.listed?.word === word));
  }

  async #holds(condition: Condition): Promise<Verdict> {
    if (typeof condition === 'boolean') return { holds: condition, text: 'the config file has it so' };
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
    return { ...verdicts[0], holds: !decisive, text: [...new Set(verdicts.map(({ text }) => text))].join(' and ') };
  }

  async #fact(fact: string): Promise<Verdict> {
    const [, kind, value = ''] = WITH_KIND.exec(fact) ?? [];
    if (kind !== undefined) return factOf(this.#surroundings, kind, value);
    const check = this.#checks.find(({ name }) => name === fact);
    if (!check) {
      const holds = this.#scriptHasFound(fact);
      return { holds, text: `${fact} is ${holds ? 'on' : 'off'} in this tree's configure` };
    }
    const outcome = await this.#outcome(check);
    if (!outcome) return { holds: false, text: `the check ${fact} does not apply to this tree` };
    const { found, reason, flag, error } = outcome;
    const text = `${fact} is ${found ? 'on' : `off (${reason.text})`}`;
    return { ...reason, also: [], holds: found, text, flag, failed: error !== undefined };
  }

  async #try(attempt: Attempt, required: boolean, outer: Fields): Promise<Finding> {
    const fill = (template: string): Promise<string> => this.fill(template, outer);
    // As in pkg-config's output, a backslash keeps a space within its word.
    const fillFlags = (template: string): Promise<string> => fill(template.replaceAll('\\ ', asOneWord(' ')));
    const { packages, runs, program, cflags, libs } = attempt;
    const filled = {
      ...(packages && { packages: await Promise.all(packages.map(fill)) }),
      ...(runs && { runs: await Promise.all(runs.map(fill)) }),
      ...(program && { program: await fill(program) }),
      ...(cflags && { cflags: await fillFlags(cflags) }),
      ...(libs && { libs: await fillFlags(libs) }),
    };
    return examine(this.#surroundings.bench, { ...attempt, ...filled }, required);
  }

  async #search(check: Check, required: boolean): Promise<Finding & { readonly chosen?: Attempt }> {
    const own = await this.#try(check, required, {});
    if ('refusal' in own) return own;
    const accepted = await acceptedFlags(this.#surroundings.bench, await this.fill(check.accepts ?? '', {}));
    const fields = { ...own.fields, accepted };
    if (!check.either) return { fields };
    let first: Finding | undefined;
    let excluded: Verdict | undefined;
    for (const chosen of check.either) {
      const verdict = await this.#holds(chosen.when ?? true);
      if (!verdict.holds) {
        excluded ??= verdict;
        continue;
      }
      const finding = await this.#try(chosen, required, fields);
      if ('fields' in finding) return { fields: mergeFields(fields, finding.fields), chosen };
      first ??= finding;
    }
    return first ?? { refusal: excluded ?? { text: 'no way to provide it fits this host' } };
  }

  /** Nothing, for a check that does not apply. */
  async #decide(check: Check): Promise<Outcome | undefined> {
    if (!(await this.#holds(check.applies ?? true)).holds) return undefined;
    const wish = wishOf(this.#surroundings, check);
    const no = (reason: Refusal, flag: string | undefined, error?: Outcome['error']): Outcome => {
      const effects = check.otherwise ? [check.otherwise] : [];
      return { check, found: false, fields: {}, effects, reason, flag, error };
    };
    const when = await this.#holds(check.when ?? true);
    if (!when.holds) return no(when, when.flag);
    const required = (await this.#holds(check.required ?? false)).holds;
    if (wish.state === 'off') return no({ text: wish.text }, wish.flag, required ? 'own' : undefined);
    if (wish.state === 'auto' && !required) {
      const auto = await this.#holds(check.auto ?? true);
      if (!auto.holds) return no(auto, auto.flag);
    }
    const isAskedFor = wish.state === 'on' && (wish.flag !== undefined || check.listed !== undefined);
    const error = required || (isAskedFor && !check.lenient) ? 'own' : undefined;
    const ready = await this.#holds(check.needs ?? true);
    if (!ready.holds) return no(ready, wish.flag ?? ready.flag, error && ready.failed ? 'inherited' : error);
    const finding = await this.#search(check, required);
    if ('refusal' in finding) return no(finding.refusal, wish.flag, error);

    const effects = finding.chosen ? [check, finding.chosen] : [check];
    const grounds = [...effects.map(describeSuccess).reverse(), wish.flag && `${wish.flag} was given`];
    const text = grounds.find(Boolean) ?? (check.when ? when.text : `the config file declares ${check.name}`);
    return { check, found: true, fields: finding.fields, effects, reason: { text }, flag: wish.flag ?? when.flag };
  }
}
