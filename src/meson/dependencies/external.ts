/** Looks for one dependency on the system, by each of its methods in turn. */

import { fail, UNKNOWN_VERSION, wrongVersion } from '../../host/diagnostics.ts';
import type { Language } from '../../probe/types.ts';
import type { CompilerValue } from '../compiler/compiler.ts';
import type { Context } from '../interpreter/context.ts';
import { versionSatisfies } from '../interpreter/version.ts';
import { usableCompilers } from '../machines/compilers.ts';
import { machineOf } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import type { DependencyValue } from './dependency.ts';
import type { SearchArguments } from './keywords.ts';
import { type Finder, type Finding, firstOf, type Miss, miss, type Search } from './search.ts';
import { FOREIGN_DEPENDENCIES, ORDINARY_FINDERS, PER_LANGUAGE, specialFinders } from './special.ts';

/** The language that can link what all the others can comes first. */
const LANGUAGES: readonly Language[] = ['objcpp', 'cpp', 'objc', 'c'];

const CURRENT_SPELLING: Readonly<Record<string, string>> = {
  sysconfig: 'system',
  sdlconfig: 'config-tool',
  'cups-config': 'config-tool',
  'pcap-config': 'config-tool',
  'libwmf-config': 'config-tool',
  qmake: 'config-tool',
};

/** Undefined when the dependency meets every constraint. */
export function versionMiss(dependency: DependencyValue, wanted: readonly string[]): Miss | undefined {
  const { version, kind, name } = dependency;
  const unknown = version === 'unknown' || version === 'undefined';
  const needed = wanted.filter((constraint) => unknown || !versionSatisfies(version, constraint)).join(', ');
  if (needed === '') return undefined;
  const installed = unknown ? UNKNOWN_VERSION : version;
  const isOfSystem = kind !== 'internal' && !unknown;
  return miss(isOfSystem ? wrongVersion(version, needed) : `its version is ${installed}, but ${needed} is needed`, {
    requirement: { kind: 'pkg-config', name: dependency.package?.name ?? name, installed },
  });
}

/** `wanted` is the language whose compiler is to be asked. */
export function searchWithDefaults(context: Context, name: string, native: boolean, wanted?: string): Search {
  const { run } = context;
  const machine = machineOf(run, native);
  const compilers = usableCompilers(context, machine);
  const language = LANGUAGES.find((candidate) => compilers[candidate] && (wanted ?? candidate) === candidate);
  const compiler = language && compilers[language];
  const value: CompilerValue | undefined = compiler && { type: 'compiler', compiler, machine };
  const preferred = optionsOf(run).boolean('prefer_static');
  return { context, name, machine, static: preferred, versions: [], modules: [], main: false, compiler: value };
}

export function describeSearch(context: Context, name: string, args: SearchArguments): Search {
  const search = searchWithDefaults(context, name, args.native, args.language?.toLowerCase());
  const { version: versions, modules, main } = args;
  return { ...search, static: args.static ?? search.static, versions, modules, main };
}

/** The first of the finders, among those that `method` allows, that gives an acceptable version. */
export async function tryFinders(search: Search, finders: readonly Finder[], given: string): Promise<Finding> {
  const method = CURRENT_SPELLING[given] ?? given;
  if (method === 'cmake' || method === 'dub') {
    return miss(`tsconfigure does not have the method "${method}"`, {
      remedy: "Use method: 'pkg-config', or compiler.find_library().",
    });
  }
  const allowed = finders.filter((finder) => method === 'auto' || finder.method === method);
  if (allowed.length === 0) return miss(`it cannot be looked for with the method "${method}"`);
  return firstOf(allowed, async (finder) => {
    const finding = await finder.find(search);
    return (finding.found && versionMiss(finding, search.versions)) || finding;
  });
}

const meantForCMake = (args: SearchArguments): boolean =>
  [args.components, args.cmake_args, args.cmake_module_path, args.cmake_package_version].some(
    ({ length }) => length > 0,
  );

export async function findExternal(context: Context, name: string, args: SearchArguments): Promise<Finding> {
  const key = name.toLowerCase();
  if (args.language !== undefined && !PER_LANGUAGE.has(key)) {
    fail(`the dependency "${name}" does not accept the keyword argument language`);
  }
  if (FOREIGN_DEPENDENCIES.has(key)) return miss(`tsconfigure does not have Meson's own search for ${key}`);
  const special = specialFinders(key);
  const search = describeSearch(context, special ? key : name, args);
  if (args.language !== undefined && !search.compiler) return miss(`the project has no ${args.language} compiler`);
  const finding = await tryFinders(search, special ?? ORDINARY_FINDERS, args.method);
  if (finding.found || !meantForCMake(args)) return finding;
  return { ...finding, notes: [...(finding.notes ?? []), { message: 'tsconfigure does not search CMake packages' }] };
}
