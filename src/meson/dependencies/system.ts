/** Dependencies that are found by asking the compiler. */
import { isApple } from '../../graph/toolchains.ts';
import type { Answer, Check, CheckFlags, Compiler } from '../../probe/types.ts';
import { evidenceNotes } from '../compiler/asking.ts';
import { optionFlags } from '../compiler/flags.ts';
import { machineInfo } from '../machines/machines.ts';
import { type Finder, type Finding, hit, type Method, miss, type Search } from './search.ts';

type Without<T, K extends string> = T extends unknown ? Omit<T, K> : never;
type Bare = Without<Exclude<Check, { kind: 'verbatim' }>, 'compiler' | 'flags'>;

export interface CompilerSearch extends Omit<Search, 'compiler'> {
  readonly compiler: Compiler;
  readonly flags: CheckFlags;
  readonly ask: (check: Bare, args?: readonly string[]) => Promise<Answer>;
}

export function byCompiler(method: Method, find: (search: CompilerSearch) => Promise<Finding>): Finder {
  return {
    method,
    async find(search) {
      if (!search.compiler) return miss('the project has no C or C++ compiler to look for it with');
      const { compiler } = search.compiler;
      const flags = optionFlags(search.context, search.compiler);
      const ask: CompilerSearch['ask'] = (check, args = []) =>
        search.context.probes.check({ ...check, compiler, flags: { ...flags, args } });
      return find({ ...search, compiler, flags, ask });
    },
  };
}

/** A part of the C library, which needs no flags, if this check passes. */
export function inLibc(check: Bare): Finder {
  return byCompiler('builtin', async ({ ask, name }) => {
    const answer = await ask(check);
    return answer.ok
      ? hit({ kind: 'builtin', name })
      : miss('the C library lacks it', { notes: evidenceNotes(answer) });
  });
}

interface SystemLibrary {
  readonly libraries: readonly string[];
  readonly header: string;
  /** A macro of that header that holds the version as a string. */
  readonly versionMacro?: string;
}

export async function findLibraries(search: CompilerSearch, wanted: SystemLibrary): Promise<Finding> {
  const { context, compiler, flags, ask } = search;
  const { libraries, header, versionMacro } = wanted;
  const type = search.static ? 'static' : 'prefer-shared';
  const [included, ...found] = await Promise.all([
    ask({ kind: 'header', header }),
    ...libraries.map((name) => context.probes.findLibrary({ compiler, flags, name, type })),
  ]);
  if (!included.ok) {
    return miss(`there is no header "${header}"`, { requirement: { kind: 'header', name: header } });
  }
  const lacking = libraries.find((_, index) => !found[index]?.linkArgs);
  if (lacking) {
    return miss(`there is no ${search.static ? `lib${lacking}.a` : `library "${lacking}"`}`, {
      requirement: { kind: search.static ? 'static-library' : 'library', name: lacking },
    });
  }
  const macro = versionMacro
    ? await ask({ kind: 'define', name: versionMacro, prefix: `#include <${header}>` })
    : undefined;
  return hit({
    kind: 'system',
    name: search.name,
    version: macro?.text?.replaceAll('"', '') || 'unknown',
    linkArgs: found.flatMap(({ linkArgs = [] }) => linkArgs),
  });
}

export const byLibraries = (wanted: SystemLibrary): Finder =>
  byCompiler('system', (search) => findLibraries(search, wanted));

export const threads: Finder = {
  method: 'system',
  async find({ context, machine, compiler }) {
    const info = machineInfo(context.run, machine);
    const flags = !compiler || isApple(info) || info.system === 'haiku' ? [] : ['-pthread'];
    return hit({ kind: 'system', name: 'threads', compileArgs: flags, linkArgs: flags });
  },
};

/** Each release of OpenMP by the date that `_OPENMP` holds. */
const OPENMP_RELEASES: Readonly<Record<string, string>> = {
  199810: '1.0',
  200203: '2.0',
  200505: '2.5',
  200805: '3.0',
  201107: '3.1',
  201307: '4.0',
  201511: '4.5',
  201811: '5.0',
  202011: '5.1',
  202111: '5.2',
  202411: '6.0',
};

export const openMp = byCompiler('system', async ({ ask, compiler }) => {
  const flags = ['-fopenmp'];
  const compileArgs = compiler.apple ? ['-Xpreprocessor', ...flags] : flags;
  const answer = await ask({ kind: 'define', name: '_OPENMP', prefix: '#include <omp.h>' }, compileArgs);
  const version = OPENMP_RELEASES[answer.text ?? ''];
  if (version)
    return hit({ kind: 'system', name: 'openmp', version, compileArgs, linkArgs: compiler.apple ? ['-lomp'] : flags });
  return miss('the compiler has no OpenMP', {
    notes: evidenceNotes(answer),
    requirement: { kind: 'header', name: 'omp.h' },
  });
});

export const blocks = byCompiler('system', async ({ ask, context, machine }) => {
  const builtIn = isApple(machineInfo(context.run, machine));
  const [compileArgs, linkArgs] = builtIn ? [[], []] : [['-fblocks'], ['-lBlocksRuntime']];
  const source = '#include <Block.h>\nint main(void) { return ^{ return 0; }(); }';
  const answer = await ask({ kind: 'links', source }, [...compileArgs, ...linkArgs]);
  if (answer.ok) return hit({ kind: 'system', name: 'blocks', compileArgs, linkArgs });
  return miss('a program that uses a block does not link', { notes: evidenceNotes(answer) });
});

export const openGl = byCompiler('system', async (search) => {
  const info = machineInfo(search.context.run, search.machine);
  const linkArgs = isApple(info) ? ['-framework', 'OpenGL'] : info.system === 'windows' ? ['-lopengl32'] : undefined;
  if (linkArgs) return hit({ kind: 'system', name: 'gl', linkArgs });
  return findLibraries({ ...search, static: false }, { libraries: ['GL'], header: 'GL/gl.h' });
});
