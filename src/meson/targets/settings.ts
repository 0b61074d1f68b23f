import type { BuildSettings, OptionValue } from '../../graph/targets.ts';
import type { Machine } from '../../graph/toolchains.ts';
import type { Language } from '../../probe/types.ts';
import { frozenArguments } from '../functions/arguments.ts';
import type { Context } from '../interpreter/context.ts';
import { machineProperty } from '../machines/machines.ts';
import { BUILTIN_OPTIONS, LANGUAGE_OPTIONS } from '../options/builtin.ts';
import { optionsOf } from '../options/of-run.ts';
import type { OptionSetting } from '../options/types.ts';

const settingsOfProject = () => new Map<string, BuildSettings>();

/** The options and project-wide arguments of a target. Equal settings are one object, which the backend caches by. */
export function buildSettings(
  context: Context,
  machine: Machine,
  languages: readonly Language[],
  overrideOptions: readonly OptionSetting[],
): BuildSettings {
  const pairs = overrideOptions.map(({ key, value }) => [key, value] as const);
  const known = context.project.state.get(settingsOfProject);
  const key = JSON.stringify([machine, languages, pairs]);
  let settings = known.get(key);
  if (settings) return settings;

  const store = optionsOf(context.run);
  const { subproject } = context.project;
  const scope = { subproject, machine, overrides: store.checkOverrides(pairs, subproject) };
  const declarations = [...BUILTIN_OPTIONS, ...languages.flatMap((language) => LANGUAGE_OPTIONS.get(language) ?? [])];
  const options = new Map<string, OptionValue>(declarations.map(({ name }) => [name, store.get(name, scope)]));
  for (const language of languages) options.set(`${language}_link_args`, store.linkArguments(language, scope));
  settings = {
    options,
    ...frozenArguments(context, machine),
    withoutStdlib: languages.filter((it) => machineProperty(context.run, machine, `${it}_stdlib`) !== undefined),
  };
  known.set(key, settings);
  return settings;
}
