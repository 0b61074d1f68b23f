/** From settings and presets to flags. */
import { fail, failUsage } from '../host/diagnostics.ts';
import { dirname, resolve } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import type { Config, Preset, Settings } from './types.ts';

/** The presets to apply, in order: each after those that it extends, and only once. */
function presetChain({ presets = {} }: Config, names: readonly string[], file: string): Preset[] {
  const chain = new Map<string, Preset>();
  const visit = (name: string, path: readonly string[]): void => {
    if (path.includes(name)) {
      fail(`the presets of ${file} extend each other in a circle: ${[...path, name].join(' -> ')}`);
    }
    if (chain.has(name)) return;
    const preset = Object.hasOwn(presets, name) ? presets[name] : undefined;
    if (!preset) {
      const known = Object.keys(presets);
      const remedy = didYouMean(name, known) ?? `It has ${known.join(', ') || 'no presets'}.`;
      if (path.length === 0) failUsage(`${file} has no preset "${name}"`, { remedy });
      fail(`the preset "${path.at(-1)}" extends "${name}", which ${file} does not have`, { remedy });
    }
    for (const base of [preset.extends ?? []].flat()) visit(base, [...path, name]);
    chain.set(name, preset);
  };
  for (const name of names) visit(name, []);
  return [...chain.values()];
}

function overlay(below: Settings, above: Settings): Settings {
  return {
    ...below,
    ...Object.fromEntries(Object.entries(above).filter(([, value]) => value !== undefined)),
    features: { ...below.features, ...above.features },
    options: { ...below.options, ...above.options },
    flags: [...(below.flags ?? []), ...(above.flags ?? [])],
  };
}

/** The bracketed form keeps items that hold commas or spaces. */
function optionText(value: NonNullable<Settings['options']>[string]): string {
  if (typeof value !== 'object') return String(value);
  return `[${value.map((item) => `'${item.replace(/['\\]/g, '\\$&')}'`).join(', ')}]`;
}

/** Paths start at `directory`. */
export function settingFlags(settings: Settings, directory: string): string[] {
  const valued = {
    '--source-path': settings.sourcePath && resolve(directory, settings.sourcePath),
    '--build-dir': settings.buildDir && resolve(directory, settings.buildDir),
    '--target-list': settings.targets?.join(','),
    '--devices': settings.devices?.join(',') || undefined,
    '--prefix': settings.prefix,
    '--cc': settings.cc,
    '--cross-prefix': settings.crossPrefix,
    '--launcher': settings.launcher?.join(',') || undefined,
  };
  return [
    ...Object.entries(valued).flatMap(([flag, value]) => (value === undefined ? [] : `${flag}=${value}`)),
    ...(settings.static ? ['--static'] : []),
    ...Object.entries(settings.features ?? {}).map(([name, on]) => `--${on ? 'enable' : 'disable'}-${name}`),
    ...Object.entries(settings.options ?? {}).map(([name, value]) => `-D${name}=${optionText(value)}`),
    ...(settings.flags ?? []),
  ];
}

/** The flags that a config file stands for, with these presets. */
export function configFlags(config: Config, presets: readonly string[], file: string): string[] {
  const chosen = presets.length > 0 || config.defaultPreset === undefined ? presets : [config.defaultPreset];
  return settingFlags(presetChain(config, chosen, file).reduce(overlay, config), dirname(file));
}
