/** Building and installing Python packages: their sources and extension modules. */

import { fileName, joinPath } from '../../../graph/files.ts';
import { fail } from '../../../host/diagnostics.ts';
import { withNested } from '../../dependencies/dependency.ts';
import { searchWithDefaults, tryFinders } from '../../dependencies/external.ts';
import { pythonFinders } from '../../dependencies/python.ts';
import { NAMED_FILE, pathOf, toFile, writtenName } from '../../functions/files.ts';
import { installEntries } from '../../functions/install-entries.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Builtin, defineMethod } from '../../interpreter/declare.ts';
import { kw, t } from '../../interpreter/types.ts';
import { compareVersions } from '../../interpreter/version.ts';
import { optionsOf } from '../../options/of-run.ts';
import { addBuildTarget } from '../../targets/build-target.ts';
import { SHARED_MODULE_KEYWORDS, TARGET_SOURCE } from '../../targets/keywords.ts';
import { INSTALLATION, type Installation, pythonOf } from './installation.ts';
import { inspectPython } from './interpreter.ts';

async function installDirectory(
  context: Context,
  self: Installation,
  pure: boolean | undefined,
  subdir = '',
): Promise<string> {
  const key = (pure ?? pythonOf(self).pure) ? 'purelib' : 'platlib';
  const { relativePaths, defaultPaths, variables, virtual } = await inspectPython(context, self);
  const options = optionsOf(context.run);
  const chosen = options.string(`python.${key}dir`);
  if (chosen && options.describe('python.install_env')?.origin.kind !== 'default') {
    fail(`python.${key}dir is set, so python.install_env cannot be`);
  }
  const setting = options.string('python.install_env');
  const environment = setting === 'auto' ? (virtual ? 'venv' : 'system') : setting;
  if (environment === 'venv' && !virtual)
    fail(`python.install_env is "venv", but ${self.path} is in no virtual environment`);
  const belowPrefix = relativePaths[key]?.slice(1) ?? '';
  const standard = { venv: defaultPaths[key], system: joinPath(String(variables.prefix), belowPrefix) }[environment];
  return `${joinPath(options.string('prefix'), chosen || (standard ?? belowPrefix))}/${subdir}`;
}

/** Compiles installed sources. The bytecode names each file by its final path, without DESTDIR. */
const COMPILE_INSTALLED = `
import os, py_compile, sys
for path in sys.argv[2:]:
    staged = os.environ.get('DESTDIR', '') + path
    for level in range(int(sys.argv[1]) + 1):
        py_compile.compile(staged, dfile=path, optimize=level)
`;

const installSources = defineMethod(
  INSTALLATION,
  'install_sources',
  {
    summary: "Installs files among this Python's packages, and compiles them as `python.bytecompile` says.",
    effect: 'state',
    rest: NAMED_FILE,
    keywords: {
      pure: t.bool,
      subdir: t.str,
      preserve_path: kw(t.bool, { default: false, since: '0.63.0' }),
      install_tag: kw(t.str, { default: 'python-runtime', since: '0.60.0' }),
    },
  },
  async (self, args, context) => {
    const directory = await installDirectory(context, self, args.pure, args.subdir);
    const owner = { subproject: context.project.subproject, tag: args.install_tag };
    const entries = context.run.state.get(installEntries);
    const files = args.rest.map((given) => {
      const file = toFile(context, given);
      const name = args.preserve_path ? writtenName(file) : fileName(file.path);
      return { source: pathOf(context.run, file), destination: joinPath(directory, name) };
    });
    for (const file of files) entries.push({ kind: 'file', group: 'python', ...owner, ...file });
    const level = optionsOf(context.run).integer('python.bytecompile');
    const modules = files.map(({ destination }) => destination).filter((path) => path.endsWith('.py'));
    if (level >= 0 && modules.length > 0) {
      const command = [...self.command, '-c', COMPILE_INSTALLED, String(level), ...modules];
      entries.push({ kind: 'script', ...owner, command, skipIfDestdir: false, runsInDryRun: false });
    }
    return { type: 'install_entry' };
  },
);

function limitedApiFlag(wanted: string, have: string): string {
  const [, major = '', minor = ''] =
    /^(\d)\.(\d\d?)$/.exec(wanted) ?? fail(`limited_api "${wanted}" is no version of the form 3.8`);
  if (compareVersions(wanted, '3.2') < 0 || compareVersions(wanted, have) > 0) {
    fail(`limited_api is ${wanted}, but must lie between 3.2 and this Python's ${have}`);
  }
  return `-DPy_LIMITED_API=0x0${major}${Number(minor).toString(16).padStart(2, '0')}0000`;
}

const { name_prefix: _prefix, name_suffix: _suffix, ...unnamed } = SHARED_MODULE_KEYWORDS;
/** Python decides how the name of an extension module starts and ends. */
export const MODULE_KEYWORDS = unnamed;

const extensionModule = defineMethod(
  INSTALLATION,
  'extension_module',
  {
    summary: 'A `shared_module()` that this Python can import.',
    effect: 'state',
    positional: { name: t.str },
    rest: TARGET_SOURCE,
    keywords: { ...MODULE_KEYWORDS, subdir: t.str, limited_api: kw(t.str, { default: '', since: '1.3.0' }) },
  },
  async (self, { name, rest, subdir, limited_api: limitedApi, ...args }, context) => {
    const { version } = pythonOf(self);
    if (subdir !== undefined && context.given('install_dir')) fail('give subdir or install_dir, not both');
    const dependencies = [...args.dependencies];
    if (!withNested(dependencies).some((dependency) => /^python(3|-\d.*)?$/.test(dependency.name))) {
      const python = await tryFinders(searchWithDefaults(context, 'python', args.native), pythonFinders(self), 'auto');
      if (!python.found)
        fail(`an extension module cannot be built: ${python.message}`, { requirement: python.requirement });
      dependencies.push(python);
    }
    const limited = limitedApi !== '' && optionsOf(context.run).boolean('python.allow_limited_api');
    const flags = limited ? [limitedApiFlag(limitedApi, version)] : [];
    const { suffixes } = await inspectPython(context, self);
    const suffix = suffixes[limited ? 1 : 0] ?? '.so';
    const dot = suffix.lastIndexOf('.');
    return addBuildTarget(context, 'shared_module', name + suffix.slice(0, dot), rest, {
      ...args,
      dependencies,
      name_prefix: '',
      name_suffix: suffix.slice(dot + 1),
      c_args: [...args.c_args, ...flags],
      cpp_args: [...args.cpp_args, ...flags],
      install_dir: context.given('install_dir')
        ? args.install_dir
        : [await installDirectory(context, self, false, subdir)],
      // From 3.9 the module's entry point is exported explicitly.
      gnu_symbol_visibility:
        args.gnu_symbol_visibility || (compareVersions(version, '3.9') >= 0 ? 'inlineshidden' : ''),
    });
  },
);

export const pythonPackageBuiltins: readonly Builtin[] = [
  installSources,
  extensionModule,
  defineMethod(
    INSTALLATION,
    'get_install_dir',
    { summary: 'Where `install_sources()` puts files.', effect: 'probe', keywords: { pure: t.bool, subdir: t.str } },
    (self, { pure, subdir }, context) => installDirectory(context, self, pure, subdir),
  ),
];
