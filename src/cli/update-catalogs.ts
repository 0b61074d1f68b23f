import { isFile } from '../host/files.ts';
import { dirname, join } from '../host/paths.ts';
import { runInForeground } from '../host/process.ts';
import { defineCommand } from './arguments.ts';

export const main = defineCommand(
  {
    synopsis: 'update-catalogs TEMPLATE [LANGUAGE...]',
    description:
      'Brings the .po file of each language, beside the template, up to date with it. A missing one is made.',
    operands: 'any',
    flags: {
      msgmerge: { value: 'PROGRAM', help: 'The program that updates a catalog' },
      msginit: { value: 'PROGRAM', help: 'The program that starts one' },
    },
  },
  async ({ msgmerge = 'msgmerge', msginit = 'msginit' }, [template = '', ...languages]) => {
    for (const language of languages) {
      const catalog = join(dirname(template), `${language}.po`);
      const status = await runInForeground(
        isFile(catalog)
          ? [msgmerge, '--quiet', '--output-file', catalog, catalog, template]
          : [msginit, '--no-translator', '--locale', language, '--input', template, '--output-file', catalog],
      );
      if (status !== 0) return status;
    }
    return 0;
  },
);
