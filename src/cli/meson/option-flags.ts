/** Meson gives each built-in option a flag of its own: `--buildtype=release` is `-Dbuildtype=release`. */
import { failUsage } from '../../host/diagnostics.ts';
import { BUILTIN_OPTIONS } from '../../meson/options/builtin.ts';
import type { Flag, Flags } from '../arguments.ts';

const FLAGGED = BUILTIN_OPTIONS.filter(
  ({ section, name }) => section !== 'base' && name !== 'backend_max_links',
).flatMap((option) => [option, ...(option.perMachine ? [{ ...option, name: `build.${option.name}` }] : [])]);

const flagName = (option: string): string => (option === 'warning_level' ? 'warnlevel' : option.replaceAll('_', '-'));

export const OPTION_FLAGS = {
  define: { short: 'D', value: 'NAME=VALUE', repeats: true, help: 'Set an option' },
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
