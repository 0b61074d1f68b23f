import type { OptionReport } from '../configure/build-directory/result-types.ts';
import { storedResult } from '../configure/build-directory/stored-result.ts';
import { configuredTargets, hostVariables, targetVariables } from '../configure/build-directory/variables.ts';
import { fail, failUsage } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import { defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print } from './terminal.ts';

type Value = OptionReport['value'] | null;

/** Variables and macros hide an option of the same name. */
export function printable(buildDir: string): Map<string, Value> {
  const { options } = storedResult.read(buildDir);
  return new Map<string, Value>([
    ...options.map(({ name, value }) => [name, value] as const),
    ...hostVariables(buildDir),
  ]);
}

function lookUp(buildDir: string, names: readonly string[], target: string | undefined): [string, Value][] {
  const shared = printable(buildDir);
  const targets = configuredTargets(buildDir);
  if (target !== undefined && !targets.includes(target)) {
    failUsage(`${target} is not a target of this build`, { remedy: `It has ${targets.join(', ') || 'none'}.` });
  }
  const needsTargets = names.some((name) => !shared.has(name));
  const own = (target ? [target] : needsTargets ? targets : []).map((name) => targetVariables(buildDir, name));
  return names.map((name) => {
    const known = own.some((variables) => variables.has(name));
    if (shared.has(name) && !(target && known)) return [name, shared.get(name) ?? null];
    if (!known) {
      const remedy = didYouMean(
        name,
        [shared, ...own].flatMap((variables) => [...variables.keys()]),
      );
      fail(`there is no variable, macro or option "${name}"`, { remedy });
    }
    const [value = null, ...others] = new Set(own.map((variables) => variables.get(name) ?? null));
    if (others.length > 0)
      fail(`${name} differs between targets`, { remedy: `Choose one, as with --target=${targets[0]}.` });
    return [name, value];
  });
}

export const main = defineCommand(
  {
    synopsis: 'print NAME...',
    description:
      'Prints NAME=value for a config-host.mak variable, a macro or an option. "print-NAME" is the same. An undefined macro is empty.',
    operands: 'any',
    flags: {
      ...BUILD_DIR_FLAGS,
      target: { value: 'NAME', help: "Read this emulator target's macros and devices" },
      ...JSON_FLAG,
    },
  },
  async (flags, operands) => {
    if (operands.length === 0) failUsage('print needs a name', { remedy: 'Try "tsconfigure print TARGET_DIRS".' });
    const names = operands.map((word) => word.replace(/^print-/, ''));
    const values = lookUp(await findBuildDir(flags), names, flags.target);
    if (flags.json) printJson(Object.fromEntries(values));
    else for (const [name, value] of values) print(`${name}=${value ?? ''}`);
    return 0;
  },
);
