/** Compiler and linker arguments for every target of a project, or of the whole build. */

import type { BuildSettings } from '../../graph/targets.ts';
import type { Machine, PerMachine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Language } from '../../probe/types.ts';
import { dependencyType, needsBuilding, withNested } from '../dependencies/dependency.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { type Builtin, defineFunction, type KeywordArguments } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { projectCompilers } from '../machines/compilers.ts';
import { NATIVE } from '../machines/machines.ts';
import { LANGUAGE_OPTIONS, OTHER_LANGUAGES } from '../options/builtin.ts';
import { absoluteCompileArgs } from '../targets/includes.ts';

type Step = 'compileArgs' | 'linkArgs';
type Lists = Record<Step, Record<string, string[]>>;
type Extra = Pick<BuildSettings, Step>;

interface Table {
  readonly lists: PerMachine<Lists>;
  /** What closed it to more arguments. */
  closedBy?: string;
  /** A project's lists with the global ones after them. */
  readonly merged: Partial<Record<Machine, Extra>>;
}

/** A slot of each project, and of the run for the global arguments. */
const table = (): Table => ({
  lists: { build: { compileArgs: {}, linkArgs: {} }, host: { compileArgs: {}, linkArgs: {} } },
  merged: {},
});

export function closeGlobalArguments(run: Run, reason: string): void {
  run.state.get(table).closedBy ??= reason;
}

/** The project's arguments and then the global ones, for a target that is being declared. No more can be added. */
export function frozenArguments({ run, project }: Context, machine: Machine): Extra {
  const own = project.state.get(table);
  own.closedBy = 'a build target has been declared';
  closeGlobalArguments(run, own.closedBy);
  const merge = (step: Step): Record<string, string[]> => {
    const [first, second] = [own.lists[machine][step], run.state.get(table).lists[machine][step]];
    const languages = Object.keys({ ...first, ...second });
    return Object.fromEntries(languages.map((name) => [name, [...(first[name] ?? []), ...(second[name] ?? [])]]));
  };
  own.merged[machine] ??= { compileArgs: merge('compileArgs'), linkArgs: merge('linkArgs') };
  return own.merged[machine];
}

/** The global compile arguments for the host, then the project's, as they stand. */
export const hostCompileArguments = ({ run, project }: Context, language: Language): string[] =>
  [run, project].flatMap(({ state }) => state.get(table).lists.host.compileArgs[language] ?? []);

const KEYWORDS = {
  language: kw(t.list(t.str), { required: true }),
  native: NATIVE,
} as const;

function add(
  to: Table,
  step: Step,
  words: readonly string[],
  { language, native }: KeywordArguments<typeof KEYWORDS>,
): void {
  if (to.closedBy) fail(`arguments cannot be added after ${to.closedBy}`, { remedy: 'Move this call up.' });
  if (language.length === 0) fail('language must name at least one language');
  const lists = to.lists[native ? 'build' : 'host'][step];
  for (const name of language.map((it) => it.toLowerCase())) {
    if (!LANGUAGE_OPTIONS.has(name) && !OTHER_LANGUAGES.has(name)) {
      fail(`there is no language "${name}"`, { remedy: didYouMean(name, LANGUAGE_OPTIONS.keys()) });
    }
    const list = lists[name] ?? [];
    for (const word of words) list.push(word);
    lists[name] = list;
  }
}

function globalTable({ run, project }: Context): Table {
  if (project.subproject === '') return run.state.get(table);
  return fail('global arguments cannot be added in a subproject', { remedy: 'Use add_project_arguments().' });
}

function adder(reach: 'project' | 'global', step: Step): Builtin {
  const [infix, tool] = step === 'linkArgs' ? ['link_', 'linker'] : ['', 'compiler'];
  return defineFunction(
    `add_${reach}_${infix}arguments`,
    {
      effect: 'state',
      summary: `Adds ${tool} arguments to every target of ${reach === 'global' ? 'all projects' : 'this project'}.`,
      rest: t.str,
      keywords: KEYWORDS,
    },
    (args, context) =>
      add(reach === 'global' ? globalTable(context) : context.project.state.get(table), step, args.rest, args),
  );
}

export const argumentBuiltins: readonly Builtin[] = [
  adder('project', 'compileArgs'),
  adder('project', 'linkArgs'),
  adder('global', 'compileArgs'),
  adder('global', 'linkArgs'),
  defineFunction(
    'add_project_dependencies',
    {
      effect: 'state',
      since: '0.63.0',
      summary: 'Adds the flags of dependencies to every target of this project.',
      rest: dependencyType,
      keywords: KEYWORDS,
    },
    (args, context) => {
      const compilers = projectCompilers(context, args.native ? 'build' : 'host');
      const absent = args.language.find((name) => !compilers[name.toLowerCase() as Language]);
      if (absent) fail(`the project has no ${absent} compiler yet`, { remedy: 'Call add_languages() first.' });
      const own = context.project.state.get(table);
      for (const dependency of withNested(args.rest)) {
        if (needsBuilding(dependency)) {
          fail('a dependency for the whole project must be external: this one has libraries or sources to build');
        }
        add(own, 'compileArgs', absoluteCompileArgs(context, dependency), args);
        add(own, 'linkArgs', dependency.linkArgs, args);
      }
    },
  ),
];
