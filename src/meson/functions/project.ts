/** `project()` and `add_languages()`. */

import type { File } from '../../graph/files.ts';
import { fail, type Place } from '../../host/diagnostics.ts';
import { isFile, readText } from '../../host/files.ts';
import { isAbsolute, join } from '../../host/paths.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { versionSatisfies } from '../interpreter/version.ts';
import { addLanguages } from '../machines/compilers.ts';
import { REQUIRED, requirednessOf } from '../objects/feature.ts';
import { OPTION_SETTINGS, toSettings } from '../options/keyword.ts';
import { optionsOf } from '../options/of-run.ts';
import { readOptionDeclarations } from '../options/option-file.ts';
import type { OptionSetting } from '../options/types.ts';
import { MESON_VERSION } from '../state.ts';
import { loadStandardLibraries } from '../targets/standard-library.ts';
import { loadWraps } from '../wraps/providers.ts';
import { NAMED_FILE, pathOf, toFile } from './files.ts';
import { declaration, projects } from './project-info.ts';

function readVersion(context: Context, given: readonly (string | File)[]): string {
  const { run } = context;
  const [version = 'undefined', ...more] = given;
  if (more.length > 0) fail('version takes one string or one file');
  if (typeof version === 'string') return version;
  context.newIn('0.57.0', 'a file as the version');
  const text = run.session.inputs.read(pathOf(run, version)).replace(/\n$/, '');
  return text.includes('\n') ? fail(`the version file ${version.path} must hold exactly one line`) : text;
}

function checkMesonVersion(wanted: string | undefined, place?: Place): void {
  if (!wanted || versionSatisfies(MESON_VERSION, wanted)) return;
  fail(`the project needs Meson ${wanted}, and tsconfigure behaves as Meson ${MESON_VERSION}`, place && { place });
}

const DECLARED_VERSION =
  /^(?:\s|#.*\n)*project\s*\((?:[^#']|'[^']*'|#.*\n){0,2000}?\bmeson_version\s*:\s*'([^']*)'\s*[,)]/;

/** A project for a later Meson may not even parse, so its `meson_version` is looked for in the bare text. */
export function refuseNewerProject(directory: string): void {
  const file = join(directory, 'meson.build');
  const [before = '', wanted] = DECLARED_VERSION.exec(readText(file) ?? '') ?? [];
  checkMesonVersion(wanted, { file, line: before.split('\n').length });
}

function checkSubprojectDir(name: string): string {
  if (isAbsolute(name) || name.startsWith('.') || name.includes('..')) {
    fail(`subproject_dir cannot be "${name}"`, { remedy: 'Give a relative path with no leading dot and no "..".' });
  }
  return name;
}

function loadOptions(context: Context, defaults: readonly OptionSetting[]): void {
  const { run, project, sourceDir } = context;
  const declared = readOptionDeclarations(sourceDir, run.session.inputs);
  if (declared.length > 0 && !isFile(join(sourceDir, 'meson_options.txt')))
    context.newIn('1.1.0', 'the file meson.options');
  const { caller, forced } = project.state.get(declaration);
  if (project.subproject === '') optionsOf(run).addMainProject(declared, defaults);
  else optionsOf(run).addSubproject(project.subproject, declared, { defaults, caller, forced });
}

const projectFunction = defineFunction(
  'project',
  {
    effect: 'state',
    summary: 'Starts a project: reads its options and finds the compilers of its languages.',
    positional: { name: t.str },
    rest: t.str,
    keywords: {
      default_options: OPTION_SETTINGS,
      license: t.list(t.str),
      license_files: kw(t.list(NAMED_FILE), { since: '1.1.0' }),
      meson_version: t.str,
      subproject_dir: kw(t.str, { default: 'subprojects' }),
      version: t.list(NAMED_FILE),
    },
  },
  async (args, context) => {
    const { run, project } = context;
    const { name, meson_version: wanted } = args;
    const declared = project.state.get(declaration);
    if (declared.info) fail('project() is called a second time', { remedy: 'Use subproject() for another project.' });
    if (name.includes(':')) fail(`the project name "${name}" cannot hold ":"`);
    checkMesonVersion(wanted);
    if (args.license_files.length > 0 && !context.given('license')) fail('license_files needs license too');
    project.mesonVersion = wanted || undefined;
    project.subprojectDir = checkSubprojectDir(args.subproject_dir);
    loadOptions(context, toSettings(args.default_options, context));
    declared.licenseFiles = args.license_files.map((source) => toFile(context, source));
    declared.info = {
      name,
      subproject: project.subproject,
      version: readVersion(context, args.version),
      licenses: context.given('license') ? args.license : ['unknown'],
      licenseFiles: declared.licenseFiles.map((file) => pathOf(run, file)),
      subprojectDir: project.subprojectDir,
    };
    run.state.get(projects).push(declared.info);
    loadWraps(context);
    context.status(`Project ${name}${args.version.length > 0 ? ` ${declared.info.version}` : ''}`);
    await addLanguages(context, args.rest, 'both', true);
    if (project.subproject === '') await loadStandardLibraries(context);
  },
);

const addLanguagesFunction = defineFunction(
  'add_languages',
  {
    effect: 'probe',
    summary: 'Finds compilers for more languages, and tells whether it found them all.',
    rest: t.str,
    keywords: { native: kw(t.bool, { since: '0.54.0' }), required: REQUIRED },
  },
  ({ rest, native, ...args }, context) => {
    const { required, disabled } = requirednessOf(args.required, context);
    return (
      !disabled && addLanguages(context, rest, native === undefined ? 'both' : native ? 'build' : 'host', required)
    );
  },
);

export const projectBuiltins: readonly Builtin[] = [projectFunction, addLanguagesFunction];
