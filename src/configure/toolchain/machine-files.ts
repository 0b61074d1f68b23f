/** Writes the machine files that hand the stage's choice of tools to the project. */
import { fail, failUsage } from '../../host/diagnostics.ts';
import { listDirectory } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { join } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import { GENERATED } from '../build-directory/makefiles.ts';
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

/** These files have no escapes: a backslash is a plain character, and a quote can only stand inside triple quotes. */
export const isWritable = (text: string): boolean => !/[\r\n]|'(\\|''|$)|@(DIRNAME|GLOBAL_SOURCE_ROOT)@/.test(text);

export function quote(text: string): string {
  if (!isWritable(text)) fail(`a machine file cannot hold ${JSON.stringify(text)}`, { remedy: 'Rename that path.' });
  const pieces = text.match(/'+[^']|[^']+/g) ?? [''];
  return pieces.map((piece) => (piece.startsWith("'") ? `'''${piece}'''` : `'${piece}'`)).join(' + ');
}

export function renderMachineFile(sections: Record<string, Entries | undefined>): string {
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
export function deviceProperties({ tree, settings }: StageContext): Entries {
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

function builtinOptions({ tools: { ambient, extra } }: Host): Entries {
  const all = (kind: keyof CompileFlags): string[] => [...ambient[kind], ...extra[kind]];
  const linking = (kind: keyof CompileFlags): string[] => [
    ...ambient[kind],
    ...ambient.link,
    ...extra[kind],
    ...extra.link,
  ];
  return {
    c_args: all('c'),
    cpp_args: all('cpp'),
    objc_args: all('objc'),
    c_link_args: linking('c'),
    cpp_link_args: linking('cpp'),
    objc_link_args: linking('objc'),
  };
}

function hostMachine({ system, cpu, compiler }: Host): Entries {
  const name = cpu.canonical ?? cpu.name;
  return { system: system.name, cpu_family: cpu.family ?? name, cpu: name, endian: compiler.target.endian };
}

export function exeWrapperOf({ settings, cwd }: StageContext, cross: boolean): Command | undefined {
  const wrapper = settings.flags.value('--exe-wrapper');
  if (wrapper && !cross) failUsage('--exe-wrapper is for a cross build', { remedy: 'Add --cross-prefix=PREFIX.' });
  return wrapper ? commandOf(wrapper, cwd) : undefined;
}

/** The user's own machine files come last, and so win. `programs` run on the build machine, such as Python. */
export function writeMachineFiles(
  context: StageContext,
  host: Host,
  programs: Record<string, Command | undefined>,
): MachineFiles {
  const { tree, settings, session } = context;
  const { tools } = host;
  const compiler = (command: Command): Command => [...command, ...host.cpuFlags];
  const listed = Object.entries(tools.utilities).filter(([name, [program = '']]) => {
    // A missing pkg-config stays named, so that the build machine's is never asked in its place.
    if (name === 'pkg-config') return true;
    return !['as', 'ld'].includes(name) && findOnPath(program, session.env);
  });
  const packages = hostPkgConfig(context, host);
  const builtin = builtinOptions(host);
  const unwritable = Object.entries(builtin).filter(([, words = []]) => ![words].flat().every(isWritable));
  const options = unwritable.map(([key, words = []]) => decided(key, words, 'the compiler flags that were given'));
  for (const [key] of unwritable) builtin[key] = [];
  const own = join(session.buildDir, 'config-meson.cross');
  session.outputs.write(
    own,
    renderMachineFile({
      properties: {
        ...deviceProperties(context),
        sys_root: packages.sysroot,
        pkg_config_libdir: packages.libdir,
      },
      'built-in options': builtin,
      binaries: {
        c: compiler(tools.cc),
        cpp: compiler(tools.cxx),
        objc: compiler(tools.objcc),
        ...Object.fromEntries(listed),
        ...programs,
        exe_wrapper: exeWrapperOf(context, host.cross),
      },
      host_machine: host.cross ? hostMachine(host) : undefined,
    }),
  );
  const ofSystem = `configs/meson/${host.system.name}.txt`;
  const files = [own, ...(tree.has(ofSystem) ? [join(tree.sourceDir, ofSystem)] : [])];
  if (!host.cross) return { options, crossFiles: [], nativeFiles: [...files, ...tools.nativeFiles] };
  const native = join(session.buildDir, 'config-meson.native');
  const c = settings.flags.has('--host-cc') || !session.env.CC_FOR_BUILD ? tools.hostCc : undefined;
  session.outputs.write(native, renderMachineFile({ binaries: { c, ...programs } }));
  return { options, crossFiles: [...files, ...tools.crossFiles], nativeFiles: [native, ...tools.nativeFiles] };
}
