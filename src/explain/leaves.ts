/** The ends of chains: options, probes and the configure stage's checks. */
import type { CheckReason } from '../configure/checks/seam.ts';
import type { Cause } from '../graph/causes.ts';
import type { Place, Requirement } from '../host/diagnostics.ts';
import { join } from '../host/paths.ts';
import type { Build } from './build.ts';
import { outcomeOf } from './reading.ts';
import type { Step } from './steps.ts';

const LONGEST_COMMAND = 70;

export const featureFlag = (name: string, verb: 'enable' | 'disable'): string =>
  name.includes(':') ? `-D${name}=${verb}d` : `--${verb}-${name.replaceAll('_', '-')}`;

function flagThatFlips(name: string, value: string | undefined): string | undefined {
  if (name === 'auto_features') return undefined;
  if (value === 'disabled') return featureFlag(name, 'enable');
  return value === 'false' || value === 'true' ? `-D${name}=${value === 'false'}` : undefined;
}

/** The line of the main project's option file that declares an option. */
function declarationOf({ code, result }: Build, name: string): Place | undefined {
  for (const file of ['meson.options', 'meson_options.txt'].map((base) => join(result.sourceDir, base))) {
    const index = code.lines(file).findIndex((line) => /^\s*option\s*\(\s*'([^']+)'/.exec(line)?.[1] === name);
    if (index >= 0) return { file, line: index + 1 };
  }
  return undefined;
}

/** `readAt` stands in for the declaration of a built-in option. */
export function optionStep(build: Build, name: string, value: string, readAt?: Place): Step {
  const {
    kind = 'default',
    text,
    file,
    line,
  } = build.result.options.find((option) => option.name === name)?.setBy ?? {};
  const origin = kind === 'default' ? 'its default' : `set by ${text}${kind === 'command line' ? '' : ` (${kind})`}`;
  const flip = flagThatFlips(name, value);
  return {
    text: `the option ${name} is ${value || 'empty'}, ${origin}`,
    place: file ? { file, line: line ?? 1 } : (declarationOf(build, name) ?? readAt),
    remedy: flip && `configure with ${flip}`,
    lastResort: value === 'auto' || value === 'enabled' ? undefined : `give -D${name} another value`,
    because: [],
  };
}

const WANTED: readonly (readonly [RegExp, Requirement['kind']])[] = [
  [/^Dependency "([^"]+)"/, 'pkg-config'],
  [/^Library "([^"]+)"/, 'library'],
  [/^(?:Usable h|H)eader "([^"]+)":/, 'header'],
  [/^Program "?([^\s":]+)/, 'program'],
];

/** What a probe or search looked for, if it is something that can be installed. */
export function soughtBy({ text }: Cause): Requirement | undefined {
  for (const [pattern, kind] of WANTED) {
    const name = pattern.exec(text)?.[1];
    if (name) return { kind, name };
  }
  return undefined;
}

export function lookupStep(cause: Cause): Step {
  const { detail, place } = cause;
  const text = cause.text.replace(/^(Command )(.*)(: [^:]*)$/s, (_, start, command: string, end) => {
    const words = command.replace(/\S*\/(?=\S)/g, '');
    return `${start}${words.length > LONGEST_COMMAND ? `${words.slice(0, LONGEST_COMMAND)}...` : words}${end}`;
  });
  const isApple = text.startsWith('Dependency "appleframeworks": no');
  if (isApple) return { text, place, remedy: 'build for macOS', because: [] };
  const failed = !outcomeOf(cause);
  return {
    text,
    place,
    quote: failed ? detail : undefined,
    requirement: failed ? soughtBy(cause) : undefined,
    lastResort: failed ? 'build with a compiler and system libraries that pass this check' : undefined,
    because: [],
  };
}

/** A check of the configure stage, with the checks that decided it. */
export function checkStep(build: Build, check: CheckReason, told: Set<string>): Step {
  told.add(`check ${check.name}`);
  const needs = build.record.checks.filter(({ name }) => check.needs.includes(name));
  const deciding = check.found ? needs : needs.filter(({ found }) => !found);
  return {
    text: check.text,
    place: check.line === undefined ? undefined : { file: join(build.result.sourceDir, 'configure'), line: check.line },
    quote: check.detail,
    remedy: check.found ? undefined : check.remedy,
    requirement: check.found ? undefined : check.requirement,
    because: deciding.flatMap((need) => (told.has(`check ${need.name}`) ? [] : [checkStep(build, need, told)])),
  };
}
