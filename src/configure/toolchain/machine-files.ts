/** Writes the machine files that hand the stage's choice of tools to the project. */
import { fail, failUsage } from '../../host/diagnostics.ts';
import { listDirectory } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { join } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import { GENERATED } from '../build-directory/makefiles.ts';
import { isCompilerKey } from '../checks/alterations.ts';
import type { CheckResults } from '../checks/seam.ts';
import { commandOf, type StageContext } from '../context.ts';
import { decided } from '../flags/settings.ts';
import type { Host } from './host.ts';
import { hostPkgConfig } from './host-packages.ts';
import type { Command, CompileFlags } from './tools.ts';

type Entries = Record<string, string | readonly string[] | undefined>;

interface MachineFiles {
  readonly crossFiles: readonly string[];
  readonly nativeFiles: readonly string[];
  /** Compiler flags that a machine file cannot spell. */
  readonly options: readonly OptionSetting[];
}

type MachineFileStyle = Pick<
  CheckResults,
  'cpuFlagsInCompiler' | 'extraFlagsInMachineFile' | 'cxxWorks' | 'machineWords'
>;

export const PLAIN_STYLE: MachineFileStyle = {
  cpuFlagsInCompiler: true,
  extraFlagsInMachineFile: true,
  cxxWorks: true,
  machineWords: new Map(),
};

/** These files have no escapes: a backslash is a plain character, and a quote can only stand inside triple quotes. */
const isWritable = (text: string): boolean => !/[\r\n]|'(\\|''|$)|@(DIRNAME|GLOBAL_SOURCE_ROOT)@/.test(text);

function quote(text: string): string {
  if (!isWritable(text)) fail(`a machine file cannot hold ${JSON.stringify(text)}`, { remedy: 'Rename that path.' });
  const pieces = text.match(/'+[^']|[^']+/g) ?? [''];
  return pieces.map((piece) => (piece.startsWith("'") ? `'''${piece}'''` : `'${piece}'`)).join(' + ');
}

/** `added` lengthens a compiler's command or flags, and replaces any other entry. */
function render(sections: Record<string, Entries | undefined>, added = PLAIN_STYLE.machineWords): string {
  for (const [path, words] of added) {
    const [title = '', key = ''] = path.split('.');
    const old = isCompilerKey(key) ? (sections[title]?.[key] ?? []) : [];
    const value = title === 'binaries' || isCompilerKey(key) ? [old, words].flat() : words.join(' ');
    sections[title] = { ...sections[title], [key]: value };
  }
  const lines = [GENERATED];
  for (const [title, entries = {}] of Object.entries(sections)) {
    const present = Object.entries(entries).flatMap(([key, value]) => {
      if (value === undefined) return [];
      return `${key} = ${typeof value === 'string' ? quote(value) : `[${value.map(quote).join(', ')}]`}`;
    });
    if (present.length > 0) lines.push('', `[${title}]`, ...present);
  }
  return `${lines.join('\n')}\n`;
}

/** `--with-devices-ARCH=NAME` becomes a property that names the device file of that target. */
function deviceProperties({ tree, settings }: StageContext): Entries {
  const entries: Entries = {};
  for (const { arch, value, text } of settings.flags.all('--with-devices-ARCH')) {
    const folder = `configs/devices/${arch}-softmmu`;
    if (!tree.has(`${folder}/${value}.mak`)) {
      const names = listDirectory(join(tree.sourceDir, folder)).map(({ name }) => name.replace(/\.mak$/, ''));
      const choices = names.length > 0 ? `That folder has ${names.join(', ')}.` : undefined;
      failUsage(`${text}: this tree has no ${folder}/${value}.mak`, { remedy: didYouMean(value, names) ?? choices });
    }
    entries[`${arch}-softmmu`] = value;
  }
  return entries;
}

function builtinOptions({ tree }: StageContext, { tools }: Host, style: MachineFileStyle): Entries {
  if (tree.script && !tree.script.mentions('c_args = ')) return {};
  const all = (kind: keyof CompileFlags): string[] => [
    ...tools.ambient[kind],
    ...(style.extraFlagsInMachineFile ? tools.extra[kind] : []),
  ];
  const linking = (kind: keyof CompileFlags): readonly string[] =>
    style.extraFlagsInMachineFile
      ? [...tools.ambient[kind], ...tools.ambient.link, ...tools.extra[kind], ...tools.extra.link]
      : tools.ambient.link;
  return {
    c_args: all('c'),
    cpp_args: all('cpp'),
    objc_args: all('objc'),
    c_link_args: linking('c'),
    cpp_link_args: linking('cpp'),
    objc_link_args: tree.script?.mentions('objc_link_args') === false ? undefined : linking('objc'),
  };
}

function hostMachine({ tree }: StageContext, { system, cpu, cpuName, compiler }: Host): Entries {
  const oneX86 = cpuName === 'x86_64' && /i386\|x86_64\)\s+echo "cpu_family = 'x86'"/.test(tree.script?.text ?? '');
  const family = cpu.family ?? (oneX86 ? 'x86' : cpuName);
  return { system: system.name, cpu_family: family, cpu: cpuName, endian: compiler.target.endian };
}

