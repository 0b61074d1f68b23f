/** What the user, or else the script, wants of a check. */
import { listOf } from '../flags/settings.ts';
import { declaredFlags } from './flags.ts';
import { describeSuccess } from './probing.ts';
import { attemptsOf } from './references.ts';
import type { ScriptResults } from './script-results.ts';
import type { Surroundings } from './surroundings.ts';
import type { Check } from './types.ts';

export interface Wish {
  readonly state: 'on' | 'off' | 'auto';
  readonly flag?: string | undefined;
  /** Why it is so, where no flag was given. */
  readonly text: string;
}

const BY_DEFAULT = "it is off in this tree's configure";

const hasTest = (check: Check): boolean => attemptsOf(check).some((attempt) => describeSuccess(attempt) !== '');

function wishOfList(script: ScriptResults, { setting, word }: NonNullable<Check['listed']>): Wish {
  const words = listOf(script.value(setting) ?? '');
  const flag = script.flagOf(setting);
  const text = `the list in ${setting} leaves it out`;
  // A script takes off the "try-" once its own test has passed.
  if (words.includes(word)) return { state: flag?.includes(`try-${word}`) ? 'auto' : 'on', flag, text };
  return { state: words.includes(`try-${word}`) ? 'auto' : 'off', flag, text };
}

export function wishOf({ script, args }: Surroundings, check: Check): Wish {
  if (check.listed) return wishOfList(script, check.listed);
  const own = declaredFlags([check]).map(({ flag }) => flag);
  const toggle = check.flag === undefined ? undefined : script.syntax.switchOf(check.flag);
  const behind = toggle && script.flagOf(toggle.variable);
  const given = args.findLast((arg) => own.includes(arg));
  // A later flag, such as one for debugging, may have set the same variable.
  const isOverruled = behind !== undefined && args.lastIndexOf(behind) > args.lastIndexOf(given ?? '');
  if (given && !isOverruled) return { state: given === own[0] ? 'on' : 'off', flag: given, text: `${given} was given` };
  // A check with a test of its own is there to overrule the script's.
  if (!toggle || (script.wasTested(toggle.variable) && hasTest(check))) return { state: 'auto', text: BY_DEFAULT };
  const value = script.value(toggle.variable) ?? '';
  const text = behind ? `${behind} was given` : BY_DEFAULT;
  if (value === toggle.on) return { state: 'on', flag: behind, text };
  return { state: value === toggle.off || toggle.off === undefined ? 'off' : 'auto', flag: behind, text };
}
