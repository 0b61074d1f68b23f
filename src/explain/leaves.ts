/** The ends of chains: options and the configure stage's checks. */
import type { CheckReason } from '../configure/reasons.ts';
import type { Place } from '../host/diagnostics.ts';
import { join } from '../host/paths.ts';
import type { Build } from './build.ts';
import { type Asking, settingSteps } from './script.ts';
import { type Step, waysForward } from './steps.ts';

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
export function optionStep(asking: Asking, name: string, value: string, readAt?: Place): Step {
  const { build } = asking;
  const {
    kind = 'default',
    text,
    file,
    line,
  } = build.result.options.find((option) => option.name === name)?.setBy ?? {};
  const because =
    kind === 'default' || kind === 'configure' ? settingSteps(asking, name, value, kind === 'default') : [];
  const isByScript = kind === 'configure' && file !== undefined;
  let origin = `set by ${text}${kind === 'command line' || isByScript ? '' : ` (${kind})`}`;
  if (kind === 'default') origin = 'its default';
  if (isByScript && because.length === 0) origin = "the script's default";
  // What has led the script to its choice is what must change.
  const { remedies, requirements } = waysForward(because);
  const flip = remedies.length + requirements.length > 0 ? undefined : flagThatFlips(name, value);
  return {
    text: `the option ${name} is ${value || 'empty'}, ${origin}`,
    place: file ? { file, line: line ?? 1 } : (declarationOf(build, name) ?? readAt),
    remedy: flip && `configure with ${flip}`,
    lastResort: value === 'auto' || value === 'enabled' ? undefined : `give -D${name} another value`,
    because,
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
