/** Makes what a script has written fit for the evaluation, and adds what tsconfigure's own flags ask for. */
import { join } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import type { PkgConfigTool } from '../../probe/types.ts';
import { hasEscapes, unescapeCharacters } from '../../shell/bytes.ts';
import type { StagedFiles } from '../../shell/staged-files.ts';
import type { StageContext } from '../context.ts';
import { decided } from '../flags/settings.ts';
import { exeWrapperOf, isWritable, quote, renderMachineFile } from '../toolchain/machine-files.ts';
import type { Tools } from '../toolchain/tools.ts';
import { wordsOf } from './escaping.ts';
import type { Setup } from './setup.ts';

export const HOST_MAKEFILE = 'config-host.mak';

/** Rewrites a file of the script's, if it has written one. */
export function rewrite(files: StagedFiles, path: string, change: (text: string) => string): void {
  const text = files.read(path);
  const changed = text === undefined ? undefined : change(text);
  if (changed !== undefined && changed !== text) files.write(path, changed);
}

/** The `NAME=value` lines of a makefile as the script wrote them, escapes and all. The last of a name counts. */
export function assignmentsIn(files: StagedFiles, path: string): Map<string, string> {
  const lines = (files.read(path) ?? '').matchAll(/^(\w+)=(.*)$/gm);
  return new Map([...lines].map(([, name = '', value = '']) => [name, value]));
}

/** The values that meson.build would split wrongly, since a word of them holds a space. */
export function wordListsOf(variables: ReadonlyMap<string, string>): Map<string, string[]> {
  const escaped = [...variables.values()].filter(hasEscapes);
  return new Map(escaped.map((value) => [unescapeCharacters(value).trim(), wordsOf(value)]));
}

/** Quotes each string that holds an escaped character. Returns the compiler flags that such a file cannot spell. */
export function quoteMachineFile(files: StagedFiles, path: string): OptionSetting[] {
  const options: OptionSetting[] = [];
  const quoteLine = (line: string): string => {
    if (!hasEscapes(line)) return line;
    const strings = [...line.matchAll(/'([^']*)'/g)].map(([, text = '']) => unescapeCharacters(text));
    const key = /^(\w+_args) =/.exec(line)?.[1];
    if (key === undefined || strings.every(isWritable))
      return line.replace(/'([^']*)'/g, () => quote(strings.shift() ?? ''));
    options.push(decided(key, strings, 'the compiler flags that were given'));
    return `${key} = []`;
  };
  rewrite(files, path, (text) => text.split('\n').map(quoteLine).join('\n'));
  return options;
}

/** What make runs as Meson must be tsconfigure, whichever Meson the script has chosen. */
export function nameLauncher(files: StagedFiles, buildDir: string, launcher: string): void {
  rewrite(files, join(buildDir, HOST_MAKEFILE), (text) => text.replace(/^MESON=.*$/gm, () => `MESON=${launcher}`));
  rewrite(files, join(buildDir, 'build.ninja.stamp'), () => `${joinWords([unescapeCharacters(launcher)])}\n`);
}

/** The script's machine files, then tsconfigure's additions, then the user's own. A later one wins. */
export function machineFilesFor(
  context: StageContext,
  setup: Setup,
  tools: Tools,
  packages: PkgConfigTool | undefined,
): Pick<Setup, 'crossFiles' | 'nativeFiles'> {
  const { buildDir, outputs } = context.session;
  // The oldest scripts make a cross build only for a prefix, and a cross file needs none.
  const misfiled = setup.crossFiles.length === 0 && tools.crossFiles.length > 0;
  const [crossFiles, nativeFiles] = misfiled ? [setup.nativeFiles, []] : [setup.crossFiles, setup.nativeFiles];
  const cross = crossFiles.length > 0;
  const wrapper = exeWrapperOf(context, cross);
  const additions = wrapper || packages?.sysroot ? [join(buildDir, 'meson-private/tsconfigure-host.ini')] : [];
  const properties = { sys_root: packages?.sysroot, pkg_config_libdir: packages?.libdir };
  for (const path of additions)
    outputs.write(path, renderMachineFile({ properties, binaries: { exe_wrapper: wrapper } }));
  return {
    crossFiles: cross ? [...crossFiles, ...additions, ...tools.crossFiles] : [],
    nativeFiles: [...nativeFiles, ...(cross ? [] : additions), ...tools.nativeFiles],
  };
}
