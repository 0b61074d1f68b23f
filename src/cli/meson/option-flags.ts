/** Meson gives each built-in option a flag of its own: `--buildtype=release` is `-Dbuildtype=release`. */
import type { Invocation } from '../../configure/build-directory/invocation.ts';
import { storedResult } from '../../configure/build-directory/stored-result.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { BUILD_TYPES, BUILTIN_OPTIONS } from '../../meson/options/builtin.ts';
import type { Flag, Flags } from '../arguments.ts';

const FLAGGED = BUILTIN_OPTIONS.filter(
  ({ section, name }) => section !== 'base' && name !== 'backend_max_links',
).flatMap((option) => [option, ...(option.perMachine ? [{ ...option, name: `build.${option.name}` }] : [])]);

const flagName = (option: string): string => (option === 'warning_level' ? 'warnlevel' : option.replaceAll('_', '-'));

export const OPTION_FLAGS = {
  define: { short: 'D', value: 'NAME=VALUE', repeats: true, help: 'Set an option', extra: true },
  ...(Object.fromEntries(
    FLAGGED.map(({ name, type, description }): [string, Flag] => [
      flagName(name),
      { help: description, ...(type !== 'boolean' && { value: 'VALUE' }) },
    ]),
  ) as Record<never, Flags[string]>),
} as const;

/** Every option that the command line sets, as `-D` words. */
export function optionWords(
  flags: { readonly define: readonly string[] } & Readonly<Record<string, unknown>>,
): string[] {
  const flagged = FLAGGED.filter(({ name }) => flags[flagName(name)] !== undefined && flags[flagName(name)] !== false);
  const twice = flagged.find(({ name }) => flags.define.some((setting) => setting.startsWith(`${name}=`)));
  if (twice)
    failUsage(`${twice.name} is set by both -D${twice.name} and --${flagName(twice.name)}`, { remedy: 'Keep one.' });
  return [...flagged.map(({ name }) => `${name}=${flags[flagName(name)]}`), ...flags.define].map(
    (setting) => `-D${setting}`,
  );
}

/** As in Meson, a change of the build type replaces the options that it implies, even those that were set by hand. */
export function withoutImplied(earlier: Invocation, given: readonly string[], buildDir: string): Invocation {
  const wanted = given.findLast((word) => word.startsWith('-Dbuildtype='))?.slice('-Dbuildtype='.length);
  const implied = wanted === undefined ? undefined : BUILD_TYPES[wanted];
  if (!implied) return earlier;
  const present = storedResult.readIfPresent(buildDir)?.options.find(({ name }) => name === 'buildtype');
  if (present === undefined || present.value === wanted) return earlier;
  const isImplied = (word: string): boolean => Object.keys(implied).some((name) => word.startsWith(`-D${name}=`));
  return { ...earlier, args: earlier.args.filter((word) => !isImplied(word)) };
}
