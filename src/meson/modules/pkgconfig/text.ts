/** The text of a `.pc` file. */
import { fileStem, isWithin, joinPath, normalPath, relativePath } from '../../../graph/files.ts';
import { isBuildTarget, isSharedLibrary, type Linkable, outputPath } from '../../../graph/targets.ts';
import type { Half, PackageContents } from './contents.ts';

export interface PackageText {
  readonly fields: Readonly<Record<'Name' | 'Description' | 'URL' | 'License' | 'Version' | 'Conflicts', string>>;
  readonly contents: PackageContents;
  readonly dataOnly: boolean;
  readonly prefix: string;
  /** The directory options by name. Those that the file refers to become variables. */
  readonly directories: Readonly<Record<string, string>>;
  /** Set in an `-uninstalled.pc` file. */
  readonly sourceDir?: string;
  /** Already escaped. */
  readonly variables: readonly (readonly [string, string])[];
  readonly includeDirectories: readonly string[];
  /** Where a library is: `true` for `libdir`, and `false` for nowhere. */
  readonly directoryOf: (library: Linkable) => string | boolean;
}

export const variable = (name: string): string => `\${${name}}`;

/** pkg-config understands a backslash, and no quotes. */
export const escapeSpaces = (text: string): string => text.replaceAll(' ', '\\ ');

function belowPrefix(prefix: string, directory: string): string {
  const path = isWithin(prefix, directory) ? relativePath(prefix, directory) : directory;
  return escapeSpaces(normalPath(joinPath(variable('prefix'), path)));
}

/** What follows `-l`. */
function linkName(library: Linkable): string {
  if (!isBuildTarget(library)) return fileStem(outputPath(library)).replace(/^lib/, '');
  const unprefixed = isSharedLibrary(library)
    ? library.prefix === ''
    : library.outputs[0].startsWith(`${library.name}.`);
  return unprefixed ? library.name.replace(/^lib/, '') : library.name;
}

function linkFlags({ libraries }: Half, { prefix, directoryOf }: PackageText): string {
  const searched = new Set<string>();
  const words = libraries.flatMap((library) => {
    if (typeof library === 'string') return [library];
    const directory = directoryOf(library);
    if (directory === false) return [];
    const search = `-L${directory === true ? variable('libdir') : belowPrefix(prefix, directory)}`;
    const isNew = searched.size < searched.add(search).size;
    return [...(isNew ? [search] : []), `-l${linkName(library)}`];
  });
  return words.join(' ');
}

function directoryVariables({ contents, dataOnly, prefix, directories, variables, sourceDir }: PackageText): string[] {
  const hasLibraries = contents.public.libraries.length + contents.private.libraries.length > 0;
  const used = new Set(dataOnly ? [] : ['prefix', 'includedir', ...(hasLibraries ? ['libdir'] : [])]);
  const defined = new Set(variables.map(([name]) => name));
  const names = ['prefix', ...Object.keys(directories)];
  for (const name of names) {
    if (!defined.has(name) && variables.some(([, value]) => value.startsWith(variable(name))))
      used.add(name).add('prefix');
  }
  const directoryOf = (name: string): string =>
    name === 'prefix' ? prefix : joinPath(variable('prefix'), directories[name] ?? '');
  return [
    ...names
      .filter((name) => used.has(name) && !defined.has(name))
      .map((name) => `${name}=${escapeSpaces(directoryOf(name))}`),
    ...(sourceDir && !dataOnly ? [`srcdir=${escapeSpaces(sourceDir)}`] : []),
  ];
}

export function packageText(text: PackageText): string {
  const { fields, contents, variables } = text;
  const { Conflicts, ...identity } = fields;
  const compileArgs = [
    ...text.includeDirectories.map((directory) => `-I${normalPath(directory)}`),
    ...contents.compileArgs,
  ];
  const all = {
    ...identity,
    Requires: contents.requirements(contents.public),
    'Requires.private': contents.requirements(contents.private),
    Conflicts,
    Libs: linkFlags(contents.public, text),
    'Libs.private': linkFlags(contents.private, text),
    Cflags: text.dataOnly ? '' : compileArgs.map(escapeSpaces).join(' '),
  };
  const lines = [
    ...directoryVariables(text),
    ...(variables.length > 0 ? ['', ...variables.map(([name, value]) => `${name}=${value}`)] : []),
    '',
    // A line break in a value would start another field.
    ...Object.entries(all).flatMap(([name, value]) => (value ? [`${name}: ${value.replace(/\r?\n/g, ' ')}`] : [])),
  ];
  return `${lines.join('\n')}\n`;
}
