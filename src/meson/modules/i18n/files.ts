/** Moving text between sources and catalogs: translated XML and desktop files, and templates. */

import { builtFile, type File, joinPath } from '../../../graph/files.ts';
import { chooseLibrary, reachableLibraries } from '../../../graph/linking.ts';
import { type CustomTarget, isBuildTarget, type Output, outputPaths, producer } from '../../../graph/targets.ts';
import { SELF_COMMAND } from '../../../host/installation.ts';
import { NAMED_FILE } from '../../functions/files.ts';
import { findProgram } from '../../functions/find-program.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Builtin, defineMethod, type KeywordArguments, moduleType } from '../../interpreter/declare.ts';
import { kw, t } from '../../interpreter/types.ts';
import { rootsOf } from '../../state.ts';
import { addCustomTarget, CUSTOM_INPUTS, customInputs } from '../../targets/custom.ts';
import { lacksInstallDir } from '../../targets/outputs.ts';
import { toSources } from '../../targets/sources.ts';
import { LINKABLE } from '../../targets/types.ts';
import { dataDirectories } from './catalogs.ts';

const I18N = moduleType('i18n');

const INSTALL_KEYWORDS = {
  install: kw(t.bool, { default: false }),
  install_dir: t.str,
  install_tag: kw(t.str, { since: '0.60.0' }),
};

const MERGE_KEYWORDS = {
  ...INSTALL_KEYWORDS,
  input: CUSTOM_INPUTS,
  output: kw(t.str, { required: true }),
  args: kw(t.list(t.str), { since: '0.51.0' }),
  build_by_default: t.bool,
};

function installOf({ install, install_dir: directory, install_tag: tag }: KeywordArguments<typeof INSTALL_KEYWORDS>) {
  if (!install) return undefined;
  return { directories: [directory || lacksInstallDir()], tags: [tag] };
}

function merged(context: Context, args: KeywordArguments<typeof MERGE_KEYWORDS>) {
  return {
    inputs: customInputs(context, args.input),
    outputs: [args.output],
    install: installOf(args),
    buildByDefault: args.build_by_default ?? args.install,
    description: `Merging translations for ${args.output}`,
  };
}

const buildTool = (context: Context, name: string) =>
  findProgram(context, [name], { required: true, machine: 'build' });

/** The template that holds each target's messages, by the target's id. */
const templates = () => new Map<string, CustomTarget>();

function filesOf(source: File | Output): readonly File[] {
  if (source.type === 'file') return [source];
  return isBuildTarget(source) ? source.sources : outputPaths(source).map((path) => builtFile('', path));
}

export const translatedFileBuiltins: readonly Builtin[] = [
  defineMethod(
    I18N,
    'merge_file',
    {
      summary: 'Merges translations into an XML or desktop file.',
      effect: 'state',
      since: '0.37.0',
      keywords: {
        ...MERGE_KEYWORDS,
        po_dir: kw(t.str, { required: true }),
        type: kw(t.oneOf('xml', 'desktop'), { default: 'xml' }),
        data_dirs: kw(t.list(t.str), { since: '0.41.0' }),
      },
    },
    async (_module, args, context) => {
      const fields = merged(context, args);
      const from = [`--${args.type}`, '-d', joinPath(context.sourceDir, args.po_dir), '--template', '@INPUT@'];
      return addCustomTarget(context, {
        ...fields,
        command: [await buildTool(context, 'msgfmt'), ...from, '-o', '@OUTPUT@', ...args.args],
        environment: dataDirectories(context, args.data_dirs),
      });
    },
  ),
  defineMethod(
    I18N,
    'itstool_join',
    {
      summary: 'Joins compiled translations into an XML file with itstool.',
      effect: 'state',
      since: '0.62.0',
      keywords: {
        ...MERGE_KEYWORDS,
        its_files: t.list(t.str),
        mo_targets: kw(t.list(t.object<CustomTarget>('custom_target')), { required: true }),
      },
    },
    async (_module, args, context) => {
      const fields = merged(context, args);
      const catalogs = args.mo_targets.flatMap(outputPaths).map((path) => `--catalog=${path}`);
      const rules = args.its_files.flatMap((name) => ['-i', joinPath(context.sourceDir, name)]);
      const itstool = [await buildTool(context, 'itstool'), ...rules, ...args.args, '-j', '@INPUT@', '-o', '@OUTPUT@'];
      const command = [...SELF_COMMAND, 'with-catalogs', ...catalogs, '--', ...itstool];
      return addCustomTarget(context, { ...fields, command, depends: args.mo_targets });
    },
  ),
  defineMethod(
    I18N,
    'xgettext',
    {
      summary:
        "Extracts the messages of files and targets into a template; with `recursive`, also those of the targets' libraries.",
      effect: 'state',
      since: '1.8.0',
      positional: { name: t.str },
      rest: t.or(NAMED_FILE, LINKABLE),
      restAtLeast: 1,
      keywords: { ...INSTALL_KEYWORDS, args: t.list(t.str), recursive: kw(t.bool, { default: false }) },
    },
    async (_module, args, context) => {
      const sources = toSources(context, args.rest).map((source) => chooseLibrary(source));
      const targets = sources.filter((source) => source.type !== 'file');
      const known = context.run.state.get(templates);
      const included = (args.recursive ? targets : [])
        .flatMap((target) => (isBuildTarget(target) ? reachableLibraries(target) : [target]))
        .flatMap((target) => known.get(producer(target).id) ?? []);
      const files = new Map(sources.flatMap(filesOf).map((file) => [`${file.built} ${file.path}`, file]));
      const searched = Object.values(rootsOf(context.run)).map((root) => `--directory=${root}`);
      const output = args.name.endsWith('.pot') ? args.name : `${args.name}.pot`;
      const template = addCustomTarget(context, {
        command: [
          await buildTool(context, 'xgettext'),
          ...args.args,
          ...searched,
          '--directory=.',
          '--output=@OUTPUT@',
          '@INPUT@',
        ],
        inputs: [...files.values(), ...new Set(included)],
        outputs: [output],
        install: installOf(args),
        description: `Extracting translations to ${output}`,
      });
      for (const target of [...targets, template]) known.set(producer(target).id, template);
      return template;
    },
  ),
];