/** The user's own machine files come last, and so win. `programs` run on the build machine, such as Python. */
export function writeMachineFiles(
  context: StageContext,
  host: Host,
  style: MachineFileStyle,
  programs: Record<string, Command | undefined>,
): MachineFiles {
  const { tree, settings, session, cwd } = context;
  const { tools } = host;
  const compiler = (command: Command): Command => [...command, ...(style.cpuFlagsInCompiler ? host.cpuFlags : [])];
  const listed = Object.entries(tools.utilities).filter(([name, [program = '']]) => {
    // A missing pkg-config stays named, so that the build machine's is never asked in its place.
    if (name === 'pkg-config') return true;
    const always = name !== 'sdl2-config' && tree.script?.mentions(`echo "${name} = `);
    return (
      always ||
      (!['as', 'ld'].includes(name) && (name === 'sdl2-config' || !tree.script) && findOnPath(program, session.env))
    );
  });
  const wrapper = settings.flags.value('--exe-wrapper');
  if (wrapper && !host.cross) failUsage('--exe-wrapper is for a cross build', { remedy: 'Add --cross-prefix=PREFIX.' });
  const packages = hostPkgConfig(context, host);
  const builtin = builtinOptions(context, host, style);
  const unwritable = Object.entries(builtin).filter(([, words = []]) => ![words].flat().every(isWritable));
  const options = unwritable.map(([key, words = []]) => decided(key, words, 'the compiler flags that were given'));
  for (const [key] of unwritable) builtin[key] = [];
  const own = join(session.buildDir, 'config-meson.cross');
  session.outputs.write(
    own,
    render(
      {
        properties: {
          ...deviceProperties(context),
          sys_root: packages.sysroot,
          pkg_config_libdir: packages.libdir,
          link_language: style.cxxWorks ? undefined : 'c',
        },
        'built-in options': builtin,
        binaries: {
          c: compiler(tools.cc),
          cpp: style.cxxWorks ? compiler(tools.cxx) : undefined,
          objc: compiler(tools.objcc),
          ...Object.fromEntries(listed),
          ...programs,
          exe_wrapper: wrapper ? commandOf(wrapper, cwd) : undefined,
        },
        host_machine: host.cross ? hostMachine(context, host) : undefined,
      },
      style.machineWords,
    ),
  );
  const ofSystem = `configs/meson/${host.system.name}.txt`;
  const files = [own, ...(tree.has(ofSystem) ? [join(tree.sourceDir, ofSystem)] : [])];
  if (!host.cross) return { options, crossFiles: [], nativeFiles: [...files, ...tools.nativeFiles] };
  const native = join(session.buildDir, 'config-meson.native');
  const c = settings.flags.has('--host-cc') || !session.env.CC_FOR_BUILD ? tools.hostCc : undefined;
  session.outputs.write(native, render({ binaries: { c, ...programs } }));
  return { options, crossFiles: [...files, ...tools.crossFiles], nativeFiles: [native, ...tools.nativeFiles] };
}
