/** `i18n.gettext()`: message catalogs, and the targets that keep them up to date. */
import type { EnvironmentChange } from '../../../graph/environment.ts';
import { joinPath } from '../../../graph/files.ts';
import { isFile } from '../../../host/files.ts';
import { SELF_COMMAND } from '../../../host/installation.ts';
import { toFile } from '../../functions/files.ts';
import { findProgram } from '../../functions/find-program.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../../interpreter/declare.ts';
import { kw, t } from '../../interpreter/types.ts';
import { optionsOf } from '../../options/of-run.ts';
import { addAliasTarget, addCustomTarget, addRunTarget } from '../../targets/custom.ts';

const GLIB_KEYWORDS = '_ N_ C_:1c,2 NC_:1c,2 g_dcgettext:2 g_dngettext:2,3 g_dpgettext2:2c,3';
const GLIB_PASSING_FORMATS = 'N_:1 C_:2 NC_:2 g_dngettext:2';
const GLIB_TAKING_FORMATS = `g_strdup_printf:1 g_string_printf:2 g_string_append_printf:2 g_error_new:3 g_set_error:4
  g_markup_printf_escaped:1 g_log:3 g_print:1 g_printerr:1 g_printf:1 g_fprintf:2 g_sprintf:2 g_snprintf:3`;

/** What xgettext must be told about GLib's functions. */
const glibPreset = (): string[] => [
  '--from-code=UTF-8',
  '--add-comments',
  ...GLIB_KEYWORDS.split(' ').map((keyword) => `--keyword=${keyword}`),
  ...GLIB_PASSING_FORMATS.split(' ').map((place) => `--flag=${place}:pass-c-format`),
  ...GLIB_TAKING_FORMATS.split(/\s+/).map((place) => `--flag=${place}:c-format`),
];

/** Where gettext's tools look for the rules of more file types. */
export function dataDirectories(context: Context, directories: readonly string[]): EnvironmentChange[] {
  const values = directories.map((directory) => joinPath(context.sourceDir, directory));
  return values.length > 0 ? [{ action: 'set', name: 'GETTEXTDATADIRS', values, separator: ':' }] : [];
}

function listedLanguages({ run, sourceDir }: Context): string[] {
  const text = run.session.inputs.readIfPresent(`${sourceDir}/LINGUAS`) ?? '';
  return text.replace(/#.*/g, '').split(/\s+/).filter(Boolean);
}

async function maintainerTargets(
  context: Context,
  domain: string,
  languages: readonly string[],
  args: readonly string[],
  dataDirs: readonly string[],
) {
  const { sourceDir, project, run } = context;
  const tool = async (name: string): Promise<string> => {
    const program = await findProgram(context, [name], { required: false, machine: 'build' });
    return program.type === 'program' && program.found ? program.path : name;
  };
  const template = `${sourceDir}/${domain}.pot`;
  const list = [`${sourceDir}/POTFILES.in`].find(isFile) ?? `${sourceDir}/POTFILES`;
  const root = joinPath(run.request.sourceDir, project.directory);
  const pot = addRunTarget(context, `${domain}-pot`, {
    command: [
      await tool('xgettext'),
      `--package-name=${domain}`,
      '-f',
      list,
      '-D',
      root,
      '-k_',
      '-o',
      template,
      ...args,
    ],
    environment: dataDirectories(context, dataDirs),
  });
  const tools = [`--msgmerge=${await tool('msgmerge')}`, `--msginit=${await tool('msginit')}`];
  const update = addRunTarget(context, `${domain}-update-po`, {
    command: [...SELF_COMMAND, 'update-catalogs', ...tools, template, ...languages],
    depends: [pot],
  });
  return [pot, update];
}

export const catalogBuiltins: readonly Builtin[] = [
  defineMethod(
    moduleType('i18n'),
    'gettext',
    {
      summary:
        'Compiles and installs the `.po` file of each language, and adds the targets `NAME-gmo`, `NAME-pot` and `NAME-update-po`.',
      effect: 'state',
      positional: { name: t.str },
      keywords: {
        args: t.list(t.str),
        data_dirs: kw(t.list(t.str), { since: '0.36.0' }),
        install: kw(t.bool, { default: true, since: '0.43.0' }),
        install_dir: kw(t.str, { since: '0.50.0' }),
        languages: t.list(t.str),
        preset: kw(t.oneOf('glib'), { since: '0.37.0' }),
      },
    },
    async (_module, { name, ...args }, context) => {
      const msgfmt = await findProgram(context, ['msgfmt'], { required: false, machine: 'build' });
      if (msgfmt.type === 'program' && !msgfmt.found) {
        const requirement = { kind: 'program', name: 'msgfmt' } as const;
        context.warn('gettext was not found, so no translations are built', { requirement });
        return undefined;
      }
      const languages = args.languages.length > 0 ? args.languages : listedLanguages(context);
      const localeDir = args.install_dir || optionsOf(context.run).string('localedir');
      const catalogs = languages.map((language) => {
        const directory = `${language}/LC_MESSAGES`;
        const fields = {
          name: `${name}-${language}.mo`,
          command: [msgfmt, '-o', '@OUTPUT@', '@INPUT@'],
          inputs: [toFile(context, `${language}.po`)],
          outputs: [`${name}.mo`],
          install: args.install ? { directories: [joinPath(localeDir, directory)], tags: ['i18n'] } : undefined,
          description: `Building translation ${name}-${language}.mo`,
        };
        return addCustomTarget(context, fields, directory);
      });
      addAliasTarget(context, `${name}-gmo`, catalogs);
      const extraction = args.preset ? [...new Set([...glibPreset(), ...args.args])] : args.args;
      return [catalogs, ...(await maintainerTargets(context, name, languages, extraction, args.data_dirs))];
    },
  ),
];
