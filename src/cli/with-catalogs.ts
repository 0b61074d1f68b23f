import { copyFile, makeTemporaryDirectory, remove } from '../host/files.ts';
import { basename, dirname, join } from '../host/paths.ts';
import { runInForeground } from '../host/process.ts';
import { defineCommand } from './arguments.ts';

export const main = defineCommand(
  {
    synopsis: 'with-catalogs -- COMMAND...',
    description: 'Runs a command on copies of catalogs that are named after their languages, as itstool wants them.',
    operands: 'any',
    flags: { catalog: { value: 'LANGUAGE/LC_MESSAGES/NAME.mo', repeats: true, help: 'A compiled catalog' } },
  },
  async ({ catalog: catalogs }, command) => {
    const folder = makeTemporaryDirectory();
    try {
      const copies = catalogs.map((catalog) => {
        const copy = join(folder, `${basename(dirname(dirname(catalog)))}.mo`);
        copyFile(catalog, copy);
        return copy;
      });
      return await runInForeground([...command, ...copies]);
    } finally {
      remove(folder);
    }
  },
);
