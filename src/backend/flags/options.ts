/** The flags that built-in and base options stand for, in GCC's and Clang's spelling. */
import { availableParallelism } from 'node:os';
import { type BuildSettings, listOption } from '../../graph/targets.ts';
import { isApple, type MachineInfo, standardName } from '../../graph/toolchains.ts';
import { isAppleLinker } from '../../probe/arguments.ts';
import type { Compiler } from '../../probe/types.ts';
import { warningFlags } from './warnings.ts';

type Options = BuildSettings['options'];

export const when = (condition: unknown, ...flags: string[]): string[] => (condition ? flags : []);

const major = (compiler: Compiler): number => Number.parseInt(compiler.version, 10);

export function ltoFlags(compiler: Compiler, options: Options): string[] {
  if (!options.get('b_lto')) return [];
  if (compiler.id === 'clang') return [options.get('b_lto_mode') === 'thin' ? '-flto=thin' : '-flto'];
  const threads = Number(options.get('b_lto_threads'));
  if (threads < 0) return ['-flto'];
  return [`-flto=${threads || (major(compiler) >= 10 ? 'auto' : availableParallelism())}`];
}

/** Sanitizers, profiling and coverage: the compiler and the linker both need them. */
export function instrumentationFlags(compiler: Compiler, options: Options, step: 'compile' | 'link'): string[] {
  const sanitizers = listOption(options, 'b_sanitize').filter((name) => name !== 'none');
  const profile = options.get('b_pgo');
  return [
    ...when(sanitizers.length, `-fsanitize=${sanitizers.join(',')}`),
    ...when(step === 'compile' && sanitizers.includes('address'), '-fno-omit-frame-pointer'),
    ...when(profile === 'generate' || profile === 'use', `-fprofile-${profile}`),
    ...when(profile === 'use' && compiler.id === 'gcc', '-fprofile-correction'),
    ...when(options.get('b_coverage'), '--coverage'),
  ];
}

export function usesBitcode(compiler: Compiler, options: Options): boolean {
  return options.get('b_bitcode') === true && isAppleLinker(compiler);
}

/** Whether the C++ library is LLVM's libc++ and not GNU's libstdc++. */
export function usesLibcxx(compiler: Compiler, options: Options): boolean {
  const chosen = [...compiler.command, ...listOption(options, 'cpp_args')].findLast((arg) =>
    arg.startsWith('-stdlib='),
  );
  if (chosen) return chosen === '-stdlib=libc++';
  const hasOwnHeaders = compiler.includeDirs.some((directory) => directory.endsWith('/c++/v1'));
  return (
    hasOwnHeaders || (compiler.id === 'clang' && ['darwin', 'freebsd', 'openbsd'].includes(compiler.target.system))
  );
}

function assertionFlags(compiler: Compiler, options: Options): string[] {
  const ndebug = String(options.get('b_ndebug'));
  const release = ['release', 'plain'].includes(String(options.get('buildtype')));
  if (ndebug === 'true' || (ndebug === 'if-release' && release)) return ['-DNDEBUG'];
  const preset = ['_GLIBCXX_ASSERTIONS', '_LIBCPP_HARDENING_MODE', '_LIBCPP_ENABLE_ASSERTIONS'];
  if (compiler.language !== 'cpp' || preset.some((name) => name in compiler.macros)) return [];
  return [
    usesLibcxx(compiler, options) ? '-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST' : '-D_GLIBCXX_ASSERTIONS=1',
  ];
}

/** What the `b_` options add to every compile. */
export function baseCompileFlags(compiler: Compiler, options: Options): string[] {
  return [
    ...ltoFlags(compiler, options),
    `-fdiagnostics-color=${options.get('b_colorout')}`,
    ...instrumentationFlags(compiler, options, 'compile'),
    ...assertionFlags(compiler, options),
    ...when(usesBitcode(compiler, options), '-fembed-bitcode'),
  ];
}

function cppFlags(compiler: Compiler, options: Options): string[] {
  const hardened = ['-U_LIBCPP_HARDENING_MODE', '-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_DEBUG'];
  const checked = options.get('cpp_debugstl');
  return [
    ...when(options.get('cpp_eh') === 'none', '-fno-exceptions'),
    ...when(options.get('cpp_rtti') === false, '-fno-rtti'),
    ...when(checked, '-D_GLIBCXX_DEBUG=1'),
    ...when(checked && compiler.id === 'clang' && major(compiler) >= 18, ...hardened),
  ];
}

/** What the core and language options add to every compile. */
export function coreCompileFlags(compiler: Compiler, machine: MachineInfo, settings: BuildSettings): string[] {
  const { options } = settings;
  const { language } = compiler;
  const standard = String(options.get(`${language}_std`) ?? 'none');
  const level = options.get('optimization');
  return [
    ...when(settings.withoutStdlib.includes(language), '-nostdinc'),
    ...when(!isApple(machine), '-D_FILE_OFFSET_BITS=64'),
    ...warningFlags(compiler, String(options.get('warning_level'))),
    ...when(options.get('werror'), '-Werror'),
    ...(language === 'cpp' ? cppFlags(compiler, options) : []),
    ...when(standard !== 'none', `-std=${standardName(compiler, standard)}`),
    ...when(level !== 'plain', level === 's' && compiler.id === 'clang' ? '-Oz' : `-O${level}`),
    ...when(options.get('debug'), '-g'),
  ];
}
