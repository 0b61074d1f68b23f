/** Which checks a tree expects, told from its script alone. */

import { fail } from '../../host/diagnostics.ts';
import type { Attempt, Check, Condition, Effects } from '../declared/types.ts';
import type { Outline } from './outline.ts';

export function factsOf(condition: Condition | undefined): string[] {
  if (condition === undefined || typeof condition === 'boolean') return [];
  return typeof condition === 'string'
    ? [condition]
    : ('any' in condition ? condition.any : condition).flatMap(factsOf);
}

const attemptsOf = (check: Check): Attempt[] => [check, ...(check.either ?? [])];
export const effectsOf = (check: Check): Effects[] => [...attemptsOf(check), check.otherwise ?? {}];

/** `NAME=VALUE`, or `NAME` for `NAME=y`. */
export function splitVariable(text: string): [name: string, value: string] {
  const at = text.indexOf('=');
  return at < 0 ? [text, 'y'] : [text.slice(0, at), text.slice(at + 1)];
}

export const variablesOf = (check: Check): string[] => [
  ...new Set(effectsOf(check).flatMap(({ provides = [] }) => provides.map((text) => splitVariable(text)[0]))),
];

/** `MARKER`, or `MARKER <- WORDS`. */
export function splitMarker(text: string): [marker: string, words: string | undefined] {
  const [marker = '', words] = text.split(' <- ');
  return [marker, words];
}

export const markersOf = (check: Check): string[] =>
  effectsOf(check).flatMap(({ addsAsScript = [] }) => addsAsScript.map((text) => splitMarker(text)[0]));

const probeTemplatesOf = (check: Check): unknown[] => [
  check.accepts,
  attemptsOf(check).map(({ packages, runs, program, cflags, libs }) => [packages, runs, program, cflags, libs]),
];

/** Those of `{NAME.field}`. */
const checksNamedIn = (templates: readonly unknown[]): string[] =>
  Array.from(JSON.stringify(templates).matchAll(/\{([\w-]+)\./g), ([, name = '']) => name);

/** The checks that must be decided before this one. */
function prerequisitesOf(check: Check): string[] {
  const conditions = [check.needs, check.auto, check.required, ...attemptsOf(check).map(({ when }) => when)];
  const named = conditions.flatMap(factsOf).flatMap((fact) => (fact.includes(':') ? [] : fact.replace(/^!/, '')));
  return [...named, ...checksNamedIn(probeTemplatesOf(check))];
}

/** False for a check that only passes on a flag or a fact. */
export const looksAtMachine = (check: Check): boolean =>
  attemptsOf(check).some(
    (probe) => probe.packages ?? probe.headers ?? probe.functions ?? probe.program ?? probe.links ?? probe.compiles,
  );

/** A check that only answers the questions of others. */
const isHelper = (check: Check): boolean =>
  check.applies === undefined && check.flag === undefined && variablesOf(check).length + markersOf(check).length === 0;

/** Answers `script:` and `writes:`; nothing for any other fact. */
export function scriptFact(outline: Outline, fact: string): boolean | undefined {
  if (fact.startsWith('script:')) return outline.mentions(fact.slice('script:'.length));
  return fact.startsWith('writes:') ? outline.writes(fact.slice('writes:'.length)) : undefined;
}

function holdsOfScript(outline: Outline, condition: Condition, check: Check): boolean {
  if (typeof condition === 'boolean') return condition;
  const holds = (member: Condition): boolean => holdsOfScript(outline, member, check);
  if (typeof condition !== 'string') return 'any' in condition ? condition.any.some(holds) : condition.every(holds);
  if (condition.startsWith('!')) return !holds(condition.slice(1));
  return (
    scriptFact(outline, condition) ??
    fail(`the check ${check.name} has "${condition}" under "applies", which takes only script: and writes:`, {
      remedy: 'Move it to "when".',
    })
  );
}

export class Catalogue {
  /** Built-in checks, then declared ones. */
  readonly all: readonly Check[];
  readonly expected: readonly Check[];
  readonly #usable = new Map<string, Check>();
  readonly #declared: ReadonlySet<string>;

  /** A declared check takes the place of a built-in one of the same name. */
  constructor(outline: Outline, builtIn: readonly Check[], declared: readonly Check[]) {
    this.#declared = new Set(declared.map(({ name }) => name));
    this.all = [...new Map([...builtIn, ...declared].map((check) => [check.name, check])).values()];
    this.expected = this.all.filter((check) => {
      if (check.applies !== undefined) return holdsOfScript(outline, check.applies, check);
      const variables = variablesOf(check);
      if (this.isDeclared(check.name)) return true;
      if (variables.length > 0) return variables.some((name) => outline.writes(name));
      return markersOf(check).some((marker) => outline.additionsOf(marker).length > 0);
    });
    for (const check of [...this.all.filter(isHelper), ...this.expected]) this.#usable.set(check.name, check);
    for (const [index, check] of declared.entries()) {
      if (declared.findIndex(({ name }) => name === check.name) < index)
        fail(`the check ${check.name} is declared twice`);
      this.#verify(check, []);
    }
  }

  find(name: string): Check | undefined {
    return this.#usable.get(name);
  }

  isDeclared(name: string): boolean {
    return this.#declared.has(name);
  }

  /** A circle of checks would wait for ever. */
  #verify(check: Check, path: readonly string[]): void {
    const chain = [...path, check.name];
    const mentioned = checksNamedIn(
      effectsOf(check).map(({ provides, adds, sets, options }) => [provides, adds, sets, options]),
    );
    for (const name of mentioned) this.#named(name, check);
    const list = /\{list:\w*\}/.exec(JSON.stringify(probeTemplatesOf(check)))?.[0];
    if (list) fail(`the check ${check.name} tests with ${list}, which is known only after all tests`);
    if (path.includes(check.name)) fail(`checks depend on one another: ${chain.join(' -> ')}`);
    for (const name of new Set(prerequisitesOf(check))) this.#verify(this.#named(name, check), chain);
  }

  #named(name: string, user: Check): Check {
    const check = this.all.find((candidate) => candidate.name === name);
    return check ?? fail(`the check ${user.name} depends on ${name}, and there is no such check`);
  }
}
