/** Finds out at configure time that a statically linked program lacks an archive, instead of at the last link. */
import type { Dependency } from '../../graph/dependencies.ts';
import { fileName } from '../../graph/files.ts';
import { linkLine } from '../../graph/linking.ts';
import type { Executable, Target } from '../../graph/targets.ts';
import { type Diagnostic, DiagnosticError, type Place } from '../../host/diagnostics.ts';
import { isFile } from '../../host/files.ts';
import { valuesOf } from '../../probe/arguments.ts';
import type { Compiler, Probes } from '../../probe/types.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { compilersOf } from '../machines/compilers.ts';
import { allTargets } from '../targets/registry.ts';

/** By library name, a required dependency that links it. */
const requiredLibraries = () => new Map<string, { readonly name: string; readonly place: Place }>();

/** The library that a word names without giving its archive: `-lz`, or the path of a shared library. */
function unarchivedLibrary(word: string): string | undefined {
  return (
    /^-l([^:].*)/.exec(word)?.[1] ?? (word[0] === '-' ? undefined : /^lib(.+)\.so[.\d]*$/.exec(fileName(word))?.[1])
  );
}

/** A missing archive is an error for a dependency that the project cannot do without, and a warning for any other. */
export function noteRequired(context: Context, { name, linkArgs }: Dependency): void {
  if (context.guessing) return;
  const libraries = context.run.state.get(requiredLibraries);
  for (const library of linkArgs.map(unarchivedLibrary)) {
    if (library && !libraries.has(library)) libraries.set(library, { name, place: context.place });
  }
}

function ownLinkArgs({ settings, linkLanguage, linkArgs }: Executable): string[] {
  const fromOption = settings.options.get(`${linkLanguage}_link_args`);
  return [...(Array.isArray(fromOption) ? fromOption : []), ...(settings.linkArgs[linkLanguage] ?? []), ...linkArgs];
}

/** Only programs that a plain build makes count: a tree may declare others that nobody links statically. */
function isStaticProgram(target: Target): target is Executable {
  if (target.type !== 'executable' || !(target.buildByDefault || target.install)) return false;
  return ownLinkArgs(target).some((arg) => /^--?static(-pie)?$/.test(arg));
}

interface Need {
  readonly library: string;
  readonly program: Executable;
  readonly compiler: Compiler;
  readonly searchArgs: readonly string[];
}

/** Each library, once, for which no archive lies where the linker is known to look. */
function unmetNeeds(run: Run): Need[] {
  const needs = new Map<string, Need | undefined>();
  for (const program of allTargets(run).filter(isStaticProgram)) {
    const compiler = compilersOf(run, program.machine)[program.linkLanguage];
    // Elsewhere an import library or a system stub serves a static link too.
    if (!compiler || ['windows', 'cygwin', 'darwin'].includes(compiler.target.system)) continue;
    const archives = linkLine(program).filter((library) => library.type === 'static_library');
    const dependencies = new Set([program, ...archives].flatMap((target) => target.dependencies));
    const words = [...ownLinkArgs(program), ...[...dependencies].flatMap(({ linkArgs }) => linkArgs)];
    const directories = valuesOf(words, '-L');
    const searchArgs = [
      ...directories.map((path) => `-L${path}`),
      ...words.filter((word) => /^(-m|-B|--sysroot=)/.test(word)),
    ];
    const libc = words.includes('-nostdlib') || words.includes('-nodefaultlibs') ? [] : ['c'];
    for (const library of [...libc, ...words.flatMap((word) => unarchivedLibrary(word) ?? [])]) {
      const key = `${program.machine} ${library}`;
      if (needs.has(key)) continue;
      const present = [...directories, ...compiler.libraryDirs].some((path) => isFile(`${path}/lib${library}.a`));
      needs.set(key, present ? undefined : { library, program, compiler, searchArgs });
    }
  }
  return [...needs.values()].filter((need) => need !== undefined);
}

/** The linker has directories of its own, so it gets the last word. */
async function linkerLacks({ library, compiler, searchArgs }: Need, probes: Probes): Promise<boolean> {
  const answer = await probes.check({
    kind: 'verbatim',
    compiler,
    mode: 'link',
    source: 'int anything;\n',
    args: [],
    linkArgs: [...searchArgs, '-nostdlib', '-r', `-l:lib${library}.a`],
  });
  return !answer.ok;
}

/** Call it when all targets are declared. */
export async function checkStaticLinks(run: Run, probes: Probes): Promise<void> {
  const needs = unmetNeeds(run);
  const lacking = await Promise.all(needs.map((need) => linkerLacks(need, probes)));
  const errors: Diagnostic[] = [];
  for (const { library, program } of needs.filter((_, index) => lacking[index])) {
    const dependency = run.state.get(requiredLibraries).get(library);
    const owner = library === 'c' ? ', the static C library' : dependency ? `, which "${dependency.name}" needs` : '';
    const diagnostic: Diagnostic = {
      message: `${program.name} is linked statically, but there is no lib${library}.a${owner}`,
      place: dependency?.place,
      requirement: { kind: 'static-library', name: library },
    };
    if (dependency || library === 'c')
      errors.push({ ...diagnostic, remedy: 'Install that archive, or link dynamically.' });
    else
      run.session.reporter.warning({
        ...diagnostic,
        remedy: 'Install that archive, or disable the feature that uses it.',
      });
  }
  const [first, ...others] = errors;
  if (first) throw new DiagnosticError(first, others);
}
