/** What checks say of one another. */
import { DiagnosticError, fail } from '../../host/diagnostics.ts';
import type { Attempt, Check, Condition } from './types.ts';

/** A fault in what the config file says of one check. */
export class CheckError extends DiagnosticError {
  readonly check: Check;

  constructor({ diagnostic }: DiagnosticError, check: Check) {
    super(diagnostic);
    this.check = check;
  }
}

/** Throws the error on, as this check's unless it is another's or has a place. */
export function blameCheck(error: unknown, check: Check): never {
  const isOpen = error instanceof DiagnosticError && error.constructor === DiagnosticError && !error.diagnostic.place;
  throw isOpen ? new CheckError(error, check) : error;
}

/** Without their `!`. */
function factsOf(condition: Condition | undefined): string[] {
  if (condition === undefined || typeof condition === 'boolean') return [];
  if (typeof condition === 'string') return [condition.replace(/^!/, '')];
  return ('any' in condition ? condition.any : condition).flatMap(factsOf);
}

export const attemptsOf = (check: Check): Attempt[] => [check, ...(check.either ?? [])];

function templatesOfTests(check: Check): string {
  const own = attemptsOf(check).map(({ packages, runs, program, cflags, libs }) => [
    packages,
    runs,
    program,
    cflags,
    libs,
  ]);
  return [check.accepts, own].flat(3).join(' ');
}

/** The names that must be answered before this check. */
export function prerequisitesOf(check: Check): string[] {
  const conditions = [check.needs, check.auto, check.required, ...attemptsOf(check).map(({ when }) => when)];
  const inConditions = conditions.flatMap(factsOf).filter((fact) => !fact.includes(':'));
  const inFields = Array.from(templatesOfTests(check).matchAll(/\{([\w-]+)\./g), ([, name = '']) => name);
  return [...new Set([...inConditions, ...inFields])];
}

/** Checks in a circle would wait for ever. */
function refuseCircle(name: string, checks: readonly Check[], path: readonly string[]): void {
  const chain = [...path, name];
  if (path.includes(name)) fail(`checks depend on one another: ${chain.join(' -> ')}`);
  const check = checks.find((candidate) => candidate.name === name);
  for (const other of check ? prerequisitesOf(check) : []) refuseCircle(other, checks, chain);
}

function verifyCheck(check: Check, checks: readonly Check[]): void {
  const { name, applies } = check;
  if (checks.find((other) => other.name === name) !== check) fail(`the check ${name} is declared twice`);
  const list = /\{list:\w*\}/.exec(templatesOfTests(check))?.[0];
  if (list) fail(`the check ${name} tests with ${list}, which is known only after all tests`);
  const stranger = factsOf(applies).find((fact) => !/^(?:script|writes):/.test(fact));
  if (stranger !== undefined) {
    fail(`the check ${name} has "${stranger}" under "applies", which takes only script: and writes:`, {
      remedy: 'Move it to "when".',
    });
  }
  refuseCircle(name, checks, []);
}

/** Refuses what is at fault whatever the script does. */
export function verifyChecks(checks: readonly Check[]): void {
  for (const check of checks) {
    try {
      verifyCheck(check, checks);
    } catch (error) {
      blameCheck(error, check);
    }
  }
}
