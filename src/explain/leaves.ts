/** The ends of chains: options, probes and the configure stage's checks. */
import type { CheckReason } from '../configure/reasons.ts';
import type { Cause } from '../graph/causes.ts';
import { type Lookup, lookupText, requirementOf } from '../graph/lookups.ts';
import type { Place } from '../host/diagnostics.ts';
import { join } from '../host/paths.ts';
import type { Build } from './build.ts';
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

/** Without directories, and cut to fit a line. */
function shortCommand(command: string): string {
  const words = command.replace(/\S*\/(?=\S)/g, '');
  return words.length > LONGEST_COMMAND ? `${words.slice(0, LONGEST_COMMAND)}...` : words;
}

export function lookupStep({ text: line, detail, place }: Cause, lookup: Lookup): Step {
  const { kind, name, found } = lookup;
  const text = kind === 'command' ? lookupText(`Command ${shortCommand(name)}`, lookup) : line;
  const step: Step = { text, place, lookup, because: [] };
  if (found) return step;
  if (kind === 'package' && name === 'appleframeworks') return { ...step, remedy: 'build for macOS' };
  return {
    ...step,
    quote: detail,
    requirement: requirementOf(lookup),
    lastResort: 'build with a compiler and system libraries that pass this check',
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
