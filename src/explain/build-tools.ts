/** The tools that a build directory was configured with, which need not be those that PATH has today. */
import { readMakeVariables } from '../configure/build-directory/variables.ts';
import { readLink } from '../host/files.ts';
import { basename, dirname, isInside, join, resolve } from '../host/paths.ts';
import { splitWords } from '../host/shell-words.ts';
import { readProbes } from '../probe/stored-probes.ts';
import type { Build } from './build.ts';

/** A program of the build directory's Python environment stands for the one that it links to. */
function outside(directory: string, path: string): string {
  const target = isInside(directory, path) ? readLink(path) : undefined;
  return target === undefined ? path : outside(directory, resolve(dirname(path), target));
}

/** Commands by the name of the variable that would choose them, such as `PYTHON`. */
export function toolsOf({ directory, result, args }: Build): Map<string, readonly string[]> {
  const tools = new Map<string, readonly string[]>([['NINJA', [result.ninja]]]);
  const offer = (variable: string, command: readonly string[] | undefined): void => {
    if (command?.length && !tools.has(variable)) tools.set(variable, command);
  };
  const compiler = (wanted: string): readonly string[] | undefined =>
    result.compilers.find(({ machine, language }) => machine === 'host' && language === wanted)?.command;
  offer('CC', compiler('c'));
  offer('CXX', compiler('cpp'));

  for (const { asked } of readProbes(directory) ?? []) {
    if (asked.kind === 'pkg-config') offer('PKG_CONFIG', asked.request.command);
    const [program = ''] = asked.kind === 'helper' ? asked.request.command : [];
    if (basename(program).startsWith('sphinx-build')) offer('SPHINX_BUILD', [program]);
  }
  const written = readMakeVariables(join(directory, 'config-host.mak'));
  for (const variable of ['PYTHON', 'MAKE', 'GIT', 'CXX', 'SPHINX_BUILD']) {
    const [program] = splitWords(written.get(variable) ?? '');
    offer(variable, program ? [outside(directory, program)] : undefined);
    const flag = `--${variable.toLowerCase().replaceAll('_', '-')}=`;
    offer(variable, splitWords(args.findLast((word) => word.startsWith(flag))?.slice(flag.length) ?? ''));
  }
  return tools;
}
