import { DiagnosticError, fail } from '../../host/diagnostics.ts';
import { makeDirectory } from '../../host/files.ts';
import { isAbsolute, join } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import { type Context, createProject, type Project, type Run } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import type { MesonObject } from '../interpreter/values.ts';
import { versionSatisfies } from '../interpreter/version.ts';
import { REQUIRED, requirednessOf } from '../objects/feature.ts';
import { OPTION_SETTINGS, toSettings } from '../options/keyword.ts';
import { optionsOf } from '../options/of-run.ts';
import type { OptionSetting } from '../options/types.ts';
import { parseOptionKey } from '../options/values.ts';
import { wrapsOf } from '../wraps/providers.ts';
import { resolveSubproject } from '../wraps/resolve.ts';
import { closeGlobalArguments } from './arguments.ts';
import { allProjects, declaration, projectInfo } from './project-info.ts';

export interface Subproject extends MesonObject {
  readonly type: 'subproject';
  readonly name: string;
  readonly found: boolean;
  /** These two are there when it was found. */
  readonly project?: Project;
  readonly version?: string;
  /** Why it was not found. */
  readonly problem?: string;
}

interface SubprojectQuery {
  readonly required: boolean;
  readonly defaults?: readonly OptionSetting[];
  /** Settings that win even over the user's. */
  readonly forced?: readonly OptionSetting[];
  readonly versions?: readonly string[];
}

const subprojects = () => new Map<string, Subproject>();

/** One that was asked for before, found or not. */
export const loadedSubproject = (run: Run, name: string): Subproject | undefined =>
  run.state.get(subprojects).get(name);

export const allSubprojects = (run: Run): Subproject[] => [...run.state.get(subprojects).values()];

function giveUp({ run }: Context, name: string, problem: string): Subproject {
  const subproject: Subproject = { type: 'subproject', name, found: false, problem };
  run.state.get(subprojects).set(name, subproject);
  return subproject;
}

/** The names of the subprojects that lead to this one, and its own. Empty for the main project. */
export function subprojectChain(project: Project | undefined): string[] {
  return project?.subproject ? [...subprojectChain(project.parent), project.subproject] : [];
}

function checkName({ project }: Context, name: string): void {
  if (name === '' || name.startsWith('.') || name.includes('..') || isAbsolute(name)) {
    fail(`"${name}" cannot name a subproject`, {
      remedy: 'Give the name of a folder or wrap: not empty, not absolute, with no leading period and no "..".',
    });
  }
  const chain = [...subprojectChain(project), name];
  if (chain.indexOf(name) < chain.length - 1) fail(`subprojects include each other in a circle: ${chain.join(' -> ')}`);
}

function checkVersion(subproject: Subproject, wanted: readonly string[] = []): Subproject {
  const { name, version } = subproject;
  if (version !== undefined && wanted.some((it) => version === 'undefined' || !versionSatisfies(version, it))) {
    fail(`the subproject ${name} has version ${version}, but ${wanted.join(' and ')} is needed`);
  }
  return subproject;
}

async function evaluate(context: Context, name: string, query: SubprojectQuery): Promise<Subproject> {
  const { run } = context;
  const directory = await resolveSubproject(context, name);
  makeDirectory(join(run.session.buildDir, directory));
  closeGlobalArguments(run, 'a subproject has been loaded');
  const project = createProject(name, directory, context.project);
  Object.assign(project.state.get(declaration), { caller: query.defaults ?? [], forced: query.forced ?? [] });
  await context.evaluateProject(project);
  const { version } = projectInfo(project);
  return checkVersion({ type: 'subproject', name, found: true, project, version }, query.versions);
}

/** Evaluates a subproject, once. One that is not required and fails leaves nothing of itself in the build. */
export async function loadSubproject(context: Context, name: string, query: SubprojectQuery): Promise<Subproject> {
  const { run } = context;
  checkName(context, name);
  const earlier = loadedSubproject(run, name);
  if (earlier && !earlier.found && query.required) {
    fail(`the subproject ${name} is required, but was not found earlier`, {
      notes: [{ message: earlier.problem ?? '' }],
    });
  }
  if (earlier) return checkVersion(earlier, query.versions);
  if (context.guessing) fail(`the subproject ${name} is not loaded on a guess`);
  const restore = run.state.checkpoint();
  try {
    const subproject = await evaluate(context, name, query);
    run.state.get(subprojects).set(name, subproject);
    return subproject;
  } catch (error) {
    if (query.required || !(error instanceof DiagnosticError)) throw error;
    restore();
    optionsOf(run).removeSubproject(name);
    context.status(`Subproject ${name}: no (${error.message})`);
    context.lookedUp(`Subproject ${name}`, { kind: 'subproject', name, found: false }, error.message);
    return giveUp(context, name, error.message);
  }
}

/** An option of a subproject that this build does not use is no fault. One for a name that nothing has is likely a slip. */
export function warnOfUnknownSubprojects(run: Run): void {
  const known = new Set([...wrapsOf(run).keys(), ...run.state.get(subprojects).keys()]);
  for (const { key, origin } of run.request.options) {
    const { subproject, name } = parseOptionKey(key);
    if (!subproject || known.has(subproject) || origin.stored || origin.kind === 'configure') continue;
    const isOwn = subproject === allProjects(run)[0]?.name;
    run.session.reporter.warning({
      message: `the option "${key}" has no effect: this build has no subproject ${subproject}`,
      place: origin.place,
      remedy: isOwn ? `For the main project, write "${name}".` : didYouMean(subproject, known),
      advisory: true,
    });
  }
}

const SUBPROJECT = t.object<Subproject>('subproject');

export const subprojectBuiltins: readonly Builtin[] = [
  defineFunction(
    'subproject',
    {
      effect: 'state',
      summary: 'Evaluates another project as a part of this build, fetching it first if a wrap describes it.',
      positional: { name: t.str },
      keywords: {
        default_options: kw(OPTION_SETTINGS, { since: '0.38.0' }),
        required: REQUIRED,
        version: t.list(t.str),
      },
    },
    ({ name, ...args }, context) => {
      const { required, disabled, feature } = requirednessOf(args.required, context);
      const defaults = toSettings(args.default_options, context);
      if (!disabled) return loadSubproject(context, name, { required, defaults, versions: args.version });
      const problem = `Feature '${feature}' disabled`;
      return loadedSubproject(context.run, name)
        ? { type: 'subproject', name, found: false, problem }
        : giveUp(context, name, problem);
    },
  ),
  defineMethod(
    SUBPROJECT,
    'found',
    { effect: 'none', since: '0.48.0', summary: 'Whether it was loaded.' },
    (self) => self.found,
  ),
  defineMethod(
    SUBPROJECT,
    'get_variable',
    {
      effect: 'none',
      summary: 'One of its variables.',
      positional: { name: t.str },
      optional: { fallback: t.any },
      keepArrays: true,
    },
    (self, { name, fallback }, context) => {
      const { variables } =
        self.project ??
        fail(`the subproject ${self.name} is disabled, so it has no variables`, { remedy: 'Check found() first.' });
      const binding = variables.get(name);
      context.dependsOn(binding?.cause);
      return (
        binding?.value ??
        fallback ??
        fail(`the subproject ${self.name} has no variable ${name}`, { remedy: didYouMean(name, variables.keys()) })
      );
    },
  ),
];
