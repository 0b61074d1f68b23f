/** The options of one run, and where their settings come from. */
import type { OptionRecord } from '../../graph/build.ts';
import type { Machine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import { splitSearchPath } from '../../host/path-search.ts';
import { onWindows } from '../../host/paths.ts';
import { splitWords } from '../../host/shell-words.ts';
import type { Run } from '../interpreter/context.ts';
import { isCross, machineFiles, machineVariable } from '../machines/machines.ts';
import { systemLibraryDirectory } from '../machines/this-machine.ts';
import { oncePerRun } from '../state.ts';
import { OPTION_VALUE } from './keyword.ts';
import { OptionStore } from './store.ts';
import type { OptionSetting, ResolvedOption } from './types.ts';
import { formatOptionKey, parseOptionKey } from './values.ts';

const FLAG_VARIABLES = { c: 'CFLAGS', cpp: 'CXXFLAGS', objc: 'OBJCFLAGS', objcpp: 'OBJCXXFLAGS' };

function environmentSettings(run: Run, machine: Machine): OptionSetting[] {
  const setting = (name: string, variables: string[], split: (text: string) => string[]): OptionSetting[] => {
    const set = variables.filter((variable) => machineVariable(run, machine, variable) !== undefined);
    if (set.length === 0) return [];
    const value = set.flatMap((variable) => split(machineVariable(run, machine, variable) ?? '')).filter(Boolean);
    const key = formatOptionKey({ subproject: undefined, machine, name });
    return [{ key, value, origin: { kind: 'environment', text: set.join(' and ') } }];
  };
  const directories = (text: string): string[] => [...new Set(splitSearchPath(text))];
  return [
    ...Object.entries(FLAG_VARIABLES).flatMap(([language, variable]) => [
      ...setting(`${language}_args`, [variable, 'CPPFLAGS'], splitWords),
      ...setting(`${language}_link_args`, ['LDFLAGS'], splitWords),
    ]),
    ...setting('pkg_config_path', ['PKG_CONFIG_PATH'], directories),
    ...setting('cmake_prefix_path', ['CMAKE_PREFIX_PATH'], directories),
  ];
}

/** Whether an entry of a machine file's section sets an option. Old files use `[paths]` and `[properties]` for that. */
function setsOption(section: string, name: string, machine: Machine): boolean {
  if (section === 'properties') return /^(c|cpp|objc|objcpp)_(link_)?args$/.test(name);
  return section === 'paths' || section === 'built-in options' || (section === 'project options' && machine === 'host');
}

function machineFileSettings(run: Run, machine: Machine): OptionSetting[] {
  const settings: OptionSetting[] = [];
  for (const [title, entries] of machineFiles(run)[machine]) {
    const parts = title.split(':');
    const [section = '', subproject] = parts.toReversed();
    for (const [name, { value: given, place }] of entries) {
      if (parts.length > 2)
        fail(`[${title}] names several subprojects`, { place, remedy: `Write [${subproject}:${section}].` });
      if (!setsOption(section, name, machine)) continue;
      const key = parseOptionKey(name);
      if (key.subproject) {
        fail(`a subproject's option cannot be set in [${title}]`, {
          place,
          remedy: `Set ${key.name} in [${key.subproject}:${section}].`,
        });
      }
      settings.push({
        key: formatOptionKey({
          ...key,
          subproject: subproject || key.subproject,
          ...(machine === 'build' && { machine }),
        }),
        value: OPTION_VALUE.accept(given) ?? fail(`${name} must be ${OPTION_VALUE.name}`, { place }),
        origin: { kind: 'machine file', text: `${name} in [${title}]`, place },
      });
    }
  }
  return settings;
}

export const optionsOf = oncePerRun((run): OptionStore => {
  const cross = isCross(run);
  const machines: readonly Machine[] = cross ? ['build', 'host'] : ['host'];
  return new OptionStore({
    cross,
    defaults: { libdir: cross ? 'lib' : systemLibraryDirectory(), ...(onWindows && { prefix: 'c:/' }) },
    environment: machines.flatMap((machine) => environmentSettings(run, machine)),
    user: [...machines.flatMap((machine) => machineFileSettings(run, machine)), ...run.request.options],
    warn: (message, place, remedy) => run.session.reporter.warning({ message, place, ...(remedy && { remedy }) }),
  });
});

const RECORD_TYPES = { feature: 'combo', standard: 'combo', umask: 'integer' } as const;

export function optionRecord({ key, value, machine, declaration }: ResolvedOption): OptionRecord {
  const { section, type, choices, description, perMachine } = declaration;
  return {
    name: key,
    value,
    section,
    machine: perMachine ? machine : 'any',
    type: type === 'feature' || type === 'standard' || type === 'umask' ? RECORD_TYPES[type] : type,
    choices: choices?.length ? choices : undefined,
    description,
  };
}

/** The rows of meson-info/intro-buildoptions.json. */
export const optionRecords = (run: Run): OptionRecord[] => optionsOf(run).all().map(optionRecord);
