/** The ends of chains: options and the configure stage's checks. */
import type { CheckReason } from '../configure/reasons.ts';
import type { Place } from '../host/diagnostics.ts';
import { join } from '../host/paths.ts';
import type { Build } from './build.ts';
import { type Asking, settingSteps } from './script.ts';
import { allSteps, type Step } from './steps.ts';

/** `readAt` stands in for the declaration of a built-in option. */
export function optionStep(asking: Asking, name: string, value: string, readAt?: Place): Step {
  const { build } = asking;
  const { kind = 'default', text, file, line } = build.options.get(name)?.setBy ?? {};
  const because =
    kind === 'default' || kind === 'configure' ? settingSteps(asking, name, value, kind === 'default') : [];
  const isByScript = kind === 'configure' && file !== undefined;
  let origin = `set by ${text}${kind === 'command line' || isByScript ? '' : ` (${kind})`}`;
  if (kind === 'default') origin = 'its default';
  if (isByScript && because.length === 0) origin = "the script's default";
  // What has led the script to its choice is what must change.
  const isOwnChoice = !allSteps(because).some(({ lead, requirement }) => lead ?? requirement);
  const said = `the option ${name} is ${value || 'empty'}, ${origin}`;
  return {
    text: said,
    place: file ? { file, line: line ?? 1 } : (build.declarationOf(name) ?? readAt),
    obstacle: isOwnChoice && value !== 'auto' && value !== 'enabled' ? said : undefined,
    lead: isOwnChoice ? { kind: 'option', name } : undefined,
    because,
  };
}

/** A check of the configure stage, with the checks that decided it. */
export function checkStep(build: Build, check: CheckReason, told: Set<string>): Step {
  told.add(`check ${check.name}`);
  const needs = build.record.checks.filter(({ name }) => check.needs.includes(name));
  const deciding = check.found ? needs : needs.filter(({ found }) => !found);
  const flag = check.found ? undefined : check.remedy?.match(/--enable-[\w-]+/)?.[0];
  return {
    text: check.text,
    place: check.line === undefined ? undefined : { file: join(build.result.sourceDir, 'configure'), line: check.line },
    quote: check.detail,
    obstacle: check.found || deciding.length > 0 ? undefined : check.text,
    lead: flag ? { kind: 'with', flag } : undefined,
    requirement: check.found ? undefined : check.requirement,
    because: deciding.flatMap((need) => (told.has(`check ${need.name}`) ? [] : [checkStep(build, need, told)])),
  };
}
