/** The compiler as a value of the language, and the methods that need no check. */

import type { Machine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Compiler, Language } from '../../probe/types.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { usableCompilers } from '../machines/compilers.ts';
import { machineOf, NATIVE } from '../machines/machines.ts';

export interface CompilerValue {
  readonly type: 'compiler';
  readonly compiler: Compiler;
  readonly machine: Machine;
}

export const COMPILER = t.object<CompilerValue>('compiler');

export const compilerBuiltins: readonly Builtin[] = [
  defineMethod(
    t.object('meson'),
    'get_compiler',
    {
      summary: 'The compiler of one of the languages of the build.',
      effect: 'none',
      positional: { language: t.str },
      keywords: { native: NATIVE },
    },
    (_meson, { language, native }, context): CompilerValue => {
      const machine = machineOf(context.run, native);
      const compilers = usableCompilers(context, machine);
      const compiler = Object.hasOwn(compilers, language) ? compilers[language as Language] : undefined;
      if (compiler) return { type: 'compiler', compiler, machine };
      return fail(`the build has no compiler for the language "${language}" on the ${machine} machine`, {
        remedy: 'Name the language in project() or add_languages() first.',
      });
    },
  ),
  defineMethod(COMPILER, 'get_id', { summary: '`gcc` or `clang`.', effect: 'none' }, (self) => self.compiler.id),
  defineMethod(
    COMPILER,
    'get_linker_id',
    { summary: 'The linker that it calls, such as `ld.bfd`.', effect: 'none', since: '0.53.0' },
    (self) => self.compiler.linker.id,
  ),
  defineMethod(
    COMPILER,
    'get_argument_syntax',
    { summary: 'The family of its flags, which is `gcc` for both GCC and Clang.', effect: 'none', since: '0.49.0' },
    () => 'gcc',
  ),
  defineMethod(COMPILER, 'version', { summary: 'Its version.', effect: 'none' }, (self) => self.compiler.version),
  defineMethod(COMPILER, 'cmd_array', { summary: 'The words that start it.', effect: 'none' }, ({ compiler }) => [
    ...compiler.launcher,
    ...compiler.command,
  ]),
];
