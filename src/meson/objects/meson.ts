/** What the `meson` object tells about the project and the build. */

import { fail } from '../../host/diagnostics.ts';
import { joinVerbatim } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { declaration, projectInfo } from '../functions/project-info.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod, type Signature } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import type { Value } from '../interpreter/values.ts';
import { exeWrapper, isCross, machineOf, machineProperty, NATIVE, runsHere } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import { formatOptionValue } from '../options/values.ts';
import { MESON_VERSION } from '../state.ts';

const MESON = t.object('meson');

type History = Pick<Signature, 'since' | 'deprecated'>;

const fact = (name: string, summary: string, answer: (context: Context) => Value, history: History = {}): Builtin =>
  defineMethod(MESON, name, { effect: 'none', summary, ...history }, (_meson, _args, context) => answer(context));

const below = (root: string, directory: string): string => (directory ? joinVerbatim(root, directory) : root);
const sourceRoot = ({ run }: Context): string => run.request.sourceDir;
const buildRoot = ({ run }: Context): string => run.session.buildDir;
const canRunHost = ({ run }: Context): boolean =>
  !isCross(run) || runsHere(run, 'host') || exeWrapper(run) !== undefined;

function isUnity({ run, project }: Context): boolean {
  const unity = optionsOf(run).string('unity');
  return unity === 'on' || (unity === 'subprojects' && project.subproject !== '');
}

function buildOptions({ run: { request } }: Context): string {
  const options = new Map(request.options.map(({ key, value }) => [key, `-D${key}=${formatOptionValue(value)}`]));
  return joinWords([
    ...options.values(),
    ...request.crossFiles.map((file) => `--cross-file=${file}`),
    ...request.nativeFiles.map((file) => `--native-file=${file}`),
  ]);
}

function property({ run }: Context, native: boolean, name: string, fallback: Value | undefined): Value {
  const machine = native ? 'build' : 'host';
  return (
    machineProperty(run, machine, name) ??
    fallback ??
    fail(`the ${machine} machine has no property ${name}`, { remedy: 'Add it to [properties], or pass a fallback.' })
  );
}

const PROPERTY = {
  effect: 'none',
  positional: { name: t.str },
  optional: { fallback: t.any },
  keepArrays: true,
} as const;

export const mesonBuiltins: readonly Builtin[] = [
  fact('version', 'The release of Meson that tsconfigure follows.', () => MESON_VERSION),
  fact('backend', 'Always `ninja`.', () => 'ninja', { since: '0.37.0' }),
  fact('build_options', 'The options that the user set, as a command line.', buildOptions, { since: '1.1.0' }),
  fact('current_source_dir', 'The directory of this meson.build.', (it) => below(sourceRoot(it), it.subdir)),
  fact('current_build_dir', 'Its counterpart in the build directory.', (it) => below(buildRoot(it), it.subdir)),
  fact('source_root', 'The old name of `global_source_root()`.', sourceRoot, { deprecated: '0.56.0' }),
  fact('build_root', 'The old name of `global_build_root()`.', buildRoot, { deprecated: '0.56.0' }),
  fact('global_source_root', 'The root of the main project.', sourceRoot, { since: '0.58.0' }),
  fact('global_build_root', 'The build directory.', buildRoot, { since: '0.58.0' }),
  fact('project_source_root', 'The root of this project.', (it) => below(sourceRoot(it), it.project.directory), {
    since: '0.56.0',
  }),
  fact(
    'project_build_root',
    "This project's part of the build directory.",
    (it) => below(buildRoot(it), it.project.directory),
    {
      since: '0.56.0',
    },
  ),
  fact('project_name', 'The name that `project()` gave.', ({ project }) => projectInfo(project).name),
  fact('project_version', 'The version that `project()` gave.', ({ project }) => projectInfo(project).version),
  fact('project_license', 'The licences that `project()` gave.', ({ project }) => projectInfo(project).licenses, {
    since: '0.45.0',
  }),
  fact(
    'project_license_files',
    'The licence files that `project()` gave.',
    ({ project }) => project.state.get(declaration).licenseFiles,
    {
      since: '1.1.0',
    },
  ),
  fact('is_subproject', 'Whether this project is a subproject.', ({ project }) => project.subproject !== ''),
  fact('is_unity', 'Whether this is a unity build.', isUnity),
  fact('is_cross_build', 'Whether there is a cross file.', ({ run }) => isCross(run)),
  fact('can_run_host_binaries', "Whether the host machine's programs run here, by themselves or wrapped.", canRunHost, {
    since: '0.55.0',
  }),
  fact('has_exe_wrapper', 'The old name of `can_run_host_binaries()`.', canRunHost, { deprecated: '0.55.0' }),
  defineMethod(
    MESON,
    'get_external_property',
    {
      ...PROPERTY,
      since: '0.54.0',
      summary: "An entry of a machine file's `[properties]`.",
      keywords: { native: NATIVE },
    },
    (_meson, { name, fallback, native }, context) => property(context, native, name, fallback),
  ),
  defineMethod(
    MESON,
    'get_cross_property',
    { ...PROPERTY, deprecated: '0.58.0', summary: 'The old form of `get_external_property()`.' },
    (_meson, { name, fallback }, context) => property(context, false, name, fallback),
  ),
  defineMethod(
    MESON,
    'has_external_property',
    {
      effect: 'none',
      since: '0.58.0',
      summary: "Whether a machine file's `[properties]` has an entry.",
      positional: { name: t.str },
      keywords: { native: NATIVE },
    },
    (_meson, { name, native }, { run }) => machineProperty(run, machineOf(run, native), name) !== undefined,
  ),
];
