/** `find_program()`, and what overrides its answers. */

import type { Program } from '../../graph/commands.ts';
import type { File } from '../../graph/files.ts';
import { type Lookup, lookupText } from '../../graph/lookups.ts';
import type { Executable } from '../../graph/targets.ts';
import type { Machine } from '../../graph/toolchains.ts';
import { fail, UNKNOWN_VERSION, wrongVersion } from '../../host/diagnostics.ts';
import { basename } from '../../host/paths.ts';
import { evidenceNotes } from '../compiler/asking.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { DISABLER } from '../interpreter/values.ts';
import { versionSatisfies } from '../interpreter/version.ts';
import { NATIVE } from '../machines/machines.ts';
import { REQUIRED, requirednessOf } from '../objects/feature.ts';
import { askVersion, PROGRAM, type ProgramValue, versionOf } from '../objects/program.ts';
import { OPTION_SETTINGS, toSettings } from '../options/keyword.ts';
import { optionsOf } from '../options/of-run.ts';
import type { OptionSetting } from '../options/types.ts';
import { configuredProgram, notesOnUnusable, ownPython, programOf, searchProgram } from '../programs/search.ts';
import { MESON_COMMAND, MESON_VERSION } from '../state.ts';
import { EXECUTABLE } from '../targets/types.ts';
import { programProvider } from '../wraps/providers.ts';
import { FILE, NAMED_FILE, pathOf, searchDirectory } from './files.ts';
import { allProjects, projectInfo } from './project-info.ts';
import { loadSubproject } from './subproject.ts';

type Found = ProgramValue | Executable;
type Name = string | File;

interface ProgramQuery {
  readonly required: boolean;
  /** The answer is a step of progress. */
  readonly announces?: true;
  /** Whose machine file may name it. */
  readonly machine?: Machine;
  readonly dirs?: readonly string[];
  readonly versions?: readonly string[];
  readonly versionArgument?: string | undefined;
  /** For the subproject that provides it. */
  readonly defaults?: readonly OptionSetting[];
}

const overrides = () => new Map<string, Found>();
const answeredNames = () => new Set<string>();

export const programOverride = (run: Run, name: string): Found | undefined => run.state.get(overrides).get(name);

const isText = (name: Name): name is string => typeof name === 'string';

function firstOf<T, R>(items: readonly T[], look: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const result = look(item);
    if (result) return result;
  }
  return undefined;
}

function installed(context: Context, names: readonly Name[], query: ProgramQuery): ProgramValue | undefined {
  const onDisk = (name: Name): Program | undefined => {
    const directories = [context.sourceDir, ...(query.dirs ?? [])];
    const program = searchProgram(context, isText(name) ? name : pathOf(context.run, name), directories);
    return program.found ? { ...program, name: isText(name) ? name : basename(name.path) } : undefined;
  };
  const python = (): Program | undefined => {
    const command = String(names[0]).endsWith('python3') ? ownPython(context) : undefined;
    return command && programOf('python3', command);
  };
  const program =
    firstOf(names.filter(isText), (name) => configuredProgram(context, query.machine ?? 'host', name)) ??
    firstOf(names, onDisk) ??
    python();
  return program && query.versionArgument ? { ...program, versionArgument: query.versionArgument } : program;
}

const projectVersion = (run: Run, { subproject }: Executable): string =>
  allProjects(run).find((project) => project.subproject === subproject)?.version ?? 'undefined';

/** Why there is no program that will do. */
interface Absence {
  readonly type: 'absence';
  readonly reason?: string;
  readonly installed?: string;
}

const ABSENT: Absence = { type: 'absence' };

async function refuseVersionless(context: Context, program: ProgramValue): Promise<never> {
  const { command, status, stdout, stderr } = await askVersion(context, program);
  return fail(`the program "${program.name}" does not tell its version`, {
    notes: evidenceNotes({ command, output: stderr + stdout || `it exits with ${status}` }),
    remedy: `If it has another flag for that, name it with version_argument.${status === 0 ? '' : ' Otherwise repair it.'}`,
  });
}

async function judge(context: Context, found: Found, wanted: readonly string[] = []): Promise<Found | Absence> {
  if (wanted.length === 0) return found;
  const version =
    found.type === 'executable'
      ? projectVersion(context.run, found)
      : ((await versionOf(context, found)) ?? (await refuseVersionless(context, found)));
  const needed = wanted.filter((constraint) => !versionSatisfies(version, constraint)).join(' and ');
  if (needed === '') return found;
  const isBuilt = found.type === 'executable' || found.knownVersion !== undefined;
  const reason = isBuilt ? `it has version ${version}, but ${needed} is needed` : wrongVersion(version, needed);
  return { type: 'absence', reason, installed: version };
}

