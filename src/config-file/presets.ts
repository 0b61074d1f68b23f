/** From settings and presets to flags. */
import { fail, failUsage, type Place } from '../host/diagnostics.ts';
import { isFile } from '../host/files.ts';
import { dirname, expandHome, resolve } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import type { OptionValue } from '../meson/options/types.ts';
import type { LoadedConfig } from './load.ts';
import { type ConfigNode, type KeyPath, nodeAt, placeAt, type Scalar, scalarsIn } from './nodes.ts';
import type { Preset, Settings } from './types.ts';

/** A flag that a config file stands for. */
export interface ConfigFlag {
  readonly word: string;
  readonly place: Place;
  /** Its value, or the items of its list. */
  readonly values: readonly Scalar[];
  /** For an option: what the file's syntax takes the value for, if that is not text. */
  readonly meaning: OptionValue | undefined;
}

/** The names of the presets to apply, in order: each after those that it extends, and only once. */
function presetChain({ config, root }: LoadedConfig, named: readonly string[]): string[] {
  const { presets = {}, defaultPreset } = config;
  const { file } = root.place;
  const chain = new Set<string>();
  /** `place` is where the file names it. */
  const visit = (name: string, path: readonly string[], place?: Place): void => {
    if (path.includes(name)) {
      fail(`the presets extend each other in a circle: ${[...path, name].join(' -> ')}`, { place });
    }
    if (chain.has(name)) return;
    const preset = Object.hasOwn(presets, name) ? presets[name] : undefined;
    if (!preset) {
      const known = Object.keys(presets);
      const remedy = didYouMean(name, known) ?? `It has ${known.join(', ') || 'no presets'}.`;
      if (path.length === 0)
        failUsage(`${place ? 'the config file' : file} has no preset "${name}"`, { place, remedy });
      fail(`the preset "${path.at(-1)}" extends "${name}", which the config file does not have`, { place, remedy });
    }
    for (const [index, base] of [preset.extends ?? []].flat().entries()) {
      visit(base, [...path, name], placeAt(root, ['presets', name, 'extends', index]));
    }
    chain.add(name);
  };
  for (const name of named) visit(name, []);
  if (named.length === 0 && defaultPreset !== undefined) visit(defaultPreset, [], placeAt(root, ['defaultPreset']));
  return [...chain];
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
function optionText(value: OptionValue): string {
  if (typeof value !== 'object') return String(value);
  return `[${value.map((item) => `'${item.replace(/['\\]/g, '\\$&')}'`).join(', ')}]`;
}

interface SettingFlag {
  readonly word: string;
  readonly key: keyof Settings;
  /** In `features` and `options`. */
  readonly name?: string;
}

/** A file of devices is sought from the current directory, as on the command line, and then from `directory`. */
function locateDevices(item: string, directory: string, cwd: string): string {
  const [, arch = '', name = item] = /^(\w{2,}:)?(.*)$/s.exec(item) ?? [];
  // No symbol has a dot or a slash.
  if (!/[./\\]/.test(name) || isFile(resolve(cwd, expandHome(name)))) return item;
  const beside = resolve(directory, expandHome(name));
  return isFile(beside) ? arch + beside : item;
}

function flagsOf(settings: Settings, directory: string, cwd = directory): SettingFlag[] {
  const path = (text?: string): string | undefined => text && resolve(directory, expandHome(text));
  const valued = (key: keyof Settings, flag: string, value: string | undefined): SettingFlag[] =>
    value === undefined ? [] : [{ key, word: `${flag}=${value}` }];
  const { features = {}, options = {}, flags = [] } = settings;
  const devices = (settings.devices ?? [])
    .flatMap((item) => item.split(','))
    .map((item) => locateDevices(item, directory, cwd));
  return [
    ...valued('sourcePath', '--source-path', path(settings.sourcePath)),
    ...valued('buildDir', '--build-dir', path(settings.buildDir)),
    ...valued('targets', '--target-list', settings.targets?.join(',')),
    ...valued('devices', '--devices', devices.join(',') || undefined),
    ...valued('prefix', '--prefix', settings.prefix),
    ...valued('cc', '--cc', settings.cc),
    ...valued('crossPrefix', '--cross-prefix', settings.crossPrefix),
    ...valued('launcher', '--launcher', settings.launcher?.join(',') || undefined),
    ...(settings.static ? [{ key: 'static', word: '--static' } as const] : []),
    ...Object.entries(features).map(
      ([name, on]): SettingFlag => ({ key: 'features', name, word: `--${on ? 'enable' : 'disable'}-${name}` }),
    ),
    ...Object.entries(options).map(
      ([name, value]): SettingFlag => ({ key: 'options', name, word: `-D${name}=${optionText(value)}` }),
    ),
    ...flags.map((word): SettingFlag => ({ key: 'flags', word })),
  ];
}

/** Paths start at `directory`. */
export const settingFlags = (settings: Settings, directory: string): string[] =>
  flagsOf(settings, directory).map(({ word }) => word);

/** The keys of a flag's setting, if these settings have it. */
function pathIn(settings: Settings, { key, name, word }: SettingFlag): KeyPath | undefined {
  const value = settings[key];
  if (value === undefined) return undefined;
  if (name !== undefined) return Object.hasOwn(value as object, name) ? [key, name] : undefined;
  if (key !== 'flags') return [key];
  const index = settings.flags?.lastIndexOf(word) ?? -1;
  return index < 0 ? undefined : [key, index];
}

function meaningOf(node: ConfigNode | undefined): OptionValue | undefined {
  if (node?.kind === 'list') return scalarsIn(node).map(({ text }) => text);
  return node?.kind === 'scalar' ? (node.meaning ?? undefined) : undefined;
}

/** The flags that a config file stands for, with these presets. */
export function configFlags(loaded: LoadedConfig, presets: readonly string[], cwd: string): ConfigFlag[] {
  const { config, root } = loaded;
  const layers = [
    { settings: config, path: [] },
    ...presetChain(loaded, presets).map((name) => ({
      settings: config.presets?.[name] as Preset,
      path: ['presets', name],
    })),
  ];
  const merged = layers.map(({ settings }): Settings => settings).reduce(overlay);
  return flagsOf(merged, dirname(root.place.file), cwd).map((flag) => {
    const paths = layers.flatMap((layer) => {
      const own = pathIn(layer.settings, flag);
      return own ? [[...layer.path, ...own]] : [];
    });
    const path = paths.at(-1) ?? [];
    const node = nodeAt(root, path);
    const meaning = flag.key === 'options' ? meaningOf(node) : undefined;
    return { word: flag.word, place: placeAt(root, path), values: scalarsIn(node), meaning };
  });
}