async function lookUp(context: Context, names: readonly Name[], query: ProgramQuery): Promise<Found | Absence> {
  const { run } = context;
  const words = names.filter(isText);
  const overridden = (): Found | undefined => firstOf(words, (name) => programOverride(run, name));
  const judged = (found: Found | undefined) => (found ? judge(context, found, query.versions) : ABSENT);
  const override = overridden();
  if (override) return judged(override);
  if (names[0] === 'meson') return judged({ ...programOf('meson', MESON_COMMAND), knownVersion: MESON_VERSION });

  const mode = optionsOf(run).string('wrap_mode');
  const provider = mode === 'nofallback' ? undefined : firstOf(words, (name) => programProvider(context, name));
  if (provider === undefined || mode !== 'forcefallback') {
    const outcome = await judged(installed(context, names, query));
    if (outcome.type !== 'absence' || provider === undefined || !query.required) return outcome;
  }
  await loadSubproject(context, provider, { required: query.required, defaults: query.defaults ?? [] });
  return judged(overridden());
}

const titleOf = (run: Run, names: readonly Name[]): string =>
  names.map((name) => (isText(name) ? name : pathOf(run, name))).join(' or ');

/** The first of the names that is overridden, in a machine file, in the source directory, in `dirs` or on PATH. */
export async function findProgram(context: Context, names: readonly Name[], query: ProgramQuery): Promise<Found> {
  const { run } = context;
  const outcome = await lookUp(context, names, query);
  const title = titleOf(run, names);
  const name = titleOf(run, names.slice(0, 1));
  if (outcome.type !== 'absence') {
    const lookup: Lookup = { kind: 'program', name, found: true };
    const shown = names.length > 1 && names.includes(outcome.name) ? outcome.name : title;
    if (query.announces) context.status(lookupText(`Program ${shown}`, lookup));
    context.lookedUp(`Program ${shown}`, lookup, outcome.type === 'program' ? outcome.path : 'built by this project');
    if (!context.guessing) for (const word of names.filter(isText)) run.state.get(answeredNames).add(word);
    return outcome;
  }
  const notes = outcome.reason ? [] : notesOnUnusable(context, name);
  const installed = notes.length > 0 ? UNKNOWN_VERSION : outcome.installed;
  const reason = outcome.reason ?? notes[0]?.message;
  if (query.required) {
    const problem = outcome.reason ? `cannot be used: ${outcome.reason}` : 'was not found or is not executable';
    fail(`the program "${title}" ${problem}`, {
      notes,
      requirement: basename(name) === name ? { kind: 'program', name, ...(installed && { installed }) } : undefined,
    });
  }
  const lookup: Lookup = { kind: 'program', name, found: false, value: installed };
  if (query.announces) context.status(`${lookupText(`Program ${title}`, lookup)}${reason ? ` (${reason})` : ''}`);
  context.lookedUp(`Program ${title}`, lookup, reason ?? 'it was not found');
  return programOf(title, []);
}

export const findProgramBuiltins: readonly Builtin[] = [
  defineFunction(
    'find_program',
    {
      effect: 'probe',
      summary:
        'Finds the first of several programs: overridden, in a machine file, in the source directory, or on PATH.',
      rest: NAMED_FILE,
      restAtLeast: 1,
      keywords: {
        default_options: kw(OPTION_SETTINGS, { since: '1.3.0' }),
        dirs: kw(t.list(t.str), { since: '0.53.0' }),
        disabler: kw(t.bool, { default: false, since: '0.49.0' }),
        native: NATIVE,
        required: REQUIRED,
        version: kw(t.list(t.str), { since: '0.52.0' }),
        version_argument: kw(t.str, { since: '1.5.0' }),
      },
    },
    async (args, context) => {
      const { required, disabled, feature } = requirednessOf(args.required, context);
      const title = titleOf(context.run, args.rest);
      const dirs = args.dirs.map((directory) => searchDirectory(context.run, directory));
      const program = disabled
        ? programOf(title, [])
        : await findProgram(context, args.rest, {
            required,
            announces: true,
            dirs,
            machine: args.native ? 'build' : 'host',
            versions: args.version,
            versionArgument: args.version_argument,
            defaults: toSettings(args.default_options, context),
          });
      const found = program.type === 'executable' || program.found;
      if (disabled) context.status(`Program ${title}: not looked for, as the option ${feature} is disabled`);
      return args.disabler && !found ? DISABLER : program;
    },
  ),
  defineMethod(
    t.object('meson'),
    'override_find_program',
    {
      effect: 'state',
      since: '0.46.0',
      summary: 'Makes every later `find_program(name)` return this program.',
      positional: { name: t.str, program: t.or(FILE, PROGRAM, EXECUTABLE) },
    },
    (_meson, { name, program }, { run, project }) => {
      if (run.state.get(answeredNames).has(name)) {
        fail(`the program "${name}" cannot be overridden: it has already been found`, {
          remedy: 'Override it earlier.',
        });
      }
      if (programOverride(run, name)) fail(`the program "${name}" has already been overridden`);
      const knownVersion = projectInfo(project).version;
      const found = program.type === 'file' ? { ...programOf(name, [pathOf(run, program)]), knownVersion } : program;
      run.state.get(overrides).set(name, found);
    },
  ),
  defineMethod(
    EXECUTABLE,
    'version',
    { effect: 'none', since: '1.9.0', summary: 'For one that overrides a program: the version of its project.' },
    (self, _args, { run }) => projectVersion(run, self),
  ),
];
